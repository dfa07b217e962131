"""Tries the frozen program, with no Python on its path and in a folder of its own."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from bundle.contents import LATE_MODULES
from bundle.places import ROOT, VERSION, WORK
from bundle.tools import BuildError

_EXE = ".exe" if sys.platform == "win32" else ""
_EXAMPLE = ROOT / "resources" / "examples" / "assembler"
_PATIENCE_SECONDS = 900
_STUDY = ("study", "assembly", "--instances", "1", "--bed", "assembly", "--policy", "FCFS")


def try_out(folder: Path) -> None:
    program = folder / f"rmdesk{_EXE}"
    with TemporaryDirectory() as name:
        room = Path(name)
        _expect(room, [program, "--version"], VERSION)
        _expect(room, [program, "run", _EXAMPLE / "plant", _EXAMPLE / "orders.csv", "--out", "out"], "order")
        summary = json.loads((room / "out" / "summary.json").read_text("utf-8"))
        if not 0 < summary["accepted"] < summary["orders"]:
            raise BuildError(f"the frozen program decided the example wrongly: {summary}")
        _expect(
            room, [program, "export", "out/project.rmdesk", "--plant", "--out", "plant.xlsx"], "plant.xlsx"
        )
        _expect(room, [program, "new", "again.rmdesk", "plant.xlsx"], "again.rmdesk")
        _expect(room, [program, *_STUDY], "dynamic")
        _expect(
            room, [program, *_STUDY, "--seed", "1", "--scheduler", "inproc://none"], "needs Dask", status=2
        )
        # It must lie beside the program to share its libraries, and is not shipped.
        check = Path(shutil.copy(WORK / "rmdesk" / f"self-check{_EXE}", folder))
        try:
            _expect(room, [check, "out/project.rmdesk", *LATE_MODULES], "All parts work")
        finally:
            check.unlink()


def _expect(room: Path, command: list[str | Path], words: str, status: int = 0) -> None:
    variables = os.environ | {"PATH": str(room), "RMDESK_HOME": str(room), "QT_QPA_PLATFORM": "offscreen"}
    shown = " ".join(map(str, command))
    try:
        done = subprocess.run(
            command, cwd=room, env=variables, capture_output=True, timeout=_PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise BuildError(f"{shown} did not end.") from None
    said = (done.stdout + done.stderr).decode(errors="replace")
    if done.returncode != status or words not in said or "Traceback" in said:
        raise BuildError(f"{shown} ended with status {done.returncode}, and said:\n{said}")
