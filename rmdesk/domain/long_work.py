"""Work that any step may have to do first, and that takes long enough to be shown."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum


class LongWork(StrEnum):
    READING = "Reading the finished orders"
    MEASURING = "Measuring the queues"
    COMPILING = "Compiling the scheduler, just this once"
    SEARCHING = "Searching for a schedule"


OnWork = Callable[[LongWork, int, int], None]
"""Is told how much of some work is done and of how much, lastly all of it. What it raises ends the work."""


def unwatched(work: LongWork, done: int, total: int) -> None:
    """The `OnWork` of those who show nothing."""
