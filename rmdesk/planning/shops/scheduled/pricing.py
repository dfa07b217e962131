"""Bid prices of machine groups, operators and materials, from scenarios of the orders to come."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.domain.commitments import ResourceKind
from rmdesk.domain.plant import Plant
from rmdesk.domain.routing.operations import ROUNDING
from rmdesk.domain.working_times import HOUR
from rmdesk.planning.buckets.plan_builder import PlanBuilder
from rmdesk.planning.model.state import State
from rmdesk.planning.pricing.prospects import Prospects, Solver
from rmdesk.planning.shops.scheduled.planner import Planner
from rmdesk.planning.shops.scheduled.policies import HourlyPolicy
from rmdesk.planning.shops.scheduled.problem import Moment, OpenLot, stock_of
from rmdesk.planning.shops.scheduled.shop import ScheduledShop
from rmdesk.planning.shops.scheduled.windows import Capacity, Priced, Steps, Ways, best_use
from rmdesk.planning.solver.program import SolverError

_USABLE = 0.83
"""The share of the hours that a schedule fills. A share for each group, learnt from it, earned 2% less."""
_EVEN_PERIODS, _GROWTH = 6, 1.25


class Scenarios:
    """The programs of one morning. They share the book, as a `search` has it, and differ in the orders."""

    def __init__(self, planner: Planner, state: State, ways: Ways) -> None:
        policy, shop, moment = planner.policy, planner.shop, planner.moment(state)
        self._shop, self._ways, self.demand, self.rates = (
            shop,
            ways,
            policy.demand_in(state),
            policy.rates(state),
        )
        today, lots = moment.today, planner.reader.lots(state.book, moment)
        wanted = self.demand.pressure(today, shop.days)
        wanted, seen = (
            self._with_crews(table) for table in (wanted, self.demand.pressure(today, self.rates.shape[1]))
        )
        self.wanted, self.seen = (
            wanted,
            np.divide(seen, wanted, out=np.ones_like(wanted), where=seen < wanted * (1 - 1e-6)),
        )
        free = np.vstack([shop.supply(today), shop.crew_hours(today, shop.days)])
        overtime = np.zeros_like(free)
        overtime[: len(shop.groups), 1:] = shop.overtime(today)[:, 1:] if shop.has_overtime else 0.0
        free[:, 0] = 0
        self._book, load = self._booked(lots, moment)
        starts = self._periods()
        sizes = np.diff(starts, append=shop.days)
        load, free = (
            np.repeat(np.add.reduceat(table, starts, axis=1) / sizes, sizes, axis=1) for table in (load, free)
        )
        free = load * (1 + 1e-9) + self.seen * np.maximum(_USABLE * free - load, 0.0) + 1e-7
        stock = stock_of(planner.builder, state, (), lots)
        for row in range(len(shop.groups), len(shop.resources)):
            free[row] = stock(row) if wanted[row].any() else 0.0
        self.is_scarce = free[len(shop.groups) : len(shop.resources)] < np.inf
        self._capacity = Capacity(free, overtime * self.seen * _USABLE, starts)

    def solve(self, orders: Floats) -> Priced | None:
        """`orders` are by stream and day."""
        demand, shop = self.demand, self._shop
        stream, arrival = np.nonzero(orders)
        due, last = arrival + demand.due_in[stream], shop.last_ready(self.today)
        soonest = np.maximum(arrival + 1 + demand.lead[stream] - due, 0)
        delays = np.minimum(
            np.column_stack([soonest, np.maximum(demand.patience[stream], 0)]), demand.patience[stream, None]
        )
        gains = (demand.margin[stream, None] - demand.lateness[stream, None] * delays) * demand.lots[
            stream, None
        ]
        offers = self._ways.offers(
            stream, orders[stream, arrival], arrival + 1, np.minimum(due[:, None] + delays, last), gains
        )
        return best_use(shop, offers, self._book, self._capacity)

    def _with_crews(self, by_resource: Floats) -> Floats:
        crews = np.zeros((len(self._shop.crews), by_resource.shape[1]))
        for row, crew in self._shop.crew_of.items():
            crews[crew - len(self._shop.resources)] += by_resource[row]
        return np.vstack([by_resource, crews])

    def _periods(self) -> Indices:
        """A few make up the days by which a usual order can wait. Far ones are longer."""
        demand, starts = self.demand, [0, 1]
        width = max(float(np.average(demand.leeway, weights=demand.rate)) / 6, 1.0)
        reach = self.rates.shape[1] + float(np.average(demand.due_in + demand.patience, weights=demand.rate))
        while starts[-1] < min(reach, self._shop.days - 1):
            starts.append(min(starts[-1] + round(width), self._shop.days - 1))
            width *= _GROWTH if len(starts) > _EVEN_PERIODS else 1.0
        return np.unique(np.minimum(starts, self._shop.days - 1))

    def _booked(self, lots: Sequence[OpenLot], moment: Moment) -> tuple[Steps, Floats]:
        """The book's hours with their windows, and by row and day as they are planned."""
        shop, layout, self.today = self._shop, self._shop.layout(moment.today), moment.today
        steps, load = [], np.zeros((len(shop.priced), shop.days))
        for commitment, _, network in lots:
            ready = (
                shop.calendar.day(max(commitment.promised, commitment.expected or date.min)) - moment.today
            )
            tasks, begin = network.ways[0], min((step.task.begin for step in network.steps), default=0.0)
            for step in (step for step in network.steps if step.ahead and step.task.hours):
                days = [
                    min(max(layout.day_at(start) - moment.today, 1), shop.days - 1)
                    for start, _, _ in step.ahead
                ]
                first = min(1 + int(step.task.begin - begin), days[0])
                last = max(
                    ready - shop.plant.settings.buffer_days - 1 - int(tasks.days - step.task.end + ROUNDING),
                    days[-1],
                )
                row, hours, attended = shop.row[ResourceKind.GROUP, step.task.step.group], 0.0, 0.0
                for day, (start, end, stretch) in zip(days, step.ahead, strict=True):
                    if not stretch.is_overtime:
                        load[row, day] += (worked := (end - start) / HOUR)
                        hours += worked
                        if stretch.operator and row in shop.crew_of:
                            load[shop.crew_of[row], day] += worked
                            attended += worked
                steps.append((row, hours, first, last))
                steps += [(shop.crew_of[row], attended, first, last)] if attended else []
        row, hours, first, last = np.array(steps, float).reshape(-1, 4).T
        return Steps(
            np.full(len(row), -1), row.astype(np.intp), hours, first.astype(np.intp), last.astype(np.intp)
        ), load


class Pricer:
    """Works out a state's prices by its planner's policy."""

    def __init__(self, planner: Planner) -> None:
        self._planner, self._policy = planner, planner.policy
        self._ways: tuple[object, Ways] | None = None

    def scenarios(self, state: State) -> Scenarios:
        demand, reader = self._policy.demand_in(state), self._planner.reader
        sizes = demand.products, [profile.quantity for profile in demand.profiles], demand.lots.tolist()
        if self._ways is None or self._ways[0] != sizes:
            kinds = (
                ([reader.tasks(product, profile.quantity, "", way.route) for way in profile.ways], lots)
                for product, profile, lots in zip(
                    demand.products, demand.profiles, demand.lots.tolist(), strict=True
                )
            )
            self._ways = sizes, Ways(self._planner.shop, kinds)
        return Scenarios(self._planner, state, self._ways[1])

    def priced(self, state: State) -> State:
        policy, shop = self._policy, self._planner.shop
        count, prices = policy.scenario_count(state), policy.table(state)
        if count and not policy.rates(state).any():
            prices = prices * 0
        elif count:
            scenarios = self.scenarios(state)
            randoms = [
                np.random.default_rng([policy.seed % 2**64, shop.today(state) + 1, number])
                for number in range(count)
            ]
            orders = policy.scenario_orders(state, scenarios.rates, randoms)
            with ThreadPoolExecutor(policy.threads) as pool:
                solved = [
                    priced.prices
                    for priced in (pool.map if policy.threads > 1 else map)(scenarios.solve, orders)
                    if priced
                ]
            if not solved and not state.prices:
                raise SolverError(
                    "No prices could be worked out from the forecast, so no order was answered."
                )
            if solved:
                new = policy.past_the_edge(np.mean(solved, axis=0), scenarios.seen, scenarios.wanted)
                prices = prices + (policy.renewal if state.prices else 1.0) * (new - prices)
                prices[len(shop.groups) : len(shop.resources)] *= scenarios.is_scarce
        prices[: len(shop.groups), 0] = prices[len(shop.resources) :, 0] = 0
        return policy.with_prices(state, np.where(prices > 1e-6 * prices.max(initial=0.0), prices, 0.0))


class ScheduledProspects(Prospects):
    """`Prospects` by the dynamic policy's programs, whichever policy the project has."""

    def __init__(self, planner: Planner, state: State) -> None:
        self._like = planner.policy
        own = self._planner(planner.shop)
        is_priced = type(planner.policy) is HourlyPolicy and state.prices
        super().__init__(own.policy, state if is_priced else Pricer(own).priced(state.unpriced()))
        self._fit_budget(20 * float(own.policy.rates(state).sum()) + 1)

    def _solver(self, plant: Plant, state: State) -> Solver | None:
        planner = self._planner(ScheduledShop(plant))
        if not planner.policy.rates(state).any():
            return None
        scenarios = Pricer(planner).scenarios(state)

        def gain(orders: Floats, *_: np.random.Generator) -> float | None:
            priced = scenarios.solve(orders)
            return priced.gain if priced else None

        return Solver(scenarios.demand, scenarios.rates, gain)

    def _planner(self, shop: ScheduledShop) -> Planner:
        return Planner(HourlyPolicy(shop, self._like.seed, self._like.threads), PlanBuilder(shop, False))
