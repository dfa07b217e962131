"""Runs the programs that the build needs."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path


class BuildError(Exception):
    """Says what went wrong to the person who builds."""


def need(program: str, advice: str, *also_in: Path) -> str:
    """The program's path. `also_in` are folders to look in after the PATH."""
    for folder in (None, *also_in):
        if found := shutil.which(program, path=folder):
            return found
    raise BuildError(f"it needs the program {program}. {advice}")


def run(*command: str | Path) -> None:
    if status := subprocess.call(command):
        raise BuildError(f"{' '.join(map(str, command[:3]))} ended with status {status}; see above.")


def output_of(*command: str | Path) -> str:
    """What it prints, even if it fails for some of its arguments."""
    return subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace").stdout
