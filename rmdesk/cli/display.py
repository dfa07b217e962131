"""Whether the window can open. Qt aborts the whole process when it cannot, so this asks first, without Qt."""

from __future__ import annotations

import ctypes
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from rmdesk.domain.errors import UserError

# What Qt's wheels expect of the system: the library, its package on Debian or Ubuntu, and on Fedora.
PACKAGES = {
    "libEGL": ("libegl1", "libglvnd-egl"),
    "libGL": ("libgl1", "libglvnd-glx"),
    "libX11": ("libx11-6", "libX11"),
    "libX11-xcb": ("libx11-xcb1", "libX11-xcb"),
    "libdbus-1": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig": ("libfontconfig1", "fontconfig"),
    "libfreetype": ("libfreetype6", "freetype"),
    "libglib-2.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0": ("libglib2.0-0", "glib2"),
    "libwayland-client": ("libwayland-client0", "libwayland-client"),
    "libwayland-cursor": ("libwayland-cursor0", "libwayland-cursor"),
    "libxcb": ("libxcb1", "libxcb"),
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr": ("libxcb-randr0", "libxcb"),
    "libxcb-render": ("libxcb-render0", "libxcb"),
    "libxcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape": ("libxcb-shape0", "libxcb"),
    "libxcb-shm": ("libxcb-shm0", "libxcb"),
    "libxcb-sync": ("libxcb-sync1", "libxcb"),
    "libxcb-util": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libzstd": ("libzstd1", "libzstd"),
}
_DISPLAY_VARIABLES = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}
_WITHOUT_WINDOW = "Every other command works without the window: see rmdesk --help."


def has_display() -> bool:
    """Whether the environment names a place for a window. It may still be out of reach."""
    return sys.platform != "linux" or bool(_platforms())


def check_display() -> None:
    """Raises UserError, saying what to do about it, if Qt could not open a window."""
    if not has_display():
        raise UserError(f"there is no display for the window: DISPLAY is not set.\n{_WITHOUT_WINDOW}")
    obstacle = ""
    for platform in _platforms():
        obstacle = missing_libraries(platform) or _out_of_reach(platform)
        if not obstacle:
            return
    if obstacle:
        raise UserError(f"{obstacle}\n{_WITHOUT_WINDOW}")


def missing_libraries(platform: str) -> str:
    """Which system libraries a Qt platform, such as `xcb`, lacks and how to get them. Empty if none."""
    ldd = shutil.which("ldd") if sys.platform == "linux" else None
    plugins = _plugins(platform)
    if not ldd or not plugins:
        return ""
    # Loading the plugin would name only the first library that is missing. ldd names them all.
    listing = subprocess.run(
        [ldd, *plugins], capture_output=True, text=True, errors="replace", env={**os.environ, "LC_ALL": "C"}
    )
    missing = sorted(set(re.findall(r"(\S+) => not found", listing.stdout)))
    return _how_to_install(missing) if missing else ""


def _platforms() -> list[str]:
    """The Qt platforms that have a display to try, in the order in which Qt tries them on Linux."""
    if sys.platform != "linux":
        return []
    chosen = [entry.partition(":")[0] for entry in os.environ.get("QT_QPA_PLATFORM", "").split(";") if entry]
    return [
        platform
        for platform in chosen or _DISPLAY_VARIABLES
        if platform not in _DISPLAY_VARIABLES or os.environ.get(_DISPLAY_VARIABLES[platform])
    ]


def _plugins(platform: str) -> list[Path]:
    """The platform's plugin depends on all that the window needs. Its file name varies between releases."""
    package = find_spec("PySide6")
    folders = package.submodule_search_locations if package else None
    return [
        file for at in folders or () for file in Path(at).glob(f"Qt/plugins/platforms/libq{platform}*.so")
    ]


def _how_to_install(libraries: Sequence[str]) -> str:
    names = [library.partition(".so")[0] for library in libraries]
    known = [PACKAGES[name] for name in names if name in PACKAGES]
    lines = [f"the window needs system libraries that are not installed: {', '.join(libraries)}."]
    if known:
        debian, fedora = (" ".join(sorted(set(packages))) for packages in zip(*known, strict=True))
        lines += [f"  Debian, Ubuntu: sudo apt install {debian}", f"  Fedora: sudo dnf install {fedora}"]
    lines += [
        f"  To find the package with {library}: apt-file search {library}, or dnf provides '*/{library}'"
        for library, name in zip(libraries, names, strict=True)
        if name not in PACKAGES
    ]
    return "\n".join(lines)


def _out_of_reach(platform: str) -> str:
    if platform not in _DISPLAY_VARIABLES:
        return ""
    variable = _DISPLAY_VARIABLES[platform]
    display = os.environ[variable]
    if platform == "xcb":
        answers = _x_server_answers()
    else:
        answers = Path(os.environ.get("XDG_RUNTIME_DIR", ""), display).exists()
    return "" if answers else f"the display cannot be reached, or refuses this user: {variable}={display}."


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: an X server resets when its only client leaves, and would turn Qt away.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)
