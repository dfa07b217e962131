"""Work that any step may have to do first, and that takes long enough to be shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from enum import StrEnum
from typing import TypeVar

_Item = TypeVar("_Item")


class LongWork(StrEnum):
    READING = "Reading the finished orders"
    MEASURING = "Measuring the queues"
    COMPILING = "Compiling the scheduler, just this once"
    SEARCHING = "Searching for a schedule"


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
