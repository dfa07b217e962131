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
_OFFER = ("--product", "Shaft", "--quantity", "4", "--due", "2027-03-12", "--hold", "Q-1", "--pdf", "Q-1.pdf")
_SCHEDULED = {
    "shop/settings.csv": "setting,value\nstart,2027-03-01\nshop,scheduled",
    "shop/machine_groups.csv": "group,machines,hours_per_day,hourly_rate\nMill,1,8,60",
    "shop/routings.csv": "product,step,group,hours_per_unit\nShaft,10,Mill,1",
    "shafts.csv": "order,product,quantity,arrival,due,margin\nA,Shaft,8,2027-03-01,2027-03-05,900",
}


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
        _schedule(room, program)
        _expect(room, [program, "offer", "scheduled/project.rmdesk", *_OFFER], "Q-1.pdf")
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


def _schedule(room: Path, program: Path) -> None:
    """The compiler must work in the bundle, and keep what it made."""
    (room / "shop").mkdir()
    for name, text in _SCHEDULED.items():
        (room / name).write_text(text, encoding="utf-8")
    _expect(room, [program, "run", "shop", "shafts.csv", "--out", "scheduled"], "Accepted 1")
    if not any((room / "cache").rglob("*.nbi")):
        raise BuildError("the frozen program did not cache its compiled scheduler.")


def _expect(room: Path, command: list[str | Path], words: str, status: int = 0) -> None:
    variables = os.environ | {"PATH": str(room), "RMDESK_HOME": str(room)}
    variables["NUMBA_CACHE_DIR"] = str(room / "cache")
    # Windows always has a display, and no fonts off screen.
    variables["QT_QPA_PLATFORM"] = "windows" if sys.platform == "win32" else "offscreen"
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
