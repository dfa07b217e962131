"""A working copy of the plan: which lot goes on which day, and what that leaves free."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.domain.orders import LineKey
from rmdesk.planning.buckets.catalogue import runs
from rmdesk.planning.buckets.jobs import Costs, Job
from rmdesk.planning.buckets.shop import HOUR_TOLERANCE, LoadProfile, Shop

UNPLACED = -1


def available(stock: Floats) -> Floats:
    """What can be taken on each day without leaving a later day short."""
    least: Floats = np.minimum.accumulate(stock[..., ::-1], axis=-1)[..., ::-1]
    return least


class Schedule:
    """Lots are numbered. Where orders split, a lot's `count` is its quantity; otherwise it is 1.

    `free` has the hours left on each day, and the stock left after each day. `unplanned` is the same
    with no lot placed, so that only released work counts. Nothing is released before day `first`.

    As it is laid out, its lots keep their routes, and its hours hold only the overtime that they
    need: the rest is `spare`. One `with_other_ways` `reroutes` lots, and holds all `overtime`, by cell.
    """

    def __init__(self, shop: Shop, today: int, first: int, unplanned: Floats, tolerance: Floats) -> None:
        self.shop, self.today, self.first = shop, today, first
        self.unplanned, self.tolerance = unplanned, tolerance
        self.free = unplanned
        self.reroutes = False
        self.spare: Floats | None = None
        self.overtime: Floats | None = None
        self.jobs: list[Job] = []
        self.counts: list[float] = []
        self.owners: list[LineKey] = []
        self.days: Indices = np.zeros(0, dtype=np.intp)
        self._view: tuple[Floats, memoryview[float]] | None = None
        self._users: dict[int, tuple[Indices, Indices, Floats, Indices]] = {}
        self._entries = self.days, self.days, self.days, np.zeros(0), self.days

    def date(self, day: int) -> date:
        return self.shop.date(self.today, day)

    def copy(self) -> Schedule:
        twin = Schedule.__new__(Schedule)
        vars(twin).update(vars(self))
        twin.free, twin.days = self.free.copy(), self.days.copy()
        twin.jobs, twin.counts, twin.owners = self.jobs.copy(), self.counts.copy(), self.owners.copy()
        return twin

    def with_other_ways(self) -> Schedule:
        """A copy that is open to other routes and to overtime, or itself if there is nothing to open."""
        if self.spare is None and self.reroutes == self.shop.has_routes:
            return self
        twin = self.copy()
        twin.reroutes = self.shop.has_routes
        if self.spare is not None:
            twin.unplanned = self.unplanned.copy()
            twin.unplanned[: len(self.spare)] += self.spare
            twin.free[: len(self.spare)] += self.spare
            twin.spare, twin.overtime = None, self.shop.overtime(self.today).reshape(-1)
        return twin

    def ways(self, job: Job) -> list[Job]:
        """The job by each route that is open to it and leaves it a day."""
        if not self.reroutes:
            return [job] if job.last >= job.first else []
        return [way for way in map(job.by, job.profile.ways) if way.last >= way.first]

    def can_reroute(self, job: Job) -> bool:
        return self.reroutes and len(job.profile.ways) > 1

    def can_move(self, job: Job) -> bool:
        return job.last > job.first or self.can_reroute(job)

    def changed(self, before: Schedule) -> list[int]:
        """The lots of an earlier schedule that have another day or route in this one."""
        differs = before.days != self.days[: len(before.days)]
        if self.reroutes and len(differs):
            differs |= [
                was.profile is not now.profile for was, now in zip(before.jobs, self.jobs, strict=False)
            ]
        lots: list[int] = np.flatnonzero(differs).tolist()
        return lots

    def add(self, owner: LineKey, lots: Iterable[tuple[Job, float]]) -> range:
        """Adds lots, not yet placed, and gives their numbers."""
        before = len(self.jobs)
        for job, count in lots:
            self.jobs.append(job)
            self.counts.append(count)
            self.owners.append(owner)
        self.days = np.concatenate([self.days, np.full(len(self.jobs) - before, UNPLACED)])
        return range(before, len(self.jobs))

    def move(self, lot: int, day: int, way: Job | None = None) -> None:
        """Puts a lot on a day, or takes it off the plan, whether or not it fits."""
        if way is not None and way.profile is not self.jobs[lot].profile:
            self.move(lot, UNPLACED)
            self.jobs[lot] = way
        if (before := self.days.item(lot)) != UNPLACED:
            self._take(self.jobs[lot].profile, before, -self.counts[lot])
        if day != UNPLACED:
            self._take(self.jobs[lot].profile, day, self.counts[lot])
        self.days[lot] = day

    def _cells(self) -> memoryview[float]:
        """`free` by cell. For a lot's few cells, plain numbers are several times as quick as arrays."""
        if self._view is None or self._view[0] is not self.free:
            self._view = self.free, self.free.data.cast("B").cast("d")
        return self._view[1]

    def _take(self, profile: LoadProfile, day: int, count: float) -> None:
        cells = self._cells()
        for cell, hours in profile.hours_by_cell:
            cells[cell + day] -= hours * count
        for row, offset, amount, _ in profile.parts:
            stock = self.free[row, day + offset :]
            stock -= amount * count

    def room(self, job: Job, free: Floats | None = None, tolerant: bool = True) -> Floats:
        """How many times the job's profile fits on each of its days."""
        free = self.free if free is None else free
        profile, first, end = job.profile, job.first, max(job.last + 1, job.first)
        hours = runs(free, profile.hour_cells, first, end)
        hours += HOUR_TOLERANCE * tolerant
        hours /= profile.hours[:, None]
        room: Floats = np.minimum.reduce(hours, 0, initial=np.inf)
        for row, offset, _, so_far in profile.parts:
            stock = available(free[row, first + offset :])[: end - first] + self.tolerance[row] * tolerant
            np.minimum(room, stock / so_far, out=room)
        return room

    def days_with_room(self, profile: LoadProfile, days: Iterable[int], count: float) -> Iterator[int]:
        """Those of the days whose `room` is at least `count`. It is quicker if only the first is wanted."""
        cells, needs, levels = self._cells(), profile.hours_by_cell, None
        for day in days:
            for cell, hours in needs:
                if (cells[cell + day] + HOUR_TOLERANCE) / hours < count:
                    break
            else:
                levels = levels or [available(self.free[part[0]]) for part in profile.parts]
                for level, (row, offset, _, so_far) in zip(levels, profile.parts, strict=True):
                    if (level[day + offset] + self.tolerance[row]) / so_far < count:
                        break
                else:
                    yield day

    def shortage(self, profile: LoadProfile, day: int) -> tuple[int, int] | None:
        """A row and day that is overdrawn, among those that a profile takes from this release day."""
        least, worst = -HOUR_TOLERANCE, None
        for cell, _ in profile.hours_by_cell:
            if (left := self.free.item(cell + day)) < least:
                least, worst = left, cell + day
        return self.part_shortage(profile, day) if worst is None else divmod(worst, self.shop.days)

    def part_shortage(self, profile: LoadProfile, day: int) -> tuple[int, int] | None:
        for row, offset, _, _ in profile.parts:
            worst = self.free[row, day + offset :].argmin() + day + offset
            if self.free[row, worst] < -self.tolerance[row]:
                return row, int(worst)
        return None

    def fits(self) -> bool:
        return bool((self.free >= -self.tolerance[:, None]).all())

    def cost(self, lots: Iterable[int], costs: Costs) -> float:
        placed = (lot for lot in lots if self.days[lot] != UNPLACED)
        return sum(self.counts[lot] * costs.on(self.jobs[lot], self.days[lot]) for lot in placed)

    def ready(self, lots: Iterable[int]) -> int:
        return max(int(self.days[lot]) + self.jobs[lot].profile.lead for lot in lots)

    def placed(self, after: int = 0) -> list[int]:
        lots: list[int] = (np.flatnonzero(self.days[after:] != UNPLACED) + after).tolist()
        return lots

    def users(self, row: int) -> tuple[Indices, Indices, Floats, Indices]:
        """Each use of a resource: the lot, its day after release, its amount, and the lot's last day.

        Copies share this index, so it misses lots that were added or rerouted in a copy until `reindex`.
        """
        if row not in self._users:
            rows, lots, cells, amounts, lasts = self._entries
            here = (rows == row).nonzero()[0]
            lots = lots[here]
            self._users[row] = lots, cells[here] - row * self.shop.days, amounts[here], lasts[lots]
        return self._users[row]

    def reindex(self) -> tuple[Indices, Indices, Floats]:
        """Brings `users` up to date, and gives every use: its lot, its cell from day 0, and its amount."""
        profiles = np.array([job.profile.number for job in self.jobs], dtype=np.intp)
        return self.index(profiles, np.array([job.last for job in self.jobs], dtype=np.intp))

    def index(self, profiles: Indices, lasts: Indices) -> tuple[Indices, Indices, Floats]:
        """As `reindex`, where the numbers of the lots' profiles and their last days are at hand."""
        lots, cells, amounts = self.shop.catalogue.entries(profiles)
        if self.shop.split:
            amounts *= np.array(self.counts)[lots]
        self._entries, self._users = (cells // self.shop.days, lots, cells, amounts, lasts), {}
        return lots, cells, amounts

    def ceiling(self, row: int) -> Floats:
        """The most that a new order could take of a resource up to each day.

        It is what would be left if every lot waited for its last day, and hours kept like stock.
        """
        lots, offsets, amounts, lasts = self.users(row)
        placed = self.days[lots] != UNPLACED
        days = self.shop.days
        latest = np.bincount((lasts + offsets)[placed], amounts[placed], days)
        now = np.bincount((self.days[lots] + offsets)[placed], amounts[placed], days)
        left = self.free[row]
        if self.shop.is_group(row):
            left = np.cumsum(np.where(np.arange(days) < self.first, 0.0, left))
        return available(left + np.cumsum(now - latest))
