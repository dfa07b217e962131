"""The command line. Modules here import the lower layers only when a command runs, to keep --help quick."""

from __future__ import annotations

import io
import sys

from rmdesk.cli.commands import rmdesk


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name that the console's code page lacks must not end a command that has done its work.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    rmdesk(prog_name="rmdesk")
