"""What long work shows, and how Ctrl+C ends it."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rmdesk.app.snapshot import Progress


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    with counting_bar() as show:
        yield lambda now: show(f"Deciding {now.today}", now.done, now.total)


@contextmanager
def counting_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Draws on stderr, and only if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda what, done, total: bar.update(task, completed=done, total=total, description=what)


@contextmanager
def stop_request() -> Iterator[Callable[[], bool]]:
    """The first Ctrl+C lets the step in hand finish. A second one does not wait."""
    asked = threading.Event()

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, before)
