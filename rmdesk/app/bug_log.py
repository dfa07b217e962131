"""The file in which bugs and crashes are written down, for a report. It never leaves the computer."""

from __future__ import annotations

import faulthandler
import os
import platform
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TextIO

from platformdirs import user_log_path

from rmdesk.app.version import release

MOST_BYTES = 1_000_000
_HEADING = "\n== "
_CRASH = re.compile("^(Fatal Python error|Windows fatal exception)", re.MULTILINE)


def log_file() -> Path:
    return Path(os.environ.get("RMDESK_HOME") or user_log_path("rmdesk", appauthor=False), "rmdesk.log")


def record(error: BaseException) -> str:
    """Returns a sentence that says where the details are."""
    try:
        with _opened() as log:
            log.write(_heading(f"a bug, in {sys.argv[1:]}") + "".join(traceback.format_exception(error)))
    except OSError as trouble:
        return f"The details could not be written to {log_file()}: {trouble.strerror}."
    return f"The details are in {log_file()}. Please send it with your report."


def has_crashed() -> bool:
    """Whether a crash is the last thing that was written down."""
    with suppress(OSError):
        return bool(_CRASH.search(log_file().read_text("utf-8", "replace").rpartition(_HEADING)[2]))
    return False


@contextmanager
def recording_crashes() -> Iterator[None]:
    """A crash within Qt or the solver raises nothing, but still leaves each thread's stack in the log."""
    with ExitStack() as stack:
        with suppress(OSError):
            log = _opened()
            stack.callback(_close, log)
            log.write(_heading("the window opened"))
            log.flush()
            faulthandler.enable(log)
        yield


def _close(log: TextIO) -> None:
    """Windows also reports faults that were caught, which this line tells from a crash."""
    faulthandler.disable()
    with suppress(OSError), log:
        log.write(_heading("the window closed"))


def _opened() -> TextIO:
    """logging's own rotation drops the entry on Windows while another process has the file open."""
    file = log_file()
    file.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):
        if file.stat().st_size > MOST_BYTES:
            file.replace(file.with_stem("rmdesk-older"))
    return file.open("a", encoding="utf-8", errors="backslashreplace")


def _heading(what: str) -> str:
    system = f"Python {platform.python_version()}, {platform.system()} {platform.release()}"
    return f"{_HEADING}{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}, {release()}, {system}: {what}\n"
