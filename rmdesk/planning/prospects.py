"""What future orders would earn on a plant, in scenarios that are the same for every variant of it."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from scipy.special import stdtrit

from rmdesk.domain.plant import Plant
from rmdesk.planning.board import today_of
from rmdesk.planning.desk import Desk
from rmdesk.planning.policies.dynamic import Dynamic
from rmdesk.planning.pricing import Pricing
from rmdesk.planning.solver import SolverError
from rmdesk.planning.solver.program import Floats
from rmdesk.planning.state import State

_COLUMNS = 6000
"""Of one scenario. Prices get by with fewer, but a small gain can hang on a day that was not on offer."""
_FEWEST_DAYS = 10
_ALL_COLUMNS = 120_000
_LARGE_COLUMN = 2.5
_FEWEST_SCENARIOS, _MOST_SCENARIOS = 4, 40
_STREAM = 2**32
"""Sets these draws apart from those that prices come from, which would flatter the prices."""


class Estimate(NamedTuple):
    """The `mean` of some scenarios. That of all is within `give_or_take` of it, 19 times in 20."""

    mean: float
    give_or_take: float


def estimate_of(values: Floats) -> Estimate:
    if len(values) < 2:
        return Estimate(float(values.sum()), 0.0)
    error = values.std(ddof=1) / np.sqrt(len(values))
    return Estimate(float(values.mean()), float(stdtrit(len(values) - 1, 0.975) * error))


class Prospects:
    """For a fixed shop. `prices` are its bid prices by resource and day, whatever the project's policy.

    Each scenario's best orders are picked as for prices: all known beforehand, and in fractions.
    """

    def __init__(self, desk: Desk, state: State) -> None:
        self._seed, self._threads, self._shop = desk.policy.seed, desk.policy.threads, desk.shop
        own, policy = self._priced_desk(desk.shop.plant)
        if not isinstance(desk.policy, Dynamic):
            state = replace(state, prices=None, outlook=None)
        self.demand, rates = policy.demand_in(state), policy.rates(state)
        self.prices = policy.table(own.priced(state))
        kinds = max(round(float(-np.expm1(-rates).sum())) + len(state.book), 1)
        self._days_per_kind = max(_COLUMNS // kinds, _FEWEST_DAYS)
        self.has_demand, self.scenarios = bool(rates.any()), _MOST_SCENARIOS
        if self.has_demand:
            pricing = self._pricing(own, policy, state)
            each = pricing.columns * (_LARGE_COLUMN if pricing.is_large else 1)
            self.scenarios = int(np.clip(_ALL_COLUMNS // each, _FEWEST_SCENARIOS, _MOST_SCENARIOS))

    def earnings(self, plant: Plant, state: State, on_scenario: Callable[[], None]) -> Floats | None:
        """For each scenario, or None if no order is expected. The book must fit this plant.

        What it costs or saves to move the book's lots for those orders counts too.
        """
        desk, policy = self._priced_desk(plant)
        if not policy.rates(state).any():
            return None
        pricing, today = self._pricing(desk, policy, state), today_of(desk.shop, state)

        def solve(number: int) -> float:
            key = self._seed % 2**64, today + 1, _STREAM, number
            of_orders, of_days, of_book = (np.random.default_rng([*key, part]) for part in range(3))
            orders = pricing.demand.draw(pricing.rates, of_orders)
            coming = orders[:, 0].sum()
            orders[:, 0] *= max(coming - state.tally.answered_today, 0) / max(coming, 1)
            if scenario := pricing.solve(orders, of_days, of_book):
                return scenario.gain
            raise SolverError("What later orders would earn could not be worked out.")

        pool, found = ThreadPoolExecutor(self._threads), []
        try:
            for gain in pool.map(solve, range(self.scenarios)):
                found.append(gain)
                on_scenario()
        finally:
            pool.shutdown(cancel_futures=True)
        return np.array(found)

    def _priced_desk(self, plant: Plant) -> tuple[Desk, Dynamic]:
        desk = Desk(plant, Dynamic, self._seed, explains=False, threads=self._threads)
        return desk, cast(Dynamic, desk.policy)

    def _pricing(self, desk: Desk, policy: Dynamic, state: State) -> Pricing:
        """The same prices guide every variant, so that each offers future orders the same days."""
        shop, days = desk.shop, min(desk.shop.days, self._shop.days)
        guide = np.zeros((len(shop.resources), shop.days))
        for resource, row in shop.row.items():
            if resource in self._shop.row:
                guide[row, :days] = self.prices[self._shop.row[resource], :days]
        demand, schedule = policy.demand_in(state), desk.board.schedule(state)
        wanted = demand.pressure(schedule.today, shop.days)
        seen = policy.seen_share(demand, schedule.today, policy.rates(state).shape[1], wanted)
        return policy.pricing(state, schedule, guide, seen, self._days_per_kind)
