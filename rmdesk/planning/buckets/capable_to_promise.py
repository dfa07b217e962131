"""Whether a new line can be ready by a day, with every accepted one still kept."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rmdesk.domain.arrays import Floats
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.routing.editions import period_of
from rmdesk.planning.buckets.jobs import Costs, Haste, Job
from rmdesk.planning.buckets.moves import Mover
from rmdesk.planning.buckets.plan_builder import job_of
from rmdesk.planning.buckets.replanning import Replanning, holds_all, within_budget
from rmdesk.planning.buckets.schedule import UNPLACED, Schedule
from rmdesk.planning.buckets.shop import LoadProfile

_PUSH_EFFORT = 60
_PUSH_EFFORT_PER_LOT = 6
_SPLIT_COLUMNS = 6000
_WHOLE_COLUMNS = 700
_HASTY_COLUMNS = 200
_SEARCH_EFFORT = 0.02


class CapableToPromise:
    """Every plan that it gives is whole and fits. Where it gives none, there may still be one.

    It tries the line beside the plan, then moves a few lots, then asks the solver, each with a
    bounded effort. Nothing here depends on the line's margin. Days are ready days.

    It turns to other routes and overtime where the usual way fails. With a `route`, the line keeps to
    that, and the schedule is taken as it is.
    """

    def __init__(
        self, schedule: Schedule, line: OrderLine, costs: Costs, not_before: int = 0, route: str | None = None
    ) -> None:
        self.schedule = schedule.with_other_ways() if route is None else schedule
        self.line, self.costs, self.route = line, costs, route
        self._usual = (
            None if self.schedule is schedule else CapableToPromise(schedule, line, costs, not_before, "")
        )
        first = schedule.today + max(schedule.first, not_before)
        first = max(first, period_of(schedule.shop.plant, line, None, first).first)
        self.first, self.lots = first - schedule.today, schedule.shop.lots(line, route or "", first)
        self.soonest = self.first + max(
            min(way.lead for way in self._ways(profile)) for profile in dict(self.lots)
        )
        self.latest = schedule.shop.last_ready(schedule.today)
        self._columns = _SPLIT_COLUMNS if schedule.shop.split else _WHOLE_COLUMNS
        self._allowed: dict[int, NDArray[np.bool_]] | None = None

    def with_line(self, deadline: int, margin: float = 0.0) -> tuple[Schedule, range]:
        """A copy of the schedule with the line's lots added but not placed, and their numbers."""
        trial = self.schedule.copy()
        jobs = self.jobs(deadline, margin)
        return trial, trial.add(self.line.key, zip(jobs, (count for _, count in self.lots), strict=True))

    def jobs(self, deadline: int, margin: float) -> list[Job]:
        shop, today, line = self.schedule.shop, self.schedule.today, self.line
        due = shop.calendar.day(line.due) - today
        jobs = {
            profile: job_of(shop, today, self.first, line, profile, due, deadline, margin)
            for profile in dict(self.lots)
        }
        return [jobs[profile] for profile, _ in self.lots]

    def lots_in(self, plan: Schedule) -> list[int]:
        return [lot for lot in plan.placed(len(self.schedule.jobs)) if plan.owners[lot] == self.line.key]

    def ready_in(self, plan: Schedule) -> int:
        return plan.ready(self.lots_in(plan))

    def allowed(self) -> dict[int, NDArray[np.bool_]]:
        """For each resource, the days by which it has enough in all. No plan is ready on any other."""
        if self._allowed is None:
            schedule, days = self.schedule, np.arange(self.soonest, self.latest + 1)
            needs: dict[int, Counter[int]] = {}
            for (profile, count), times in Counter(self.lots).items():
                for cell, amount in zip(profile.cells.tolist(), profile.amounts * count * times, strict=True):
                    row, offset = divmod(cell, schedule.shop.days)
                    needs.setdefault(row, Counter())[offset - profile.lead] += amount
            self._allowed = {}
            for row, by_day in needs.items() if len(days) else ():
                if schedule.reroutes and self._could_be_spared(row):
                    continue
                offsets = np.array(sorted(by_day))
                needed = np.cumsum([by_day[offset] for offset in offsets]) * (1 - 1e-9)
                there = schedule.ceiling(row)[offsets[:, None] + days] + schedule.tolerance[row] * len(
                    self.lots
                )
                self._allowed[row] = np.zeros(schedule.shop.days, dtype=bool)
                self._allowed[row][days] = (there >= needed[:, None]).all(axis=0)
        return self._allowed

    def bound(self) -> int:
        """No plan has the line ready before this day."""
        firsts = (int(days.argmax()) if days.any() else self.latest + 1 for days in self.allowed().values())
        return max([self.soonest, *firsts])

    def first_plan(self, low: int, high: int, thorough: bool = True) -> Schedule | None:
        """A plan that is ready by the first possible day from `low` to `high`.

        Unless it is `thorough`, it asks the solver only if that can move every lot, and for whole numbers
        only on a small book.
        """
        return next(iter(self.first_plans(low, high, thorough)), None)

    def first_plans(self, low: int, high: int, thorough: bool = True) -> list[Schedule]:
        """The `first_plan`, and after it the first by the usual way, if that is a later one."""
        usual = self._usual.first_plan(low, high, thorough) if self._usual else None
        if usual is None:
            return [plan] if (plan := self._search(low, high, thorough)) else []
        ready = self.ready_in(usual)
        sooner = self._search(low, ready - 1, thorough) if ready > low else None
        return [plan.with_other_ways() for plan in (sooner, usual) if plan]

    def fits_as_usual(self, deadline: int) -> bool:
        """Whether it could be ready by a day with no other route and no more overtime."""
        return (self._usual or self).first_plan(deadline, deadline, thorough=False) is not None

    @cached_property
    def usual_amount(self) -> float:
        """Some money of the size that the plan weighs, for a search that has no margin to go by."""
        schedule, prices = self.schedule, self.costs.prices
        amounts = [schedule.shop.least_extra_cost, 0.0 if prices is None else float(prices.max(initial=0.0))]
        return max(*amounts, *(job.holding + job.lateness for job in schedule.jobs)) or 1.0

    @cached_property
    def needs(self) -> dict[int, float]:
        """All that the line takes of each resource."""
        needs: dict[int, float] = defaultdict(float)
        for profile, count in self.lots:
            for row, total in profile.totals.items():
                needs[row] += total * count
        return needs

    def _ways(self, profile: LoadProfile) -> list[LoadProfile]:
        return profile.ways if self.schedule.reroutes else [profile]

    def _could_be_spared(self, row: int) -> bool:
        """Whether the line, or another that takes of a resource, has several routes."""
        schedule = self.schedule
        users = (schedule.jobs[lot] for lot in schedule.users(row)[0])
        return len(self.lots[0][0].ways) > 1 or any(map(schedule.can_reroute, users))

    def _search(self, low: int, high: int, thorough: bool) -> Schedule | None:
        high = min(high, self.latest)
        if high < self.soonest:
            return None
        best = self.beside(high)
        if best and self.ready_in(best) <= low:
            return best
        low = max(low, self.bound())
        attempt = self._by_solver if self.schedule.shop.split else self._by_pushing
        begin, end, deadline = low, self.ready_in(best) - 1 if best else high, low
        while begin <= end:
            if plan := attempt(deadline):
                best, end = plan, self.ready_in(plan) - 1
            else:
                begin = deadline + 1
            deadline = (begin + end) // 2 if best else end
        if not self.schedule.shop.split:
            while (deadline := self.ready_in(best) - 1 if best else high) >= low:
                if not (plan := self._by_solver(deadline, thorough)):
                    break
                best = plan
        return best

    def beside(self, deadline: int) -> Schedule | None:
        """The line as early as it goes without moving anything."""
        trial, lots = self.with_line(deadline)
        return trial if Mover(trial, haste := Haste()).place_all(lots, haste) else None

    def replanning(self, trial: Schedule, lots: range, weight: float) -> Replanning:
        """The line's lots with the accepted ones that are most in their way."""
        schedule, job = self.schedule, trial.jobs[lots[0]]
        distance = np.abs(schedule.days - job.last) + 2 * schedule.shop.days
        for way in map(job.by, self._ways(job.profile)):
            for row, offset in zip(*np.divmod(way.profile.cells, schedule.shop.days), strict=True):
                users, offsets, _, _ = schedule.users(row)
                before = way.last + offset - schedule.days[users] - offsets
                distance[users] = np.minimum(distance[users], np.where(before >= 0, before, -4 * before))
        placed = np.flatnonzero(schedule.days != UNPLACED)
        nearest = placed[np.argsort(distance[placed], kind="stable")].tolist()
        chosen = within_budget(schedule, nearest, self._columns)
        return Replanning(trial, [*sorted(chosen), *lots], self.costs, weight)

    def _by_pushing(self, deadline: int) -> Schedule | None:
        """Lots take the free days first, and then push from the deadline back."""
        trial, lots = self.with_line(deadline)
        mover = Mover(trial, self.costs, _PUSH_EFFORT + _PUSH_EFFORT_PER_LOT * len(lots), weight=0.0)
        # The mover adds other ways' money to these days.
        a_day = trial.shop.least_extra_cost or (self.usual_amount if trial.reroutes else 1.0)

        def costs(job: Job) -> Floats:
            days: Floats = np.where(trial.room(job) >= 1, job.days, 2 * job.last + 1 - job.days).astype(float)
            return days * a_day

        return trial if all(mover.place(lot, costs) for lot in lots) else None

    def _by_solver(self, deadline: int, thorough: bool = True) -> Schedule | None:
        if not (thorough or holds_all(self.schedule, self._columns)):
            return None
        replanning = self.replanning(*self.with_line(deadline), weight=1.0)
        plan, worth_searching = replanning.by_fractions()
        worth_searching &= thorough or holds_all(self.schedule, _HASTY_COLUMNS)
        return plan or (replanning.by_search(_SEARCH_EFFORT) if worth_searching else None)
