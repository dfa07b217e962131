"""The setup program, by Inno Setup. Nobody has run this on Windows yet."""

from __future__ import annotations

import os
from pathlib import Path

from bundle.places import DIST, FOLDER, HERE, VERSION, WORK
from bundle.tools import need, run

ICON = WORK / "rmdesk.ico"


def check_tools() -> None:
    _compiler()


def pack() -> list[Path]:
    name = f"rmdesk-{VERSION}-setup"
    values = (f"/DVersion={VERSION}", f"/DBundle={FOLDER}", f"/DIcon={ICON}")
    run(_compiler(), "/Qp", *values, f"/O{DIST}", f"/F{name}", HERE / "windows" / "rmdesk.iss")
    return [DIST / f"{name}.exe"]


def _compiler() -> str:
    homes = [Path(os.environ.get(name, "")) for name in ("PROGRAMFILES(X86)", "PROGRAMFILES")]
    homes.append(Path(os.environ.get("LOCALAPPDATA", ""), "Programs"))
    folders = (folder for home in homes for folder in home.glob("Inno Setup *"))
    return need(
        "ISCC.exe", "Install Inno Setup 6.3 or later, from https://jrsoftware.org/isinfo.php", *folders
    )
