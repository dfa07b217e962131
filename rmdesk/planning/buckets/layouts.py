"""The book's commitments as columns of lots, which are patched where the book changes."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.domain.commitments import Book, Commitment
from rmdesk.domain.orders import LineKey
from rmdesk.planning.buckets.jobs import Job
from rmdesk.planning.buckets.schedule import Schedule

_MOST_PATCHES = 30


@dataclass(eq=False)
class Layout:
    """One commitment's lots that are still to be released, and the use that can no longer move."""

    commitment: Commitment
    jobs: list[Job]
    counts: list[float]
    days: list[int]
    fixed_cells: list[int]
    fixed_amounts: list[float]
    claims: list[tuple[int, float]]


class FixedUse(NamedTuple):
    """What a book takes wherever its lots go. `claims` are by row."""

    cells: Indices
    amounts: Floats
    claims: list[tuple[int, float]]


class Layouts:
    """The layouts of the book that it last followed, end to end. An answer changes only a few of them."""

    def __init__(self, new_layout: Callable[[Commitment], Layout]) -> None:
        self._new_layout = new_layout
        self._known: dict[int, Layout] = {}
        self._commitments: list[Commitment] = []
        self._layouts: list[Layout] = []
        self._jobs: list[Job] = []
        self._owners: list[LineKey] = []
        self._counts: list[float] = []
        self._sizes, self._days, self._profiles, self._lasts = (array("q") for _ in range(4))
        self._fixed_use: FixedUse | None = None

    def follow(self, book: Book) -> None:
        before, after = self._commitments, list(book.values())
        changed = list(compress(count(), map(is_not, before, after)))
        kept = min(len(before), len(after))
        if len(changed) > _MOST_PATCHES:
            kept, changed = changed[0], []
        # All are made first, so that a failure leaves nothing half patched.
        patches = [(at, at + 1, [self._layout_of(after[at])]) for at in changed]
        patches.append((kept, len(before), [self._layout_of(taken) for taken in after[kept:]]))
        for patch in patches:
            self._splice(*patch)
        self._commitments = after
        if len(self._known) > 2 * len(after) + 100:
            self._known = dict(zip(map(id, after), self._layouts, strict=True))

    def fixed_use(self) -> FixedUse:
        """It is the same object until it changes."""
        if self._fixed_use is None:
            self._fixed_use = FixedUse(
                np.array([cell for layout in self._layouts for cell in layout.fixed_cells], dtype=np.intp),
                np.array([amount for layout in self._layouts for amount in layout.fixed_amounts]),
                [claim for layout in self._layouts for claim in layout.claims],
            )
        return self._fixed_use

    def fill(self, schedule: Schedule) -> tuple[Indices, Indices, Floats]:
        """Gives an empty schedule the lots, and gives their uses as its `reindex` does."""
        schedule.jobs, schedule.counts = self._jobs.copy(), self._counts.copy()
        schedule.owners, schedule.days = self._owners.copy(), np.array(self._days, dtype=np.intp)
        return schedule.index(np.array(self._profiles, dtype=np.intp), np.array(self._lasts, dtype=np.intp))

    def _layout_of(self, commitment: Commitment) -> Layout:
        """A layout holds on to its commitment, so no other commitment can get that one's id."""
        if id(commitment) not in self._known:
            self._known[id(commitment)] = self._new_layout(commitment)
        return self._known[id(commitment)]

    def _splice(self, begin: int, end: int, layouts: list[Layout]) -> None:
        if any(layout.fixed_cells or layout.claims for layout in (*self._layouts[begin:end], *layouts)):
            self._fixed_use = None
        first = int(np.array(self._sizes)[:begin].sum())
        lots = slice(first, first + sum(self._sizes[begin:end]))
        self._layouts[begin:end] = layouts
        self._sizes[begin:end] = array("q", [len(layout.jobs) for layout in layouts])
        self._jobs[lots] = jobs = [job for layout in layouts for job in layout.jobs]
        self._owners[lots] = [layout.commitment.line.key for layout in layouts for _ in layout.jobs]
        self._counts[lots] = [times for layout in layouts for times in layout.counts]
        self._days[lots] = array("q", [day for layout in layouts for day in layout.days])
        self._profiles[lots] = array("q", [job.profile.number for job in jobs])
        self._lasts[lots] = array("q", [job.last for job in jobs])
