"""What follows from a snapshot: the lots in work, the load on each group, and what is late."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.commitments import Commitment, Lot, ResourceKind, lot_uses
from rmdesk.domain.orders import LineKey, OrderLine

NEAR_DAYS = 5
"""A group's load is taken over this many working days, today included."""

_FEWEST_DAYS = 20


class Release(NamedTuple):
    """One lot of an accepted line. Lots count from 1."""

    commitment: Commitment
    number: int
    lot: Lot
    released: bool


class GroupLoad(NamedTuple):
    """Hours by working day from today on, and the `share` of the near days' hours that is booked."""

    group: str
    booked: NDArray[np.float64]
    capacity: NDArray[np.float64]
    share: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Figures:
    """`releases` are the lots that are not ready yet, by release date. `loads` has the fullest first."""

    snapshot: Snapshot
    lines: Mapping[LineKey, OrderLine]
    releases: tuple[Release, ...]
    late: tuple[Commitment, ...]
    dates: tuple[date, ...]
    loads: tuple[GroupLoad, ...]

    @property
    def bottleneck(self) -> GroupLoad | None:
        return next((load for load in self.loads if load.share > 0), None)

    @property
    def waiting(self) -> int:
        return len(self.lines) - len(self.snapshot.decisions)

    @property
    def latest(self) -> LineKey | None:
        """The line that was answered last."""
        return next(reversed(cast(dict[LineKey, object], self.snapshot.decisions)), None)


def figures_of(snapshot: Snapshot, before: Figures | None = None) -> Figures:
    """`before` only saves work."""
    today, calendar = snapshot.today, snapshot.plant.calendar
    unready = [each for each in snapshot.commitments.values() if is_open(each, today)]
    releases = [found for each in unready for found in releases_of(each, today)]
    releases = [found for found in releases if (found.lot.ready or date.max) > today]
    releases.sort(key=lambda found: found.lot.release or date.max)
    first = calendar.day(today)
    count = max(
        [_FEWEST_DAYS, *(calendar.day(each.lot.ready) - first for each in releases if each.lot.ready)]
    )
    known = before.lines if before and before.snapshot.lines is snapshot.lines else None
    return Figures(
        snapshot=snapshot,
        lines=known or {line.key: line for line in snapshot.lines},
        releases=tuple(releases),
        late=tuple(each for each in unready if each.runs_late(snapshot.plant)),
        dates=tuple(calendar.date(first + day) for day in range(count)),
        loads=_loads(snapshot, releases, count),
    )


def is_open(commitment: Commitment, today: date) -> bool:
    return any(lot.ready is None or lot.ready > today for lot in commitment.lots)


def releases_of(commitment: Commitment, today: date) -> list[Release]:
    return [
        Release(commitment, number, lot, lot.released or (lot.release or date.max) <= today)
        for number, lot in enumerate(commitment.lots, start=1)
    ]


def _loads(snapshot: Snapshot, releases: Sequence[Release], count: int) -> tuple[GroupLoad, ...]:
    plant, day = snapshot.plant, snapshot.plant.calendar.day
    first = day(snapshot.today)
    booked = {group: [0.0] * count for group in plant.groups}
    for release in releases:
        for kind, group, when, hours in lot_uses(plant, release.commitment.line, release.lot):
            if kind == ResourceKind.GROUP and group in booked and 0 <= (at := day(when) - first) < count:
                booked[group][at] += hours
    loads = []
    for group, by_day in booked.items():
        capacity = plant.hours_by_day(group, first, count)
        used, there = sum(by_day[:NEAR_DAYS]), sum(capacity[:NEAR_DAYS])
        share = used / there if there else float("inf") if used else 0.0
        loads.append(GroupLoad(group, np.array(by_day), np.array(capacity), share))
    return tuple(sorted(loads, key=lambda load: -load.share))
