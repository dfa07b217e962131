"""The setup program, by NSIS."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from bundle.places import DIST, FOLDER, HERE, VERSION, WORK
from bundle.tools import need, run

ICON = WORK / "rmdesk.ico"
_IS_WINE = "WINECONFIGDIR" in os.environ
"""Wine cannot wait for a program of the system under it, so there wine.sh runs NSIS afterwards."""


def check_tools() -> None:
    if not _IS_WINE:
        _compiler()


def pack() -> list[Path]:
    lines = [f"!define VERSION {VERSION}", "!macro RemoveBundle", *removals(FOLDER), "!macroend", ""]
    (WORK / "bundle.nsh").write_text("\n".join(lines), encoding="utf-8-sig")
    if _IS_WINE:
        return []
    run(_compiler(), "-V2", HERE / "windows" / "rmdesk.nsi")
    return [DIST / f"rmdesk-{VERSION}-setup.exe"]


def removals(folder: Path) -> Iterator[str]:
    """NSIS's commands to remove just these files, so that a project which was saved among them stays."""
    for path in sorted(folder.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        yield f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"'
    # Python may have left compiled modules here.
    yield 'RMDir /r "$INSTDIR\\_internal"'


def _compiler() -> str:
    homes = (Path(os.environ.get(name, ""), "NSIS") for name in ("PROGRAMFILES(X86)", "PROGRAMFILES"))
    return need("makensis.exe", "Install NSIS 3.08 or later, from https://nsis.sourceforge.io", *homes)
