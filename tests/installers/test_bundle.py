"""The parts of the build that need no PyInstaller. The build itself ends by trying the frozen program."""

import os
import runpy
import struct
import sys
from configparser import ConfigParser
from importlib.metadata import PathDistribution, distribution
from pathlib import Path
from xml.etree import ElementTree

import click
import pytest

from bundle.contents import Entry, wanted
from bundle.licences import PARTS, notices_of, of_library
from bundle.places import HERE, ROOT
from bundle.tools import BuildError
from bundle.windows import removals

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="The files have other names elsewhere.")


def files_of(name, pattern):
    library = distribution(name)
    found = [file for file in library.files if file.match(pattern)]
    assert found
    return [Entry(str(file), str(file.locate()), "BINARY") for file in found]


@on_linux
def test_the_notices_have_python_each_library_and_what_those_carry():
    entries = [Entry("click", click.__file__, "PYMODULE"), Entry("runpy", runpy.__file__, "PYMODULE")]
    entries += files_of("ortools", ".libs/*") + files_of("QtAwesome", "materialdesignicons6*.ttf")
    entries += wanted(files_of("PySide6_Essentials", "Qt/lib/*.so*"))
    text = notices_of(entries)
    for words in (
        "PYTHON SOFTWARE FOUNDATION LICENSE",
        "Pallets",
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "Source of Qt: https://",
        "Eclipse Public License - v 2.0",
        "Material Design Icons",
    ):
        assert words in text
    assert text.count("Licence text: Apache-2.0") == 1


def test_a_file_of_unknown_origin_fails_the_build(tmp_path):
    with pytest.raises(BuildError, match=r"no licence is known for .*libnew\.so"):
        notices_of([Entry("libnew.so", str(tmp_path / "libnew.so"), "BINARY")])


@pytest.mark.parametrize(
    ("library", "entry"),
    [
        ("ortools", Entry("ortools/.libs/libglpk.so", "", "BINARY")),
        ("QtAwesome", Entry("qtawesome/fonts/codicon.ttf", "", "DATA")),
    ],
)
def test_a_new_part_inside_a_library_fails_the_build(library, entry):
    with pytest.raises(BuildError, match=f"no licence is known for {entry.name}"):
        of_library(distribution(library), [entry])


def test_a_library_with_no_licence_file_fails_the_build(tmp_path):
    (tmp_path / "METADATA").write_text("Name: bare\nVersion: 1\n", "utf-8")
    with pytest.raises(BuildError, match="bare comes with no licence file"):
        of_library(PathDistribution(tmp_path), [])


def test_the_licence_texts_are_just_those_that_are_named():
    named = {name for parts in PARTS.values() for part in parts for name in part["licences"]}
    assert named == {file.stem for file in (HERE / "licences").glob("*.txt")}


@on_linux
def test_the_bundle_hides_no_library_that_the_systems_drivers_use():
    names = ("libstdc++.so.6", "libfontconfig.so.1", "libsqlite3.so.0", "libxcb-cursor.so.0")
    rows = [(name, name, "BINARY") for name in (*names, "PySide6/Qt/lib/libQt6Network.so.6")]
    rows.append(("libz.so.1", "ortools/.libs/libz.so.1", "SYMLINK"))
    assert [entry.name for entry in wanted(rows)] == ["libsqlite3.so.0", "PySide6/Qt/lib/libxcb-cursor.so.0"]


def test_windows_gets_only_the_newest_cpp_runtime_and_where_all_libraries_find_it(tmp_path):
    versions = {"MSVCP140.dll": 29, "PySide6/msvcp140.dll": 44, "shiboken6/msvcp140.dll": 9}
    rows = [(name, str(tmp_path / f"14.{minor}"), "BINARY") for name, minor in versions.items()]
    for minor in versions.values():
        version = struct.pack("<4I", 0xFEEF04BD, 0x10000, 14 << 16 | minor, 0)
        (tmp_path / f"14.{minor}").write_bytes(b"MZ" + version)
    numpys = ("numpy.libs/msvcp140-a4c2.dll", "", "BINARY")
    assert wanted([*rows, numpys]) == [numpys, ("msvcp140.dll", str(tmp_path / "14.44"), "BINARY")]


def test_the_uninstaller_names_each_file_and_then_its_folder(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "$1.md").touch()
    assert list(removals(tmp_path))[:2] == [r'Delete "$INSTDIR\docs\$$1.md"', r'RMDir "$INSTDIR\docs"']


def test_the_file_type_knows_a_project_by_its_bytes_and_opens_it_with_rmdesk():
    project = (ROOT / "tests/fixtures/version-1.rmdesk").read_bytes()
    kind = ElementTree.parse(HERE / "linux/rmdesk.xml").getroot()[0]
    marks = [(int(each.get("offset")), each.get("value").encode()) for each in kind.iterfind(".//{*}match")]
    assert [project.startswith(value, offset) for offset, value in marks] == [True, True]
    entry = ConfigParser(interpolation=None)
    entry.read(HERE / "linux/rmdesk.desktop", "utf-8")
    assert entry["Desktop Entry"]["MimeType"] == f"{kind.get('type')};"


@pytest.fixture
def start():
    return runpy.run_path(str(HERE / "frozen/start.py"))


def test_a_program_without_a_console_can_still_print(start, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    start["give_streams"]()
    with sys.stdout as out, sys.stderr as errors:
        assert (out.write("Łódź"), Path(errors.name)) == (4, Path(os.devnull))


@pytest.mark.parametrize("before", [None, "/opt/drivers"])
def test_other_programs_get_the_library_path_that_the_user_had(start, monkeypatch, before):
    variables = {"LD_LIBRARY_PATH": "/bundle", **({"LD_LIBRARY_PATH_ORIG": before} if before else {})}
    monkeypatch.setattr(os, "environ", variables)
    start["keep_libraries_private"]()
    assert variables.get("LD_LIBRARY_PATH") == before
