"""What the policies with bid prices share: scenarios, and costs from prices."""

from __future__ import annotations

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from rmdesk.planning.board import today_of
from rmdesk.planning.demand import Demand
from rmdesk.planning.jobs import Costs
from rmdesk.planning.policies.baselines import Policy
from rmdesk.planning.pricing import Pricing, Scenario
from rmdesk.planning.shop import Shop
from rmdesk.planning.solver import SolverError
from rmdesk.planning.solver.program import Floats
from rmdesk.planning.state import State


class PricedPolicy(Policy):
    soft_dates_slip = True

    def __init__(self, shop: Shop, seed: int) -> None:
        super().__init__(shop, seed)
        self.demand = Demand(shop)

    def costs(self, state: State) -> Costs:
        return Costs(self.table(state).reshape(-1))

    def table(self, state: State) -> Floats:
        """The state's prices by resource and day, from today."""
        shop = self.shop
        if state.prices is None:
            return np.zeros((len(shop.resources), shop.days))
        return state.prices.window(today_of(shop, state) - shop.calendar.day(state.prices.first), shop.days)

    def rates(self, state: State) -> Floats:
        return self.demand.rates(
            today_of(self.shop, state), min(self.shop.horizon + (not state.opened), self.shop.days)
        )

    def scenarios(self, state: State, pricing: Pricing, numbers: Iterable[int]) -> list[Scenario]:
        """Solves scenarios side by side. Those that fail are left out: a failure is not a price of zero."""
        tally, day = state.tally, today_of(self.shop, state) + 1

        def solved(number: int) -> Scenario | None:
            random = np.random.default_rng([self.seed % 2**64, day, tally.pricings_today, number])
            orders = self.demand.draw(pricing.rates, random)
            today = orders[:, 0].sum()
            orders[:, 0] *= max(today - tally.answered_today, 0) / max(today, 1)
            return pricing.solve(orders, random)

        with ThreadPoolExecutor(os.cpu_count()) as threads:
            found = [scenario for scenario in threads.map(solved, numbers) if scenario]
        if not found and state.prices is None:
            raise SolverError("No prices could be worked out from the forecast, so no order was answered.")
        return found
