"""What long work shows, and how Ctrl+C ends it."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rmdesk.app.project import Project
    from rmdesk.app.snapshot import Progress
    from rmdesk.domain.long_work import LongWork, OnWork


@contextmanager
def progress_bar() -> Iterator[tuple[Callable[[Progress], None], OnWork]]:
    """One bar, for deciding and for the long work that it may start."""
    with counting_bar() as show:
        yield lambda now: show(f"Deciding {now.today}", now.done, now.total), show


@contextmanager
def work_bar(project: Project, what: str) -> Iterator[Callable[[int, int], None]]:
    """One bar, for work that counts its steps and for the long work that it may start."""
    with counting_bar() as show:
        project.watch_work(show)
        yield partial(show, what)


@contextmanager
def passing_bar() -> Iterator[OnWork]:
    """A bar for long work. It draws nothing, and so loads nothing, unless some starts."""
    with ExitStack() as bar:
        shows: list[Callable[[str, int, int], None]] = []

        def show(what: str, done: int, total: int) -> None:
            if not shows:
                shows.append(bar.enter_context(counting_bar()))
            shows[0](what, done, total)
            if done >= total:
                shows.clear()
                bar.close()

        yield show


@contextmanager
def counting_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A progress bar. It draws on stderr, and only if that is a terminal."""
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


def until_stopped(on_work: OnWork, stopped: Callable[[], bool]) -> OnWork:
    """Ends long work as a second Ctrl+C would, since its step may be minutes from its end."""

    def tell(work: LongWork, done: int, total: int) -> None:
        if done < total and stopped():
            raise KeyboardInterrupt
        on_work(work, done, total)

    return tell


@contextmanager
def stop_request() -> Iterator[Callable[[], bool]]:
    """Tells if Ctrl+C was pressed. The first lets the step in hand finish, and a second does not wait."""
    asked = threading.Event()

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, before)
