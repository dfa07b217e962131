"""What goes into the bundle. PyInstaller takes all that might be used; this leaves out what never is."""

from __future__ import annotations

import posixpath
import re
import struct
import sys
from collections import defaultdict
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path, PurePath
from typing import NamedTuple


class Entry(NamedTuple):
    """A row of PyInstaller's tables. The `source` of a SYMLINK is its target, as seen from the link."""

    name: str
    source: str
    kind: str

    @property
    def place(self) -> str:
        return PurePath(self.name).as_posix()


LATE_MODULES = ("scipy.optimize", "scipy.sparse", "scipy.special", "sqlite_utils")
"""rmdesk gets these without an import statement, which is all that PyInstaller sees."""
UNUSED_MODULES = (
    # rmdesk opens no connection, and without Dask neither can the bundle.
    *("ssl", "_ssl", "_hashlib", "PySide6.QtNetwork", "dask", "distributed"),
    # What the libraries import only in features that rmdesk does not use.
    *("pandas", "matplotlib", "PIL", "pygments", "markdown_it", "pip", "setuptools", "pkg_resources"),
    *(
        "_distutils_hack",
        "tkinter",
        "readline",
        "curses",
        "_curses",
        "pyqtgraph.opengl",
        "pyqtgraph.examples",
    ),
    # The kernel runs in one thread, and these would bring OpenMP and TBB.
    *("numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
    *(f"PySide6.Qt{name}" for name in ("Test", "PrintSupport", "UiTools", "Xml", "DataVisualization")),
    *(
        f"scipy.{name}"
        for name in ("cluster", "integrate", "interpolate", "io", "ndimage", "signal", "stats")
    ),
)
_QT_LIBRARIES = {
    *("Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "Svg", "Widgets"),
    *("XcbQpa", "WaylandClient"),
}
_QT_PLUGINS = (
    *(f"platforms/*q{name}*" for name in ("xcb", "wayland", "windows", "cocoa", "offscreen")),
    *(
        "iconengines/*",
        "imageformats/*qsvg.*",
        "imageformats/*qjpeg.*",
        "platformthemes/*portal*",
        "styles/*",
    ),
    *("platforminputcontexts/*compose*", "platforminputcontexts/*ibus*"),
    *("wayland-decoration-client/*", "wayland-shell-integration/*xdg-shell*"),
)
_UNUSED_FILES = (
    *("PySide6/*translations/*", "*opengl32sw.dll", "pyqtgraph/colors/maps/*", "pyqtgraph/icons/peegee/*"),
    *("holidays/locale/*", "*.pyi", "*.dist-info/RECORD", "*.dist-info/direct_url.json"),
    # Windows has these itself since version 10, and loads no other copy.
    *("ucrtbase.dll", "api-ms-win-*.dll"),
)
_ICON_FONT = "materialdesignicons6"

_PYTHONS_LIBRARIES = re.compile(r"lib(python3.*|b2|bz2|expat|ffi|lzma|mpdec|sqlite3|uuid)\.so.*")
# Many desktops lack these few of the libraries that Qt needs.
_BESIDE_QT = re.compile(r"libxcb-(cursor|icccm|image|keysyms|render-util|util)\.so.*")
_CPP_RUNTIME = re.compile(r"(vcruntime|msvcp|concrt)140(_\w+)?\.dll")
_FILE_VERSION = bytes.fromhex("bd04effe 00000100")
"""What stands before the version in a DLL."""


def wanted(rows: Iterable[tuple[str, str, str]]) -> list[Entry]:
    entries = [entry for entry in map(Entry._make, rows) if _is_used(entry.place)]
    if sys.platform == "linux":
        entries = [found for entry in entries if (found := _on_linux(entry))]
    entries = _with_one_cpp_runtime(entries)
    places = {entry.place for entry in entries}
    return [entry for entry in entries if entry.kind != "SYMLINK" or _leads_somewhere(entry, places)]


def _is_used(place: str) -> bool:
    if plugin := re.fullmatch(r"PySide6/(?:Qt/)?plugins/(.*)", place):
        return any(fnmatchcase(plugin[1], pattern) for pattern in _QT_PLUGINS)
    if library := re.search(r"Qt6(\w+)\.(?:so|dll)|Qt(\w+)\.framework", place):
        return (library[1] or library[2]) in _QT_LIBRARIES
    if place.startswith("qtawesome/fonts/"):
        return _ICON_FONT in place
    return not any(fnmatchcase(place, pattern) for pattern in _UNUSED_FILES)


def _on_linux(entry: Entry) -> Entry | None:
    """A library at the top of the bundle hides the system's own, also from its graphics and font drivers.

    So only Python's stay there. Those in wheels find each other without links.
    """
    if entry.kind == "SYMLINK":
        return None
    if entry.kind != "BINARY" or "/" in entry.place or _PYTHONS_LIBRARIES.fullmatch(entry.place):
        return entry
    return entry._replace(name=f"PySide6/Qt/lib/{entry.name}") if _BESIDE_QT.fullmatch(entry.place) else None


def _with_one_cpp_runtime(entries: list[Entry]) -> list[Entry]:
    """Python and Qt each bring Microsoft's runtime, and the copy that is loaded first serves all libraries.

    One that is older than a library's compiler can crash it. So only the newest stays, where all find it.
    """
    others, copies = [], defaultdict(list)
    for entry in entries:
        if _CPP_RUNTIME.fullmatch(name := posixpath.basename(entry.place).lower()):
            copies[name].append(entry._replace(name=name))
        else:
            others.append(entry)
    return [*others, *(max(alike, key=_dll_version) for alike in copies.values())]


def _dll_version(dll: Entry) -> tuple[int, ...]:
    return struct.unpack_from("<2I", Path(dll.source).read_bytes().rpartition(_FILE_VERSION)[2])


def _leads_somewhere(link: Entry, places: set[str]) -> bool:
    """The links within a macOS framework lead to folders and to each other, and go with the framework."""
    target = posixpath.normpath(posixpath.join(posixpath.dirname(link.place), link.source))
    return target in places or ".framework/" in link.place
