"""What the policies with bid prices share: scenarios, and costs from prices."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from rmdesk.domain.arrays import Floats
from rmdesk.planning.buckets.jobs import Costs
from rmdesk.planning.buckets.schedule import Schedule
from rmdesk.planning.buckets.shop import Shop
from rmdesk.planning.demand.experience import Experience
from rmdesk.planning.demand.forecasting import Forecast
from rmdesk.planning.model.state import State
from rmdesk.planning.pricing.policy import Policy
from rmdesk.planning.pricing.scenario_program import Pricing, Scenario
from rmdesk.planning.pricing.streams import Demand
from rmdesk.planning.solver import SolverError


class PricedPolicy(Policy):
    soft_dates_slip = True
    spreads_scenarios = True
    """Whether its scenarios lie at even steps of demand, or are each drawn freely."""

    def __init__(self, shop: Shop, seed: int, threads: int) -> None:
        super().__init__(shop, seed, threads)
        self._forecast: tuple[Experience, int, Forecast] | None = None
        self._demand: tuple[Forecast, Demand] | None = None
        self._to_come: tuple[tuple[Demand, int], Floats, Floats] | None = None

    def demand_in(self, state: State) -> Demand:
        """It stays the same from one morning to the next."""
        experience, today = state.experience, self.shop.today(state)
        if self._forecast is None or self._forecast[0] is not experience or self._forecast[1] != today:
            self._forecast = experience, today, self.forecaster.forecast(experience, today)
        forecast = self._forecast[2]
        if self._demand is None or self._demand[0] is not forecast:
            self._demand = forecast, Demand(self.shop, forecast)
        return self._demand[1]

    def costs(self, state: State) -> Costs:
        return Costs(self.table(state).reshape(-1))

    def table(self, state: State) -> Floats:
        """The state's prices by resource and day, from today."""
        shop = self.shop
        if state.prices is None:
            return np.zeros((len(shop.priced), shop.days))
        return state.prices.window(shop.today(state) - shop.calendar.day(state.prices.first), shop.days)

    def rates(self, state: State) -> Floats:
        return self.demand_in(state).rates(
            self.shop.today(state), min(self.shop.horizon + (not state.opened), self.shop.days)
        )

    def to_come(self, state: State) -> tuple[Floats, Floats]:
        """For each resource, what the orders within the horizon want of it, and how many of them do."""
        demand = self.demand_in(state)
        if self._to_come is None or self._to_come[0] != (demand, self.shop.today(state)):
            orders = self.rates(state).sum(axis=1)
            wanted, takers = (orders * demand.lots) @ demand.totals, orders @ (demand.totals > 0)
            self._to_come = (demand, self.shop.today(state)), wanted, takers
        return self._to_come[1:]

    def scenarios(self, state: State, pricing: Pricing, numbers: Iterable[int]) -> list[Scenario]:
        """Solves scenarios side by side. Those that fail are left out: a failure is not a price of zero."""
        key = self.seed % 2**64, self.shop.today(state) + 1, state.tally.pricings_today
        randoms = [np.random.default_rng([*key, number]) for number in numbers]
        orders = self.scenario_orders(state, pricing.rates, randoms)
        with ThreadPoolExecutor(self.threads) as pool:
            solved = (pool.map if self.threads > 1 else map)(pricing.solve, orders, randoms)
            usable = [scenario for scenario in solved if scenario]
        if not usable and state.prices is None:
            raise SolverError("No prices could be worked out from the forecast, so no order was answered.")
        return usable

    def scenario_orders(
        self, state: State, rates: Floats, randoms: list[np.random.Generator]
    ) -> list[Floats]:
        """Each scenario's orders by stream and day, less those that have come today already."""
        demand, came = self.demand_in(state), state.tally.answered_today
        if not self.spreads_scenarios:
            return [demand.draw(rates, random, came) for random in randoms]
        return list(demand.spread_out(rates, randoms[0], len(randoms), came)) if randoms else []

    def within_reach(self, demand: Demand, rates: Floats, schedule: Schedule) -> NDArray[np.bool_]:
        """The hours that some future order could take, and the parts that cannot be bought in time."""
        shop = self.shop
        soonest = np.full(len(shop.resources), shop.days)
        ways = [
            (stream, way.number)
            for stream in np.flatnonzero(rates.any(axis=1)).tolist()
            for way in demand.profiles[stream].ways
        ]
        streams, profiles = np.array(ways, dtype=np.intp).reshape(-1, 2).T
        way, cells, _ = shop.catalogue.entries(profiles)
        rows, offsets = np.divmod(cells, shop.days)
        np.minimum.at(soonest, rows, offsets + (rates > 0).argmax(axis=1)[streams[way]] + 1)
        soonest[len(shop.groups) :] = 0
        return (np.arange(shop.days) >= soonest[:, None]) & (schedule.free < np.inf)

    def seen_share(self, demand: Demand, today: int, days: int, wanted: Floats) -> Floats:
        """The share of what is wanted on each day that comes from orders within the horizon."""
        seen = np.divide(demand.pressure(today, days), wanted, out=np.ones_like(wanted), where=wanted > 0)
        return np.where(seen > 1 - 1e-6, 1.0, seen)

    def past_the_edge(self, prices: Floats, seen: Floats, wanted: Floats) -> Floats:
        """Where demand comes from beyond the horizon, days cost what the last ones inside it cost."""
        inside = slice(self.shop.horizon // 2 + 1, self.shop.horizon + 1)
        if (seen == 1).all() or not prices[:, inside].size:
            return prices
        usual = wanted[:, inside].mean(axis=1, keepdims=True)
        goes_on = np.minimum(np.divide(wanted, usual, out=np.zeros_like(wanted), where=usual > 0), 1.0)
        blended: Floats = seen * prices + (1 - seen) * goes_on * prices[:, inside].mean(axis=1, keepdims=True)
        return blended
