"""Plans many lots anew at once, with the solver, while all others stay where they are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import takewhile

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.planning.buckets.constraints import (
    every_promise_kept,
    uses_of,
    within_machine_hours,
    within_stock,
)
from rmdesk.planning.buckets.extras import Extras
from rmdesk.planning.buckets.jobs import Costs, Job
from rmdesk.planning.buckets.moves import CRUMB, Mover
from rmdesk.planning.buckets.schedule import UNPLACED, Schedule
from rmdesk.planning.solver import Program, solve, solve_whole

_DAYS_PER_WHOLE_LOT = 14
_DAYS_PER_SPLIT_LOT = 40
_ROUNDING_EFFORT = 150

_Wanted = dict[tuple[int, Job], float]
"""How many lots of a kind go on each day, by each route."""


def days_offered(schedule: Schedule) -> int:
    return _DAYS_PER_SPLIT_LOT if schedule.shop.split else _DAYS_PER_WHOLE_LOT


def within_budget(schedule: Schedule, lots: Iterable[int], columns: int) -> list[int]:
    """The first of the movable lots, as many as make a program of about so many columns."""
    return [lot for lot, _ in takewhile(lambda each: each[1] <= columns, _columns_so_far(schedule, lots))]


def holds_all(schedule: Schedule, columns: int) -> bool:
    """Whether a program of so many columns can move every lot."""
    placed = (lot for lot, day in enumerate(schedule.days) if day != UNPLACED)
    return all(so_far <= columns for _, so_far in _columns_so_far(schedule, placed))


def _columns_so_far(schedule: Schedule, lots: Iterable[int]) -> Iterator[tuple[int, int]]:
    columns, seen, most = 0, set(), days_offered(schedule)
    for lot in lots:
        if schedule.can_move(job := schedule.jobs[lot]):
            if job not in seen:
                seen.add(job)
                columns += sum(min(way.last - way.first + 1, most) for way in schedule.ways(job))
            yield lot, columns


@lru_cache(maxsize=4096)
def _spread(places: int, count: int) -> Indices:
    return np.linspace(0, places - 1, count).astype(np.intp)


class Replanning:
    """Each result is a new schedule that has been checked to fit, or None.

    Lots that are not placed yet must find a day. The costs of the others count by `weight`,
    but extra costs count in full.
    """

    def __init__(self, schedule: Schedule, lots: Sequence[int], costs: Costs, weight: float = 1.0) -> None:
        self._before, self._costs = schedule, costs
        self._cleared = schedule.copy()
        self._kinds: dict[tuple[Job, bool], list[int]] = defaultdict(list)
        for lot in lots:
            self._kinds[schedule.jobs[lot], bool(schedule.days[lot] == UNPLACED)].append(lot)
            self._cleared.move(lot, UNPLACED)
        self._extras = Extras(self._cleared, costs)
        self._ways = [
            [(way, self._candidate_days(way, alike)) for way in schedule.ways(job)]
            for (job, _), alike in self._kinds.items()
        ]
        self._widths = [sum(len(days) for _, days in ways) for ways in self._ways]
        self._program = self._release_program(weight) if lots and all(self._widths) else None

    def by_fractions(self) -> tuple[Schedule | None, bool]:
        """The best plan in fractions, rounded if need be, and whether a search could do better."""
        solution = self._program and solve(self._program)
        if not solution:
            return None, False
        values = solution.values[: sum(self._widths)]
        if self._before.shop.split:
            return self._shared_out(values), False
        whole = np.floor(values + 1e-6)
        return self._handed_out(whole), bool((values - whole > 1e-6).any())

    def by_search(self, effort: float) -> Schedule | None:
        """Improves on the schedule if all its lots have days, and else takes the first plan that fits."""
        if self._program is None:
            return None
        now = [
            (self._days_now(way, lots)[:, None] == days).sum(axis=0)
            for lots, ways in zip(self._kinds.values(), self._ways, strict=True)
            for way, days in ways
        ]
        has_new = any(new for _, new in self._kinds)
        hint = self._extras.with_its_overtime(self._program, np.concatenate(now))
        solution = solve_whole(self._program, effort, hint, first_will_do=has_new)
        return self._handed_out(solution.values[: sum(self._widths)]) if solution else None

    def _days_now(self, way: Job, lots: list[int]) -> Indices:
        """Those of a kind's lots, if they go this way."""
        days = self._before.days[lots]
        return days[days != UNPLACED] if way.profile is self._before.jobs[lots[0]].profile else days[:0]

    def _candidate_days(self, job: Job, lots: list[int]) -> Indices:
        """The days that it has now, its cheapest ones, and some spread over its whole window."""
        room = self._cleared.room(job)
        usable = (room > CRUMB if self._before.shop.split else room >= 1).nonzero()[0]
        most = days_offered(self._before) + 2 * min(len(lots) - 1, 30)
        if self._before.days[lots[0]] == UNPLACED and self._before.shop.split:
            most = len(usable)
        if len(usable) > most:
            costs = self._extras.added(job, self._costs.of(job))
            cheapest = costs[usable].argsort(kind="stable")[: most // 2]
            usable = usable[np.concatenate([cheapest, _spread(len(usable), most // 2)])]
        days = {*(usable + job.first).tolist(), *self._days_now(job, lots).tolist()}
        return np.array(sorted(days), dtype=np.intp)

    def _release_program(self, weight: float) -> Program:
        shop, free = self._before.shop, self._cleared.free
        kind = np.repeat(np.arange(len(self._ways)), self._widths)
        numbers, offered = zip(
            *((way.profile.number, days) for ways in self._ways for way, days in ways), strict=True
        )
        uses = uses_of(shop, np.repeat(numbers, [len(days) for days in offered]), np.concatenate(offered))
        counts = np.array([sum(self._before.counts[lot] for lot in lots) for lots in self._kinds.values()])
        costs = [
            np.concatenate([self._column_costs(way, days, 1.0 if new else weight) for way, days in ways])
            for (_, new), ways in zip(self._kinds, self._ways, strict=True)
        ]
        program = Program(
            maximize=np.concatenate([cost.min() - cost for cost in costs]),
            most=counts[kind],
            rows=(
                within_machine_hours(shop, uses, free, np.arange(shop.days))[0],
                within_stock(shop, uses, free)[0],
                every_promise_kept(np.arange(len(kind)), kind, counts),
            ),
        )
        return self._extras.in_program(program, uses)

    def _column_costs(self, way: Job, days: Indices, weight: float) -> Floats:
        return self._costs.of(way)[days - way.first] * weight + self._extras.of_route(way)

    def _by_kind(self, values: Floats) -> Iterable[tuple[list[int], _Wanted]]:
        offered = [(kind, way, days) for kind, ways in enumerate(self._ways) for way, days in ways]
        ends, taken = np.cumsum([len(days) for _, _, days in offered]), np.flatnonzero(values > 0)
        days = np.concatenate([days for _, _, days in offered])[taken].tolist()
        wanted: list[_Wanted] = [{} for _ in self._ways]
        places = np.searchsorted(ends, taken, side="right").tolist()
        for at, day, count in zip(places, days, values[taken].tolist(), strict=True):
            kind, way, _ = offered[at]
            wanted[kind][day, way] = count
        return zip(self._kinds.values(), wanted, strict=True)

    def _place_now(self, lot: int) -> tuple[int, Job]:
        return int(self._before.days[lot]), self._before.jobs[lot]

    def _handed_out(self, values: Floats) -> Schedule | None:
        """Gives whole lots their days, keeping each one's own where it can. Any left over are pushed in."""
        after, left_over = self._cleared.copy(), []
        for lots, wanted in self._by_kind(values):
            moving = []
            for lot in lots:
                if wanted.get(place := self._place_now(lot), 0) > 0:
                    wanted[place] -= 1
                    after.move(lot, *place)
                else:
                    moving.append(lot)
            places = [place for place, count in wanted.items() for _ in range(int(count))]
            for lot, place in zip(moving, places, strict=False):
                after.move(lot, *place)
            left_over += moving[len(places) :]
        if not after.fits():
            return None
        left_over.sort(key=lambda lot: after.jobs[lot].last)
        return (
            after if Mover(after, self._costs, _ROUNDING_EFFORT).place_all(left_over, self._costs) else None
        )

    def _shared_out(self, values: Floats) -> Schedule | None:
        """Shares each day's quantity among the lots, splitting as few as it can."""
        after = self._cleared.copy()
        near_whole = np.abs(values - np.round(values)) < 1e-9 * values
        for lots, wanted in self._by_kind(np.where(near_whole, np.round(values), values)):
            moving = []
            for lot in lots:
                if wanted.get(place := self._place_now(lot), 0) >= after.counts[lot] * (1 - 1e-12):
                    wanted[place] -= after.counts[lot]
                    after.move(lot, *place)
                else:
                    moving.append(lot)
            for lot in moving:
                if not self._draw(after, lot, wanted):
                    return None
        return after if after.fits() else None

    def _draw(self, after: Schedule, lot: int, wanted: _Wanted) -> bool:
        """Replaces a lot by pieces on the wanted days."""
        whole = left = after.counts[lot]
        after.counts[lot] = 0.0
        for day, way in sorted(wanted, key=wanted.__getitem__, reverse=True):
            taken = left if wanted[day, way] >= left - CRUMB * whole else wanted[day, way]
            if taken > CRUMB * whole:
                after.move(after.add(after.owners[lot], [(way, taken)])[0], day)
                wanted[day, way] -= taken
                left -= taken
        return left == 0
