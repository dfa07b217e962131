"""Gathers the licence of all that is in the bundle. A file whose licence is not known fails the build."""

from __future__ import annotations

import platform
import re
import sys
import sysconfig
import tomllib
from collections import defaultdict
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path
from typing import Any, NamedTuple

from bundle import debian
from bundle.contents import Entry
from bundle.places import HERE
from bundle.tools import BuildError

_TEXTS = HERE / "licences"
PARTS: dict[str, list[dict[str, Any]]] = tomllib.loads((_TEXTS / "parts.toml").read_text("utf-8"))
_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/.*|(LICEN[CS]E|COPYING|NOTICE).*)", re.IGNORECASE)
_MICROSOFT = re.compile(r"(vcruntime|msvcp|concrt|vcomp).*\.dll", re.IGNORECASE)
_RULE = "=" * 100


class Notice(NamedTuple):
    """`common` are the licence texts that it refers to, which stand once, at the end."""

    title: str
    text: str
    common: tuple[Path, ...] = ()


def notices_of(entries: Iterable[Entry]) -> str:
    taken: dict[str, list[Entry]] = defaultdict(list)
    others = set[Notice]()
    for entry in entries:
        # A namespace package has no file, and a link has no content.
        if entry.source in (None, "-") or entry.kind == "SYMLINK":
            continue
        if _MICROSOFT.fullmatch(Path(entry.name).name):
            others.add(_microsoft())
        elif library := _libraries_by_file().get(Path(entry.source).resolve()):
            taken[library].append(entry)
        elif not _is_pythons(Path(entry.source)):
            others.add(_of_system_library(Path(entry.source)))
    taken.pop("rmdesk", None)
    found = [_of_python(), *(of_library(distribution(name), each) for name, each in taken.items()), *others]
    return _joined(sorted(found, key=lambda notice: notice.title.casefold()))


def of_library(library: Distribution, entries: Iterable[Entry]) -> Notice:
    parts = PARTS.get(_name(library), [])
    patterns = [pattern for part in parts for pattern in part.get("files", ())]
    for entry in entries if patterns else ():
        is_foreign = entry.kind == "BINARY" or entry.place.endswith(".ttf")
        if is_foreign and not any(fnmatchcase(entry.place.lower(), pattern) for pattern in patterns):
            raise BuildError(f"no licence is known for {entry.place}. Add it to {_TEXTS / 'parts.toml'}.")
    files = [file for file in library.files or () if _LICENCE_FILE.search(file.as_posix())]
    if not files and not parts:
        raise BuildError(f"{library.name} comes with no licence file. Add it to {_TEXTS / 'parts.toml'}.")
    return _notice(library.name, library.version, [Path(file.locate()) for file in files], parts)


def _of_python() -> Notice:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        # conda names it LICENSE_PYTHON.txt.
        if file := next(Path(folder).glob("LICENSE*.txt"), None):
            return _notice("Python", platform.python_version(), [file], PARTS["Python"])
    raise BuildError(f"the Python in {sys.base_prefix} has no LICENSE.txt.")


def _of_system_library(file: Path) -> Notice:
    package = debian.package_of(file) if sys.platform == "linux" else None
    if package is None or not (terms := Path("/usr/share/doc", package, "copyright")).is_file():
        raise BuildError(f"no licence is known for {file}.")
    text = _read(terms)
    cited = {Path(name.rstrip(".")) for name in re.findall(r"/usr/share/common-licenses/[\w.-]+", text)}
    source = f"From the system's package, unchanged. Its source: apt-get source {package}"
    common = tuple(sorted(file.resolve() for file in cited if file.is_file()))
    return Notice(f"{package} {debian.version_of(package)}", f"{source}\n\n{text}", common)


def _microsoft() -> Notice:
    terms = "https://learn.microsoft.com/cpp/windows/redistributing-visual-cpp-files"
    return Notice("Microsoft Visual C++ runtime", f"Copyright Microsoft Corporation. Its terms: {terms}")


def _notice(name: str, version: str, files: list[Path], parts: list[dict[str, Any]]) -> Notice:
    texts = [_read(file) for file in files]
    for part in parts:
        note, licences = part["note"].format(version=version), ", ".join(part["licences"])
        texts.append(f"{part['name']}\n{note}\nLicences, whose texts are at the end: {licences}")
    common = tuple(_TEXTS / f"{licence}.txt" for part in parts for licence in part["licences"])
    return Notice(f"{name} {version}", "\n\n\n".join(texts), common)


def _joined(notices: list[Notice]) -> str:
    common = {file.name.removesuffix(".txt"): file for notice in notices for file in notice.common}
    texts = [Notice(f"Licence text: {name}", _read(file)) for name, file in sorted(common.items())]
    listing = "".join(f"  {notice.title}\n" for notice in notices)
    sections = "".join(f"\n\n{_RULE}\n{each.title}\n{_RULE}\n\n{each.text}\n" for each in (*notices, *texts))
    return f"rmdesk comes with this software by others. Their licences follow.\n\n{listing}{sections}"


@cache
def _libraries_by_file() -> dict[Path, str]:
    found: dict[Path, str] = {}
    for library in distributions():
        home, name = Path(str(library.locate_file(""))).resolve(), _name(library)
        found.update({home / file: name for file in library.files or ()})
    return found


def _is_pythons(file: Path) -> bool:
    """A Python that came with the system shares its prefix with all the other libraries."""
    home = sysconfig.get_path("stdlib") if sys.base_prefix == "/usr" else sys.base_prefix
    return "site-packages" not in file.parts and file.resolve().is_relative_to(Path(home).resolve())


def _name(library: Distribution) -> str:
    return re.sub(r"[-_.]+", "-", library.name).lower()


def _read(file: Path) -> str:
    return file.read_text("utf-8", errors="replace").strip("\n")
