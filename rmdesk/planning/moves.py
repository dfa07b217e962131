"""Finds a lot its day: beside the plan, or by moving a few other lots out of the way."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from rmdesk.planning.jobs import Costs
from rmdesk.planning.schedule import UNPLACED, Schedule
from rmdesk.planning.solver.program import Floats

_DAYS_TO_PUSH = 3
_LOTS_TO_TRY = 5
_CHAINS_TO_TRY = 2
_WORTH_MOVING = 2e-3
"""Other lots move only for at least this share of a cost."""
CRUMB = 1e-7
"""A share of a split lot that is too small to release."""


class Mover:
    """Changes one schedule, which fits after every public call.

    `costs` says where lots that are pushed aside go, and `weight` how much that counts against the
    lot that pushes them. `effort` is the number of lots that may still be tried elsewhere.
    """

    def __init__(self, schedule: Schedule, costs: Costs, effort: int = 0, weight: float = 1.0) -> None:
        self.schedule, self.costs, self.effort, self.weight = schedule, costs, effort, weight
        self._trail: list[tuple[int, int]] = []

    def place_all(self, lots: Iterable[int], own: Costs) -> bool:
        return all(self.place(lot, own.of(self.schedule.jobs[lot])) for lot in lots)

    def place(self, lot: int, costs: Floats) -> bool:
        """Puts an unplaced lot on its cheapest day, by `costs`. A lot that splits may take several."""
        if not len(costs):
            return False
        if self.schedule.shop.split:
            return self._pour(lot, costs)
        job = self.schedule.jobs[lot]
        fitting = np.where(self.schedule.room(job) >= 1, costs, np.inf)
        best, cost = int(fitting.argmin()), float(fitting.min())
        moves = [(lot, job.first + best)] if cost < np.inf else []
        if self.effort > 0:
            moves = self._best_push(lot, costs, cost) or moves
        for moved, day in moves:
            self.schedule.move(moved, day)
        return bool(moves)

    def improve(self, lots: Iterable[int]) -> None:
        """Moves each lot to a cheaper day if it finds one, those with the most to gain first."""
        schedule, costs = self.schedule, self.costs
        gains = {}
        for lot in lots:
            job = schedule.jobs[lot]
            gain = costs.on(job, schedule.days[lot]) - float(costs.of(job).min())
            if gain > 0:
                gains[lot] = gain / (float(job.shape.hours.sum()) or 1.0)
        stuck = set()
        for lot in sorted(gains, key=gains.__getitem__, reverse=True):
            job, day = schedule.jobs[lot], int(schedule.days[lot])
            if (job, day) in stuck:
                continue
            schedule.move(lot, UNPLACED)
            fitting = np.where(schedule.room(job) >= schedule.counts[lot], costs.of(job), np.inf)
            best = int(fitting.argmin())
            if fitting[best] < costs.on(job, day):
                day = job.first + best
            else:
                stuck.add((job, day))
            schedule.move(lot, day)

    def _pour(self, lot: int, costs: Floats) -> bool:
        schedule = self.schedule
        job, crumb = schedule.jobs[lot], CRUMB * schedule.counts[lot]
        while True:
            room, left = schedule.room(job, tolerant=False), schedule.counts[lot]
            whole = schedule.room(job) >= left
            fitting = np.where(whole | (room > max(crumb, 1e-3 * left)), costs, np.inf)
            best = int(fitting.argmin())
            if fitting[best] == np.inf:
                return False
            if whole[best]:
                schedule.move(lot, job.first + best)
                return True
            schedule.counts[lot] = float(room[best])
            schedule.move(lot, job.first + best)
            lot = schedule.add(schedule.owners[lot], [(job, left - float(room[best]))])[0]

    def _best_push(self, lot: int, costs: Floats, to_beat: float) -> list[tuple[int, int]]:
        """The moves that give the lot a day for less than `to_beat`, not yet made."""
        schedule, job = self.schedule, self.schedule.jobs[lot]
        if to_beat < np.inf:
            to_beat -= _WORTH_MOVING * abs(to_beat)
        if costs.min() >= to_beat:
            return []
        worth_trying = np.flatnonzero((costs < to_beat) & (schedule.room(job, schedule.unplanned) >= 1))
        best: list[tuple[int, int]] = []
        for tried, at in enumerate(worth_trying[np.argsort(costs[worth_trying], kind="stable")]):
            if costs[at] >= to_beat or self.effort <= 0 or (tried >= _DAYS_TO_PUSH and to_beat < np.inf):
                break
            added = self._push(lot, job.first + int(at), {lot}, may_chain=True)
            if added is not None and (cost := costs[at] + self.weight * max(added, 0.0)) < to_beat:
                to_beat = cost
                best = [(moved, int(schedule.days[moved])) for moved in dict(self._trail)]
            self._take_back(0)
        return best

    def _push(self, lot: int, day: int, staying: set[int], may_chain: bool) -> float | None:
        """Forces a lot onto a day and clears the way. Gives what that adds to the others' costs."""
        self._move(lot, day)
        total = 0.0
        while short := self.schedule.shortage(self.schedule.jobs[lot].shape, day):
            blockers = self._blockers(*short, staying)
            added = self._step_aside(blockers)
            if added is None and may_chain:
                added = self._chain(blockers, staying)
            if added is None:
                return None
            total += added
        return total

    def _blockers(self, row: int, day: int, staying: set[int]) -> list[tuple[int, float]]:
        """Lots that could relieve a shortage, each with the share of it that it would clear."""
        schedule = self.schedule
        lots, offsets, amounts, lasts = schedule.users(row)
        days = schedule.days[lots]
        if schedule.shop.is_group(row):
            using = days + offsets == day
        else:
            using = (days + offsets <= day) & (lasts + offsets > day)
        found = np.flatnonzero(using & (days != UNPLACED))
        shares = np.minimum(amounts[found] / -schedule.free[row, day] + 1e-9, 1.0)
        blockers, alike = [], set()
        for at in np.lexsort((-lasts[found], -shares)):
            lot = int(lots[found[at]])
            job = schedule.jobs[lot]
            if lot not in staying and job.last > job.first and (job, schedule.days[lot]) not in alike:
                alike.add((job, schedule.days[lot]))
                blockers.append((lot, float(shares[at])))
                if len(blockers) == _LOTS_TO_TRY:
                    break
        return blockers

    def _step_aside(self, blockers: list[tuple[int, float]]) -> float | None:
        schedule, best = self.schedule, None
        for lot, share in blockers:
            if self.effort <= 0 or (best and best[0] <= 0):
                break
            self.effort -= 1
            job, day = schedule.jobs[lot], int(schedule.days[lot])
            schedule.move(lot, UNPLACED)
            fitting = np.where(schedule.room(job) >= 1, self.costs.of(job), np.inf)
            schedule.move(lot, day)
            fitting[day - job.first] = np.inf
            added = float(fitting.min()) - self.costs.on(job, day)
            if added < np.inf and (best is None or added / share < best[0]):
                best = added / share, added, lot, job.first + int(fitting.argmin())
        if best is None:
            return None
        self._move(best[2], best[3])
        return best[1]

    def _chain(self, blockers: list[tuple[int, float]], staying: set[int]) -> float | None:
        """Pushes a blocker onto the days where it nearly fits, and those lots aside in turn."""
        schedule, mark = self.schedule, len(self._trail)
        for lot, _ in blockers[:_CHAINS_TO_TRY]:
            job, day = schedule.jobs[lot], int(schedule.days[lot])
            self._move(lot, UNPLACED)
            room = np.where(schedule.room(job, schedule.unplanned) >= 1, schedule.room(job), -1.0)
            room[day - job.first] = -1.0
            for at in np.lexsort((-job.days, -room))[:_CHAINS_TO_TRY]:
                if room[at] >= 0 and self.effort > 0:
                    self.effort -= 1
                    added = self._push(lot, job.first + int(at), staying | {lot}, may_chain=False)
                    if added is not None:
                        return added + float(self.costs.of(job)[at]) - self.costs.on(job, day)
                    self._take_back(mark + 1)
            self._take_back(mark)
        return None

    def _move(self, lot: int, day: int) -> None:
        self._trail.append((lot, int(self.schedule.days[lot])))
        self.schedule.move(lot, day)

    def _take_back(self, mark: int) -> None:
        while len(self._trail) > mark:
            self.schedule.move(*self._trail.pop())
