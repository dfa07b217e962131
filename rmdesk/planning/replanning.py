"""Plans many lots anew at once, with the solver, while all others stay where they are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from rmdesk.planning.constraints import every_promise_kept, uses_of, within_machine_hours, within_stock
from rmdesk.planning.jobs import Costs, Job
from rmdesk.planning.moves import CRUMB, Mover
from rmdesk.planning.schedule import UNPLACED, Schedule
from rmdesk.planning.solver import Program, solve, solve_whole
from rmdesk.planning.solver.program import Floats, Indices

_DAYS_PER_WHOLE_LOT = 14
_DAYS_PER_SPLIT_LOT = 40
_ROUNDING_EFFORT = 150


def days_offered(schedule: Schedule) -> int:
    return _DAYS_PER_SPLIT_LOT if schedule.shop.split else _DAYS_PER_WHOLE_LOT


def within_budget(schedule: Schedule, lots: Iterable[int], columns: int) -> list[int]:
    """The first of the movable lots, as many as make a program of about so many columns."""
    chosen, seen, most = [], set(), days_offered(schedule)
    for lot in lots:
        job = schedule.jobs[lot]
        if job.last > job.first:
            columns -= 0 if job in seen else min(job.last - job.first + 1, most)
            if columns < 0:
                break
            seen.add(job)
            chosen.append(lot)
    return chosen


class Replanning:
    """Each result is a new schedule that has been checked to fit, or None.

    Lots that are not placed yet must find a day. The costs of the others count by `weight`.
    """

    def __init__(self, schedule: Schedule, lots: Sequence[int], costs: Costs, weight: float = 1.0) -> None:
        self._before, self._costs = schedule, costs
        self._cleared = schedule.copy()
        self._kinds: dict[tuple[Job, bool], list[int]] = defaultdict(list)
        for lot in lots:
            self._kinds[schedule.jobs[lot], bool(schedule.days[lot] == UNPLACED)].append(lot)
            self._cleared.move(lot, UNPLACED)
        self._days = [self._candidate_days(job, alike) for (job, _), alike in self._kinds.items()]
        self._program = self._release_program(weight) if lots and all(map(len, self._days)) else None

    def by_fractions(self) -> tuple[Schedule | None, bool]:
        """The best plan in fractions, rounded if need be, and whether a search could do better."""
        solution = self._program and solve(self._program)
        if not solution:
            return None, False
        if self._before.shop.split:
            return self._shared_out(solution.values), False
        whole = np.floor(solution.values + 1e-6)
        return self._handed_out(whole), bool((solution.values - whole > 1e-6).any())

    def by_search(self, effort: float) -> Schedule | None:
        """Improves on the schedule if all its lots have days, and else takes the first plan that fits."""
        if self._program is None:
            return None
        now = [
            (self._before.days[lots][:, None] == days).sum(axis=0)
            for lots, days in zip(self._kinds.values(), self._days, strict=True)
        ]
        has_new = any(new for _, new in self._kinds)
        solution = solve_whole(self._program, effort, np.concatenate(now), first_will_do=has_new)
        return self._handed_out(solution.values) if solution else None

    def _candidate_days(self, job: Job, lots: list[int]) -> Indices:
        """The days that it has now, its cheapest ones, and some spread over its whole window."""
        room = self._cleared.room(job)
        usable = np.flatnonzero(room > CRUMB if self._before.shop.split else room >= 1)
        now = self._before.days[lots]
        most = days_offered(self._before) + 2 * min(len(lots) - 1, 30)
        if UNPLACED in now and self._before.shop.split:
            most = len(usable)
        if len(usable) > most:
            cheapest = np.argsort(self._costs.of(job)[usable], kind="stable")[: most // 2]
            spread = np.linspace(0, len(usable) - 1, most // 2).astype(np.intp)
            usable = usable[np.concatenate([cheapest, spread])]
        return np.union1d(usable + job.first, now[now != UNPLACED])

    def _release_program(self, weight: float) -> Program:
        shop, free = self._before.shop, self._cleared.free
        kind = np.repeat(np.arange(len(self._days)), [len(days) for days in self._days])
        shapes = np.array([job.shape.number for job, _ in self._kinds])
        uses = uses_of(shop, shapes[kind], np.concatenate(self._days))
        counts = np.array([sum(self._before.counts[lot] for lot in lots) for lots in self._kinds.values()])
        costs = [
            self._costs.of(job)[days - job.first] * (1.0 if new else weight)
            for (job, new), days in zip(self._kinds, self._days, strict=True)
        ]
        return Program(
            maximize=np.concatenate([cost.min() - cost for cost in costs]),
            most=counts[kind],
            rows=(
                within_machine_hours(shop, uses, free, np.arange(shop.days))[0],
                within_stock(shop, uses, free)[0],
                every_promise_kept(np.arange(len(kind)), kind, counts),
            ),
        )

    def _by_kind(self, values: Floats) -> Iterable[tuple[list[int], dict[int, float]]]:
        ends = np.cumsum([len(days) for days in self._days])
        for lots, days, part in zip(
            self._kinds.values(), self._days, np.split(values, ends[:-1]), strict=True
        ):
            yield lots, dict(zip(days[part > 0].tolist(), part[part > 0].tolist(), strict=True))

    def _handed_out(self, values: Floats) -> Schedule | None:
        """Gives whole lots their days, keeping each one's own where it can. Any left over are pushed in."""
        after, left_over = self._cleared.copy(), []
        for lots, wanted in self._by_kind(values):
            moving = []
            for lot in lots:
                if wanted.get(day := int(self._before.days[lot]), 0) > 0:
                    wanted[day] -= 1
                    after.move(lot, day)
                else:
                    moving.append(lot)
            days = [day for day, count in wanted.items() for _ in range(int(count))]
            for lot, day in zip(moving, days, strict=False):
                after.move(lot, day)
            left_over += moving[len(days) :]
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
                if wanted.get(day := int(self._before.days[lot]), 0) >= after.counts[lot] * (1 - 1e-12):
                    wanted[day] -= after.counts[lot]
                    after.move(lot, day)
                else:
                    moving.append(lot)
            for lot in moving:
                if not self._draw(after, lot, wanted):
                    return None
        return after if after.fits() else None

    def _draw(self, after: Schedule, lot: int, wanted: dict[int, float]) -> bool:
        """Replaces a lot by pieces on the wanted days."""
        whole = left = after.counts[lot]
        after.counts[lot] = 0.0
        for day in sorted(wanted, key=wanted.__getitem__, reverse=True):
            taken = left if wanted[day] >= left - CRUMB * whole else wanted[day]
            if taken > CRUMB * whole:
                after.move(after.add(after.owners[lot], [(after.jobs[lot], taken)])[0], day)
                wanted[day] -= taken
                left -= taken
        return left == 0
