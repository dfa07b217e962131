"""The ways to make a new line, and what each would cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmdesk.planning.buckets.capable_to_promise import CapableToPromise
from rmdesk.planning.buckets.extras import Extras
from rmdesk.planning.buckets.jobs import Costs, Job
from rmdesk.planning.buckets.moves import Mover
from rmdesk.planning.buckets.schedule import Schedule
from rmdesk.planning.model.options import Option, Surcharge
from rmdesk.planning.shops.fixed.detours import detours

_PUSH_EFFORT = 40
_CLOSE = 1e-3
_ROUNDS = 3
_SETTLED = 0.05
_TIGHTER_DEADLINES = (0, 2, 5, 10, 20, 40)


@dataclass(frozen=True, eq=False, kw_only=True)
class PlannedOption(Option):
    """An option, with the whole `plan` that holds it."""

    plan: Schedule


class OptionSearch:
    """Collects options for a line that can be quoted from day `first` to day `last`.

    What it costs to move accepted lots counts by `weight`.
    """

    def __init__(
        self, ctp: CapableToPromise, first: int, last: int, weight: float, surcharge: Surcharge | None
    ) -> None:
        self.ctp, self.first, self.last = ctp, first, last
        self._weight, self._surcharge = weight, surcharge
        self._shop = ctp.schedule.shop
        self._due = self._shop.calendar.day(ctp.line.due) - ctp.schedule.today
        self._terms = self._shop.plant.terms_of(ctp.line)
        self._costs = Costs(ctp.costs.prices, ctp.costs.slip)
        self.options: list[PlannedOption] = []
        self._known_at_first = 0

    def begin_with(self, plans: Iterable[Schedule]) -> None:
        """Takes the plans that were found with no regard to the margin, the soonest first."""
        self._known_at_first = len([self.add(plan) for plan in plans])

    def pays(self, margin: float) -> bool:
        """Whether a margin reaches `break_even`, which is worked out only if the answer is not plain."""
        if margin <= 0 or margin >= self.options[0].break_even:
            return margin > 0
        return margin >= self._floor(self.last, 0.0) * (1 - 1e-6) and margin >= self.break_even * (1 - 1e-9)

    @cached_property
    def break_even(self) -> float:
        """The least margin that pays for an option. It is searched apart, so the line's own plays no part."""
        apart = copy(self)
        apart.options = self.options[: self._known_at_first]
        least = apart._search_break_even()
        self.options += apart.options[self._known_at_first :]
        return least

    def _search_break_even(self) -> float:
        if self._least_margin() == np.inf:
            # At so high a margin, only holding and lateness matter.
            self.search(2.0**20 * (self.options[0].outlay or self.ctp.usual_amount))
        margin = min(self._floor(self.first, 0.0), self._least_margin())
        for _ in range(_ROUNDS):
            if not 0 < self._least_margin() < np.inf:
                break
            self.search(margin)
            if abs(self._least_margin() - margin) <= _SETTLED * margin:
                break
            margin = self._least_margin()
        return self._least_margin()

    def best(self, margin: float) -> PlannedOption:
        # Of equal orders with soft dates, the one that was quoted first keeps its day.
        reluctance = 0.0 if self._shop.firm else _CLOSE
        return max(
            self.options,
            key=lambda option: (option.gain(margin) - reluctance * option.moving, -option.quoted),
        )

    def soonest(self, margin: float) -> PlannedOption:
        """The best of the options with the first date that can be quoted."""
        day = max(self.first, min(option.quoted for option in self.options))
        self._search_until(day, abs(margin))
        return max(
            (option for option in self.options if option.quoted <= day),
            key=lambda option: option.gain(margin),
        )

    def search(self, margin: float) -> None:
        """Adds the options that are best for this margin."""
        loose = self._search_until(self.last, margin)
        if loose and self._shop.firm and len(self.ctp.lots_in(loose.plan)) > 1:
            # All lots pay the lateness of the last one, so a tighter date may pay.
            soonest = min(option.quoted for option in self.options)
            for deadline in (soonest + days for days in _TIGHTER_DEADLINES):
                if deadline < loose.quoted:
                    self._search_until(deadline, margin)

    def add(self, plan: Schedule) -> PlannedOption:
        ctp, shop = self.ctp, self._shop
        lots = ctp.lots_in(plan)
        ready = plan.ready(lots)
        quoted = max(ready, self.first) if shop.firm else ready
        loss, taken, priced = 0.0, dict[int, tuple[float, int, int]](), dict[int, float]()
        penalty = 0.0
        for lot in lots:
            profile, day, count = plan.jobs[lot].profile, int(plan.days[lot]), plan.counts[lot]
            end = day + profile.lead + self._costs.slip
            early = shop.plant.settings.wanted_on(self._due, quoted) - end
            late = (max(quoted, end) if shop.firm else end) - self._due
            rate = self._terms.holding_rate * max(early, 0) + self._terms.lateness_rate * max(late, 0)
            # One that slips past the plan's end earns nothing.
            rate += self._costs.slip * (plan.today + day + profile.lead == shop.end)
            loss += rate * profile.quantity * count / ctp.line.quantity
            penalty += self._terms.late_cost * max(late, 0) * profile.quantity * count / ctp.line.quantity
            for cell, amount in zip(
                (profile.cells + day).tolist(), (profile.amounts * count).tolist(), strict=True
            ):
                row, when = divmod(cell, shop.days)
                so_far, begin, end = taken.get(row, (0.0, when, when))
                taken[row] = so_far + amount, min(begin, when), max(end, when)
                price = 0.0 if self._costs.prices is None else float(self._costs.prices[cell])
                priced[row] = priced.get(row, 0.0) + amount * price
        extra = detours(ctp.schedule, plan, lots, self._costs.prices)
        for row in extra.unpriced.keys() & priced.keys():
            priced[row] = max(priced[row] - extra.unpriced[row], 0.0)
        surcharge = 0.0
        if self._surcharge and taken:
            row, surcharge = self._surcharge(taken)
            priced[row] += surcharge
        self.options.append(
            PlannedOption(
                quantity=ctp.line.quantity,
                ready=ready,
                quoted=quoted,
                loss=loss,
                penalty=penalty,
                taken=taken,
                priced=priced,
                moving=self._moving(plan),
                detours=extra,
                plan=plan,
                surcharge=surcharge,
            )
        )
        return self.options[-1]

    def gains(self, margin: float, days: range, best: PlannedOption) -> list[float]:
        """The best net gain that is known with each of these days as the quoted one, up to that of `best`."""
        quoted, lateness = np.array(days), self._terms.lateness(margin)
        late = np.maximum(quoted - self._due, 0)
        gains = np.full(len(days), -np.inf)
        for option in self.options:
            gain = option.gain(margin) - lateness * (late - max(option.quoted - self._due, 0))
            gains = np.where(quoted >= option.quoted, np.maximum(gains, gain), gains)
        if len(self.ctp.lots) == 1:
            job, count = self.ctp.jobs(days[-1], abs(margin))[0], self.ctp.lots[0][1]
            schedule = self.ctp.schedule
            for way in schedule.ways(job):
                costs = Extras(schedule, self._costs).added(way, self._costs.of(way), count)
                beside = (
                    margin - best.surcharge - count * np.where(schedule.room(way) >= count, costs, np.inf)
                )
                at = quoted - way.profile.lead - way.first
                # A date that was promised before can lie past the plan's end.
                known = (at >= 0) & (at < len(beside))
                gains[known] = np.maximum(gains[known], beside[at[known]])
        capped: list[float] = np.minimum(gains, best.gain(margin)).tolist()
        return capped

    def _moving(self, plan: Schedule) -> float:
        before, costs = self.ctp.schedule, self.ctp.costs
        if not self._weight:
            return 0.0
        moved = plan.changed(before)
        pieces = [lot for lot in plan.placed(len(before.days)) if plan.owners[lot] != self.ctp.line.key]
        return max(plan.cost(moved + pieces, costs) - before.cost(moved, costs), 0.0)

    def _search_until(self, deadline: int, margin: float) -> PlannedOption | None:
        """The cheapest plan that is ready by a day, unless one that is known must be as good."""
        known = min(margin - option.gain(margin) for option in self.options if option.ready <= deadline)
        floor = self._floor(deadline, margin) + _CLOSE * self._terms.holding_rate * margin
        if known <= floor * (1 + _CLOSE):
            return None
        trial, lots = self.ctp.with_line(deadline, margin)
        placed = Mover(trial, self.ctp.costs, _PUSH_EFFORT, self._weight).place_all(lots, self._costs)
        option = self.add(trial) if placed else None
        if self._shop.split and (
            not option or margin - option.gain(margin) - option.surcharge > floor * (1 + _CLOSE)
        ):
            replanning = self.ctp.replanning(*self.ctp.with_line(deadline, margin), self._weight or _CLOSE)
            if plan := replanning.by_fractions()[0]:
                option = self.add(plan)
        return option

    def _floor(self, deadline: int, margin: float) -> float:
        """What the line would cost if every lot had its cheapest day, of those that released work leaves."""
        schedule, floor = self.ctp.schedule, 0.0
        counts = (count for _, count in self.ctp.lots)
        for (job, count), times in Counter(zip(self.ctp.jobs(deadline, margin), counts, strict=True)).items():
            floor += (
                count * times * min((self._least(way, count) for way in schedule.ways(job)), default=np.inf)
            )
        return floor

    def _least(self, job: Job, count: float) -> float:
        schedule = self.ctp.schedule
        usable = schedule.room(job, schedule.unplanned) >= (_CLOSE * count if self._shop.split else 1)
        return float(self._costs.of(job).min(where=usable, initial=np.inf)) + job.profile.extra_cost

    def _least_margin(self) -> float:
        return min(option.break_even for option in self.options)
