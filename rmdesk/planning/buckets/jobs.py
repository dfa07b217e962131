"""A lot that is still to be released, and what each release day would cost it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rmdesk.domain.arrays import Floats
from rmdesk.planning.buckets.catalogue import runs
from rmdesk.planning.buckets.shop import LoadProfile, Shop

RELUCTANCE = 0.01
"""Breaks ties for the usual way, as a share of a day's holding or of the cost of overtime."""

NEXT_TO_NOTHING = 2.0**-200
"""Money that counts beside zero, but beside no other amount in any currency."""


class Job(NamedTuple):
    """All days are release days. Lots with equal jobs are alike to every planner.

    It may be released from `first` to `last`. Before `on_time` each day costs `holding`, and after
    `late_after` each costs `lateness`. `promised` is the last release that keeps its promise,
    and `weight` how much that promise counts. `at_stake` is what it loses if it slips from `last`.
    One that `expires` must not pass `last`, since its stock would not keep.
    """

    profile: LoadProfile
    first: int
    last: int
    on_time: int
    late_after: int
    promised: int
    holding: float
    lateness: float
    weight: float = 1.0
    at_stake: float = 0.0
    expires: bool = False

    @property
    def days(self) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
        return np.arange(self.first, self.last + 1)

    def no_later_than(self, day: int) -> Job:
        """The job of a lot on this day that may move, but not become late or later."""
        return self._replace(last=min(self.last, max(self.promised, day)))

    def before_expiry(self, day: int) -> Job:
        """The job of a lot whose stock is good only for a release by this day."""
        return (
            self._replace(last=day, promised=min(self.promised, day), expires=True)
            if day <= self.last
            else self
        )

    def by(self, way: LoadProfile) -> Job:
        """The same lot by another route. Its ready days stay, so its release days move."""
        if way is self.profile:
            return self
        sooner = way.lead - self.profile.lead
        return self._replace(
            profile=way,
            last=self.last - sooner,
            on_time=self.on_time - sooner,
            late_after=self.late_after - sooner,
            promised=self.promised - sooner,
        )


class Costs:
    """Holding, lateness and the priced use of hours and parts. `prices` has one for each cell.

    `slip` is the chance that a lot ends a day later than planned.
    """

    def __init__(self, prices: Floats | None = None, slip: float = 0.0) -> None:
        self.prices, self.slip = prices, slip
        self._known: dict[Job, Floats] = {}
        self._ranked: dict[Job, list[int]] = {}

    def of(self, job: Job) -> Floats:
        """The cost of each day from the job's first to its last."""
        if (costs := self._known.get(job)) is None:
            costs = self._known[job] = self._work_out(job)
        return costs

    def on(self, job: Job, day: int) -> float:
        return self.of(job).item(day - job.first)

    def ranked(self, job: Job) -> list[int]:
        """The job's days, the cheapest first."""
        if (days := self._ranked.get(job)) is None:
            days = self._ranked[job] = (self.of(job).argsort(kind="stable") + job.first).tolist()
        return days

    def least(self, job: Job) -> float:
        costs = self.of(job)
        return costs.item(costs.argmin())

    def per_money(self, shop: Shop) -> float:
        """What a unit of money that is spent on another route or on overtime counts for."""
        return 1.0

    def reluctance(self, job: Job) -> float:
        """What another route must save before it is taken, even if it is free."""
        return RELUCTANCE * job.holding + 1e-9 * job.lateness + NEXT_TO_NOTHING

    def _work_out(self, job: Job) -> Floats:
        days = np.arange(job.first, job.last + 1, dtype=float)
        costs: Floats = job.holding * np.maximum(job.on_time - days - self.slip, 0.0)
        if job.last + self.slip > job.late_after:
            costs += job.lateness * np.maximum(days + self.slip - job.late_after, 0.0)
        if self.slip:
            costs[-1:] += self.slip * job.at_stake
        if self.prices is not None:
            priced = runs(self.prices, job.profile.cells, job.first, job.last + 1)
            priced *= job.profile.amounts[:, None]
            costs += np.add.reduce(priced)
        return costs


class Haste(Costs):
    """Earlier is better, whatever holding costs. But no extra cost is paid only to be early."""

    def per_money(self, shop: Shop) -> float:
        return 1e4 / (shop.least_extra_cost or 1.0)

    def reluctance(self, job: Job) -> float:
        return 1e-5

    def _work_out(self, job: Job) -> Floats:
        return (job.days + (job.profile.lead - job.profile.ways[0].lead)).astype(float)


class BrokenPromises(Costs):
    """Days after the promised date, with a charge for breaking it at all."""

    BREAK = 5.0

    def _work_out(self, job: Job) -> Floats:
        late = job.days - job.promised
        return np.where(late > 0, job.weight * (late + self.BREAK), 0.0)
