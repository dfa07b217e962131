"""The command line. Modules here import the lower layers only when a command runs, to keep --help quick."""

from __future__ import annotations

import faulthandler
import gc
import io
import os
import sys
from contextlib import suppress
from pathlib import Path

from rmdesk.cli.commands import rmdesk


def main() -> None:
    _prepare_streams()
    # A long run holds many states and makes few cycles, so looking through all objects seldom frees any.
    gc.set_threshold(*gc.get_threshold()[:2], 100)
    try:
        # On Windows click would take "Orders [1].csv" for a pattern, and read "Orders 1.csv" in its place.
        rmdesk(prog_name="rmdesk", windows_expand_args=False)
    except Exception as error:
        import traceback

        from rmdesk.app.bug_log import record

        traceback.print_exception(error)
        sys.exit(f"rmdesk ran into a bug. What was saved before it is safe.\n{record(error)}")


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        # A program that was started with no console has none.
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, stream := Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        # A name that the console's code page lacks must not end a command that has done its work.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with suppress(OSError):
        faulthandler.enable()
