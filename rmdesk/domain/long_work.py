"""Work that any step may have to do first, and that takes long enough to be shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum
from typing import TypeVar

_Item = TypeVar("_Item")


class LongWork(StrEnum):
    READING = "Reading the finished orders"
    MEASURING = "Measuring the queues"
    COMPILING = "Compiling the scheduler, just this once"
    SEARCHING = "Searching for a schedule"
    ANSWERING = "Answering the orders that wait"
    IMPORTING = "Reading the file"
    WRITING = "Writing"


OnWork = Callable[[LongWork, int, int], None]
"""Is told how much of some work is done and of how much, lastly all of it. What it raises ends the work."""


def unwatched(work: LongWork, done: int, total: int) -> None:
    """The `OnWork` of those who show nothing."""


pause: ContextVar[Callable[[], None]] = ContextVar("pause", default=lambda: None)
"""Set by a thread that shares the interpreter with a window. It waits there while the window is busy."""


def paced(items: Iterable[_Item]) -> Iterator[_Item]:
    """The items of a long loop, with the thread's `pause` before each."""
    wait = pause.get()
    for item in items:
        wait()
        yield item


_watcher = ContextVar[OnWork]("watcher", default=unwatched)
_AT_A_TIME = 5000


@contextmanager
def watched_by(on_work: OnWork) -> Iterator[None]:
    """For this thread's work on rows, pages and lines, which lies too deep to hand an `OnWork` down to."""
    token = _watcher.set(on_work)
    try:
        yield
    finally:
        _watcher.reset(token)


def in_view(
    work: LongWork, items: Iterable[_Item], total: int = 0, every: int = _AT_A_TIME
) -> Iterator[_Item]:
    """The items, of which the watcher is told `every` so many. Fewer are no long work.

    While there are more than the `total`, it is told of a total that moves on ahead.
    """
    done, tell = 0, _watcher.get()
    for done, item in enumerate(items):
        if done and not done % every:
            tell(work, done, total if total > done else 2 ** done.bit_length())
        yield item
    if done >= every:
        tell(work, done + 1, done + 1)
