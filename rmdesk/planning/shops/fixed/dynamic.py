"""Our policy: new prices every day, on what future orders can really use."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rmdesk.domain.arrays import Floats
from rmdesk.domain.prices import shifted
from rmdesk.planning.buckets.jobs import Costs
from rmdesk.planning.buckets.schedule import Schedule
from rmdesk.planning.model.options import Surcharge
from rmdesk.planning.model.state import Plan, State
from rmdesk.planning.pricing.price_curve import PriceCurve, curve_steps_of
from rmdesk.planning.pricing.priced_policy import PricedPolicy
from rmdesk.planning.pricing.scenario_program import Pricing, Scenario
from rmdesk.planning.pricing.streams import Demand
from rmdesk.planning.shops.fixed.pace import PRICINGS, is_due

_SCENARIOS = 16
_SCRAP = 0.35
"""What a day of a group leaves unused, as a share of a usual piece of a lot."""
_COLUMNS_PER_PRICING = 24_000
_ROUGH, _FRESH = 0.5, 3.0
"""The multiples of those columns for prices from scratch: in the first round, and in the next."""
_PUNCTUAL_LOTS = 10
"""Counted with those that have ended, so that one late lot among few moves no other."""
_LEAST_RENEWAL = 0.25
_WORK_BETWEEN_PRICINGS = 0.12
"""As a share of the plant's hours in the days of leeway that its orders have."""


@dataclass(frozen=True, eq=False)
class CurvePlan(Plan):
    """The steps of the price curve, and the accepted `hours` after which prices are renewed within a day."""

    curve_steps: Floats
    hours: Floats


class Dynamic(PricedPolicy):
    """Prices each morning, and again within a day once it has taken much."""

    is_dynamic, weight_of_moves = True, 1.0
    _curve: tuple[tuple[Plan, int], PriceCurve] | None = None

    def morning_prices(self, state: State, schedule: Schedule) -> State:
        if state.prices is not None:
            demand = self.demand_in(state)
            if not isinstance(state.plan, CurvePlan) or is_due(schedule, PRICINGS, demand.mean_leeway()):
                return self.new_prices(state, schedule)
            reach = self.within_reach(demand, self.rates(state), schedule)
            return self.with_prices(state, self.table(state) * reach)
        # The days on offer follow the last prices, so the very first ones need a rough round and two more.
        for _ in range(2):
            state = replace(self.new_prices(state, schedule), plan=None)
        last = self.new_prices(state, schedule)
        return self.with_prices(last, (self.table(state) + self.table(last)) / 2)

    def wants_new_prices(self, state: State) -> bool:
        return isinstance(state.plan, CurvePlan) and bool(
            state.tally.hours_since_pricing > state.plan.hours[0]
        )

    def new_prices(self, state: State, schedule: Schedule) -> State:
        shop, rates, last_prices = self.shop, self.rates(state), self.table(state)
        if not rates.any():
            return replace(self.with_prices(state, last_prices * 0), plan=None)
        demand = self.demand_in(state)
        wanted = demand.pressure(schedule.today, shop.days)
        seen = self.seen_share(demand, schedule.today, rates.shape[1], wanted)
        pricing = self.pricing(state, schedule, last_prices, seen)
        scenarios = self.scenarios(state, pricing, range(self._scenario_count(pricing, state)))
        tally = replace(state.tally, pricings_today=state.tally.pricings_today + 1, hours_since_pricing=0.0)
        if not scenarios:
            return replace(state, tally=tally)
        prices = self.past_the_edge(self.mean_prices(scenarios), seen, wanted)
        curve_steps = np.mean([curve_steps_of(scenario, pricing) for scenario in scenarios], axis=0)
        if isinstance(state.plan, CurvePlan):
            kept = 1 - max(len(scenarios) / _SCENARIOS, _LEAST_RENEWAL)
            last_steps = shifted(state.plan.curve_steps, self._days_ago(state), curve_steps.shape[1])
            prices += kept * (last_prices - prices)
            curve_steps += kept * (last_steps - curve_steps)
        prices *= self.within_reach(demand, rates, schedule)
        hours = np.array([self._hours_between_pricings(pricing)])
        plan = CurvePlan(schedule.date(0), curve_steps, hours)
        return replace(self.with_prices(state, prices), plan=plan, tally=tally)

    def pricing(
        self, state: State, schedule: Schedule, last_prices: Floats, seen: Floats, days_per_kind: int = 0
    ) -> Pricing:
        demand = self.demand_in(state)
        share = seen * self.usable_share(demand, schedule)
        return Pricing(
            schedule, demand, self.rates(state), last_prices, share, self.slip(state), days_per_kind
        )

    def costs(self, state: State) -> Costs:
        return Costs(self.table(state).reshape(-1), self.slip(state))

    def slip(self, state: State) -> float:
        """The chance that a lot ends a day late: the mean delay that the floor has reported of late."""
        return min(state.tally.days_behind / (state.tally.lots_ended + _PUNCTUAL_LOTS), 1.0)

    def mean_prices(self, scenarios: list[Scenario]) -> Floats:
        prices: Floats = np.mean([scenario.least_prices for scenario in scenarios], axis=0)
        return prices

    def usable_share(self, demand: Demand, schedule: Schedule) -> Floats:
        """Whole lots leave a scrap of each day unused, which fractions would count on."""
        groups, share = len(self.shop.groups), np.ones_like(schedule.free)
        scraps = _SCRAP * demand.lumpiness()[:, None]
        share[:groups] = np.maximum(1 - scraps / np.maximum(schedule.free[:groups], 1e-9), 0.0)
        return share

    def surcharge(self, state: State) -> Surcharge | None:
        if not isinstance(state.plan, CurvePlan):
            return None
        key = state.plan, self._days_ago(state)
        if self._curve is None or self._curve[0] != key:
            self._curve = key, PriceCurve(state.plan.curve_steps, key[1], self.demand_in(state))
        return self._curve[1].surcharge

    def _days_ago(self, state: State) -> int:
        assert state.plan
        return self.shop.today(state) - self.shop.calendar.day(state.plan.first)

    def _scenario_count(self, pricing: Pricing, state: State) -> int:
        """Daily prices matter less, and cost more, the longer orders can wait."""
        share = (
            min(1.0, 10 / pricing.demand.mean_leeway()) if state.plan else _FRESH if state.prices else _ROUGH
        )
        return int(np.clip(share * _COLUMNS_PER_PRICING // pricing.effort, 2, _SCENARIOS))

    def _hours_between_pricings(self, pricing: Pricing) -> float:
        if pricing.columns > _COLUMNS_PER_PRICING // 3:
            return np.inf
        groups = self.shop.plant.machine_groups
        hours = np.array([group.machines * group.hours_per_day for group in groups])
        return _WORK_BETWEEN_PRICINGS * float((hours * pricing.demand.usual_leeway()[: len(groups)]).sum())
