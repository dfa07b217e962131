"""The fixed shop, as the desk sees it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from rmdesk.domain.commitments import Book
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.planning.buckets.capable_to_promise import CapableToPromise
from rmdesk.planning.buckets.jobs import Costs
from rmdesk.planning.buckets.moves import Mover
from rmdesk.planning.buckets.plan_repair import repaired
from rmdesk.planning.buckets.schedule import Schedule
from rmdesk.planning.buckets.shop import Shop
from rmdesk.planning.model.options import Ask
from rmdesk.planning.model.state import State
from rmdesk.planning.pricing.policy import FirstComeFirstServed, Policy
from rmdesk.planning.shops.by_day import ByDay
from rmdesk.planning.shops.fixed.dynamic import Dynamic
from rmdesk.planning.shops.fixed.hindsight import most_profit
from rmdesk.planning.shops.fixed.options import FixedOptions
from rmdesk.planning.shops.fixed.pace import PRICINGS, SEARCHES, is_due
from rmdesk.planning.shops.fixed.prospects import FixedProspects
from rmdesk.planning.shops.fixed.published import Published
from rmdesk.planning.shops.fixed.recovery import Recovery
from rmdesk.planning.shops.fixed.releasing import cheapest_plan
from rmdesk.planning.shops.shop_model import Trigger

_POLICIES = {"dynamic": Dynamic, "published": Published, "fcfs": FirstComeFirstServed, "unpriced": Policy}


class FixedModel(ByDay):
    """A `ShopModel` in which hours are a hard limit on each day, and lots never wait."""

    def __init__(self, plant: Plant, policy: str | type[Policy], seed: int, threads: int) -> None:
        super().__init__(
            (_POLICIES[policy] if isinstance(policy, str) else policy)(Shop(plant), seed, threads)
        )
        self._last_costs: tuple[tuple[object, ...], Costs] | None = None

    def options(self, state: State, line: OrderLine, ask: Ask, first: int, last: int) -> FixedOptions:
        ctp = CapableToPromise(self.builder.schedule(state), line, self.costs(state), ask.not_before)
        return FixedOptions(self.builder, self.policy, state, ctp, ask, first, last)

    def fits(self, state: State, line: OrderLine, day: int) -> bool:
        ctp = CapableToPromise(self.builder.schedule(state), line, self.costs(state))
        return ctp.first_plan(day, day) is not None

    def price(self, state: State, trigger: Trigger) -> State:
        if trigger is Trigger.ACCEPTANCE and not self.policy.wants_new_prices(state):
            return state
        schedule = self.builder.schedule(state)
        if trigger is Trigger.CHANGE:
            return self._planned(state.unpriced(), schedule)
        pricing = self.policy.morning_prices if trigger is Trigger.MISSING else self.policy.new_prices
        return pricing(state, schedule)

    def plan_day(self, state: State, first: int, eases: bool) -> State:
        if eases:
            state = replace(state, book=repaired(self.builder, state, first, trades=False))
        schedule = self.builder.lay_out(state, first)[0]
        return self._planned(state, schedule, is_due(schedule, PRICINGS), is_due(schedule, SEARCHES))

    def repair(
        self, state: State, newcomers: Collection[LineKey] = (), forced_orders: Collection[LineKey] = ()
    ) -> State:
        after = replace(state, book=repaired(self.builder, state, 1, newcomers, forced_orders))
        return after if newcomers else self._retimed(state.book, after)

    def ease(self, state: State) -> State:
        if any(lot.pauses for commitment in state.book.values() for lot in commitment.lots):
            return self._retimed(state.book, Recovery(self.builder, state, False).best(state.book))
        return self._retimed(state.book, replace(state, book=repaired(self.builder, state, trades=False)))

    def recover(self, state: State, before: State | None, today_is_over: bool) -> State:
        recovery = Recovery(self.builder, state, today_is_over)
        if state is before and recovery.remainders_fit():
            return state
        return self._retimed(state.book, recovery.best(before.book if before else None))

    def most_profit(
        self, plants: Mapping[int, Plant], orders: Collection[OrderLine], on_round: Callable[[float], None]
    ) -> float:
        return most_profit(plants, orders, on_round)

    def prospects(self, state: State) -> FixedProspects:
        return FixedProspects(self.policy, state)

    def costs(self, state: State) -> Costs:
        """What each release day costs a lot. They are kept for as long as the prices stand."""
        key = state.prices, state.today, state.opened
        if self._last_costs is None or self._last_costs[0] != key:
            self._last_costs = key, self.policy.costs(state)
        return self._last_costs[1]

    def _planned(self, state: State, schedule: Schedule, solve: bool = True, search: bool = True) -> State:
        last_plan, state = state.plan, self.policy.morning_prices(state, schedule)
        solve = solve or state.plan is not last_plan
        plan = cheapest_plan(schedule, self.costs(state), solve, search)
        return replace(state, book=self.builder.written(state.book, schedule, plan))

    def _retimed(self, before: Book, state: State) -> State:
        """Moves the lots that a repair has displaced to their cheapest days. None becomes late or later."""
        moved = {key for key, commitment in state.book.items() if commitment is not before.get(key)}
        if not moved:
            return state
        schedule = self.builder.schedule(state)
        plan = schedule.copy()
        lots = [lot for lot in plan.placed() if plan.owners[lot] in moved]
        for lot in lots:
            plan.jobs[lot] = plan.jobs[lot].no_later_than(int(plan.days[lot]))
        Mover(plan, self.costs(state)).improve(lots)
        return replace(state, book=self.builder.written(state.book, schedule, plan))
