"""Finds a lot its day: beside the plan, or by moving a few other lots out of the way."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from rmdesk.domain.arrays import Floats
from rmdesk.planning.buckets.extras import Extras
from rmdesk.planning.buckets.jobs import Costs, Job
from rmdesk.planning.buckets.schedule import UNPLACED, Schedule

_DAYS_TO_PUSH = 3
_LOTS_TO_TRY = 5
_CHAINS_TO_TRY = 2
_WORTH_MOVING = 2e-3
"""Other lots move only for at least this share of a cost."""
CRUMB = 1e-7
"""A share of a split lot that is too small to release."""

_Move = tuple[int, int, Job]
"""A lot, its day, and its job by the route that it takes."""
_Ways = list[tuple[Job, Floats]]
"""One lot's job by each route, with the costs of its days."""


class Mover:
    """Changes one schedule, which fits after every public call.

    `costs` says where lots that are pushed aside go, and `weight` how much that counts against the
    lot that pushes them. `effort` is the number of lots that may still be tried elsewhere.
    Where the schedule is open to other ways, any lot may take them, and their extra costs count in full.
    """

    def __init__(self, schedule: Schedule, costs: Costs, effort: int = 0, weight: float = 1.0) -> None:
        self.schedule, self.costs, self.effort, self.weight = schedule, costs, effort, weight
        self._extras = Extras(schedule, costs)
        self._trail: list[_Move] = []

    def place_all(self, lots: Iterable[int], own: Costs) -> bool:
        return all(self.place(lot, own.of) for lot in lots)

    def place(self, lot: int, costs: Floats | Callable[[Job], Floats]) -> bool:
        """Puts an unplaced lot on its cheapest day, by `costs`. A lot that splits may take several.

        It keeps its route, unless `costs` can tell those of any job.
        """
        schedule, job = self.schedule, self.schedule.jobs[lot]
        if callable(costs):
            ways = [(way, costs(way)) for way in schedule.ways(job)]
        else:
            ways = [(job, costs)] if len(costs) else []
        if schedule.shop.split:
            return self._pour(lot, ways)
        cost, day, job = self._cheapest(job, ways)
        moves, effort = [(lot, day, job)] if cost < np.inf else [], self.effort
        for way, own in ways if effort > 0 else ():
            left, self.effort = self.effort, effort
            cost, pushes = self._best_push(lot, way, own, cost)
            moves, self.effort = pushes or moves, min(left, self.effort)
        for move in moves:
            schedule.move(*move)
        return bool(moves)

    def improve(self, lots: Iterable[int]) -> None:
        """Moves each lot to a cheaper day if it finds one, those with the most to gain first."""
        schedule, gains = self.schedule, {}
        for lot in lots:
            if (gain := self.most_to_gain(lot)) > 0:
                gains[lot] = gain / (float(schedule.jobs[lot].profile.hours.sum()) or 1.0)
        stuck = set()
        for lot in sorted(gains, key=gains.__getitem__, reverse=True):
            job, day = schedule.jobs[lot], int(schedule.days[lot])
            if (job, day) in stuck:
                continue
            schedule.move(lot, UNPLACED)
            cost, best, way = self._elsewhere(job, schedule.counts[lot])
            if cost < self._extras.added(job, self.costs.of(job), schedule.counts[lot])[day - job.first]:
                schedule.move(lot, best, way)
            else:
                stuck.add((job, day))
                schedule.move(lot, day)

    def most_to_gain(self, lot: int) -> float:
        """What a placed lot would save if it had the plant to itself."""
        job, costs, extras = self.schedule.jobs[lot], self.costs, self._extras
        now = costs.on(job, self.schedule.days[lot])
        if not extras.count:
            return now - costs.least(job)
        least = min(costs.least(way) + extras.of_route(way) for way in self.schedule.ways(job))
        return now + extras.saved(lot) - least

    def _elsewhere(self, job: Job, count: float = 1.0, but: int = UNPLACED) -> tuple[float, int, Job]:
        """The `_cheapest` by the mover's own costs. With no extras, their order is known beforehand."""
        schedule, costs = self.schedule, self.costs
        if self._extras.count:
            return self._cheapest(job, [(way, costs.of(way)) for way in schedule.ways(job)], count, but)
        for day in schedule.days_with_room(job.profile, costs.ranked(job), count):
            if day != but:
                return costs.on(job, day), day, job
        return np.inf, UNPLACED, job

    def _cheapest(
        self, job: Job, ways: _Ways, count: float = 1.0, but: int = UNPLACED
    ) -> tuple[float, int, Job]:
        """The cost, day and way that are best for a lot beside the plan, `but` for one day of its own way."""
        best = np.inf, UNPLACED, job
        for way, costs in ways:
            ctp = np.where(self.schedule.room(way) >= count, self._extras.added(way, costs, count), np.inf)
            if but != UNPLACED and way is job:
                ctp[but - job.first] = np.inf
            at = int(ctp.argmin())
            if (cost := ctp.item(at)) < best[0]:
                best = cost, way.first + at, way
        return best

    def _pour(self, lot: int, ways: _Ways) -> bool:
        schedule, crumb = self.schedule, CRUMB * self.schedule.counts[lot]
        while True:
            left, job = schedule.counts[lot], schedule.jobs[lot]
            fewest, cost, day, pieces = max(crumb, 1e-3 * left), np.inf, UNPLACED, 0.0
            for way, own in ways:
                room, whole = schedule.room(way, tolerant=False), schedule.room(way) >= left
                costs, alike = self._extras.next_pieces(way, own, fewest)
                ctp = np.where(whole | (room > fewest), costs, np.inf)
                at = int(ctp.argmin())
                if ctp[at] < cost:
                    cost, day, job = ctp[at], way.first + at, way
                    pieces = (
                        left if whole[at] and alike[at] >= left - crumb else float(min(room[at], alike[at]))
                    )
            if day == UNPLACED:
                return False
            schedule.counts[lot] = pieces
            schedule.move(lot, day, job)
            if pieces == left:
                return True
            lot = schedule.add(schedule.owners[lot], [(job, left - pieces)])[0]

    def _best_push(self, lot: int, job: Job, costs: Floats, cost: float) -> tuple[float, list[_Move]]:
        """The moves that give the lot a day for less than `cost`, not yet made, and what they cost."""
        schedule, route = self.schedule, self._extras.of_route(job)
        to_beat = cost - _WORTH_MOVING * abs(cost) if cost < np.inf else cost
        costs = costs + route
        if costs[costs.argmin()] >= to_beat:
            return cost, []
        worth_trying = np.flatnonzero((costs < to_beat) & (schedule.room(job, schedule.unplanned) >= 1))
        best: list[_Move] = []
        paid = self._extras.total() + route
        for tried, at in enumerate(worth_trying[np.argsort(costs[worth_trying], kind="stable")]):
            if costs[at] >= to_beat or self.effort <= 0 or (tried >= _DAYS_TO_PUSH and to_beat < np.inf):
                break
            added = self._push(lot, job, job.first + int(at), {lot}, may_chain=True)
            if added is not None:
                added += self._spare_overtime(lot)
                total = costs[at] + self.weight * max(added, 0.0) + max(self._extras.total() - paid, 0.0)
                if total < to_beat:
                    cost = to_beat = total
                    moved = dict.fromkeys(each for each, _, _ in self._trail)
                    best = [(each, int(schedule.days[each]), schedule.jobs[each]) for each in moved]
            self._take_back(0)
        return cost, best

    def _push(self, lot: int, job: Job, day: int, staying: set[int], may_chain: bool) -> float | None:
        """Forces a lot onto a day and clears the way. Gives what that adds to the others' costs."""
        self._move(lot, day, job)
        total = 0.0
        while short := self.schedule.shortage(job.profile, day):
            blockers = self._blockers(*short, -self.schedule.free.item(short), staying)
            added = self._step_aside(blockers)
            if added is None and may_chain:
                added = self._chain(blockers, staying)
            if added is None:
                return None
            total += added
        return total

    def _spare_overtime(self, lot: int) -> float:
        """Moves others off a lot's days while that is cheaper than overtime. Gives what it costs them."""
        schedule, total = self.schedule, 0.0
        while overtime := self._extras.dearest_overtime(schedule.jobs[lot].profile, int(schedule.days[lot])):
            mark, paid = len(self._trail), self._extras.total()
            added = self._step_aside(self._blockers(*overtime, {lot}))
            if added is None or self.weight * max(added, 0.0) >= paid - self._extras.total():
                self._take_back(mark)
                break
            total += added
        return total

    def _blockers(self, row: int, day: int, short: float, staying: set[int]) -> list[tuple[int, float]]:
        """Lots that could relieve a shortage, each with the share of it that it would clear."""
        schedule = self.schedule
        lots, offsets, amounts, lasts = schedule.users(row)
        days = schedule.days[lots]
        if schedule.shop.is_group(row):
            using = days + offsets == day
        else:
            could_wait = lasts + offsets > day
            if schedule.reroutes:
                could_wait |= np.array([schedule.can_reroute(schedule.jobs[lot]) for lot in lots], dtype=bool)
            using = (days + offsets <= day) & could_wait
        in_the_way = using.nonzero()[0]
        uses = zip(*(column[in_the_way].tolist() for column in (amounts, lasts, lots, days)), strict=True)
        ranked = sorted(
            (-min(amount / short + 1e-9, 1.0), -last, lot, now) for amount, last, lot, now in uses
        )
        blockers, alike = [], set()
        for less, _, lot, now in ranked:
            job = schedule.jobs[lot]
            can_help = lot not in staying and schedule.can_move(job) and row in job.profile.totals
            if can_help and now != UNPLACED and (job, now) not in alike:
                alike.add((job, now))
                blockers.append((lot, -less))
                if len(blockers) == _LOTS_TO_TRY:
                    break
        return blockers

    def _step_aside(self, blockers: list[tuple[int, float]]) -> float | None:
        """What it gives leaves out the extra costs, which the schedule itself tells."""
        schedule, costs, best = self.schedule, self.costs, None
        for lot, share in blockers:
            if self.effort <= 0 or (best and best[0] <= 0):
                break
            self.effort -= 1
            job, day = schedule.jobs[lot], int(schedule.days[lot])
            now = costs.on(job, day) + self._extras.saved(lot)
            schedule.move(lot, UNPLACED)
            cost, to, way = self._elsewhere(job, but=day)
            schedule.move(lot, day)
            if cost < np.inf and (best is None or (cost - now) / share < best[0]):
                best = (cost - now) / share, costs.on(way, to) - costs.on(job, day), (lot, to, way)
        if best is None:
            return None
        self._move(*best[2])
        return best[1]

    def _chain(self, blockers: list[tuple[int, float]], staying: set[int]) -> float | None:
        """Pushes a blocker onto the days where it nearly fits, and those lots aside in turn."""
        schedule, mark = self.schedule, len(self._trail)
        for lot, _ in blockers[:_CHAINS_TO_TRY]:
            job, day = schedule.jobs[lot], int(schedule.days[lot])
            self._move(lot, UNPLACED, job)
            room = np.where(schedule.room(job, schedule.unplanned) >= 1, schedule.room(job), -1.0)
            room[day - job.first] = -1.0
            for at in np.lexsort((-job.days, -room))[:_CHAINS_TO_TRY]:
                if room[at] >= 0 and self.effort > 0:
                    self.effort -= 1
                    added = self._push(lot, job, job.first + int(at), staying | {lot}, may_chain=False)
                    if added is not None:
                        return added + float(self.costs.of(job)[at]) - self.costs.on(job, day)
                    self._take_back(mark + 1)
            self._take_back(mark)
        return None

    def _move(self, lot: int, day: int, way: Job) -> None:
        self._trail.append((lot, int(self.schedule.days[lot]), self.schedule.jobs[lot]))
        self.schedule.move(lot, day, way)

    def _take_back(self, mark: int) -> None:
        while len(self._trail) > mark:
            self.schedule.move(*self._trail.pop())
