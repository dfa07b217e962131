"""The ways to make a new line in a scheduled shop: a search for its dates, and what each date costs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rmdesk.domain.commitments import Book, Commitment, Lot
from rmdesk.domain.orders import OrderLine
from rmdesk.planning.model.obstacles import LeadTime, Obstacle
from rmdesk.planning.model.options import Ask, Option, days_of_gains
from rmdesk.planning.model.state import State
from rmdesk.planning.shops.scheduled.causes import hour_shortage, longest_wait, part_shortage
from rmdesk.planning.shops.scheduled.date_costs import DateCosts
from rmdesk.planning.shops.scheduled.kernel.arrays import MOST_OVERTIME, NEVER, NOBODY
from rmdesk.planning.shops.scheduled.planner import Planner
from rmdesk.planning.shops.scheduled.problem import Problem, Stock, floor_state, stock_of
from rmdesk.planning.shops.scheduled.search import KEEPING, WITHIN_LIMITS, Search
from rmdesk.planning.shops.scheduled.slack import slack_in
from rmdesk.planning.shops.scheduled.valuing import polish, thrifty
from rmdesk.planning.solver.program import SolverError

_TRIES, _MOST_INSERTIONS = 40, 200
_EFFORT = 450_000
"""Half that of one attempt at a date."""
_TOWARDS_A_DATE = KEEPING._replace(broken_weight=1.0)
_MOST_ROUTES = 3


class Trial(NamedTuple):
    """A sequence that keeps every promise and lets the line be promised as `ready` on a day from today."""

    ready: int
    search: Search
    is_usual: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class TimedOption(Option):
    """An option, with the `trial` that shows that its date can be kept."""

    trial: Trial


class ScheduledOptions:
    """The `Options` of a line. Which dates it finds does not depend on the line's margin."""

    def __init__(
        self, planner: Planner, state: State, line: OrderLine, ask: Ask, first: int, last: int
    ) -> None:
        self._planner, self._state, self._line, self._ask = planner, state, line, ask
        self._shop, self._policy, self._moment = planner.shop, planner.policy, planner.moment(state)
        self._today, self._first, self._last = self._moment.today, first, last
        shop, date_of = self._shop, self._shop.date(self._today, first)
        lots = tuple(Lot(size, None, None) for size in shop.lot_sizes(line))
        self._commitment = Commitment(replace(line, margin=0.0), date_of, date_of, lots)
        own = self._moment._replace(first=max(self._moment.first, self._today + ask.not_before))
        self._lots = [planner.reader.lot(self._commitment, at, own) for at in range(len(lots))]
        self._book: Book = {}
        self._slack = slack_in(shop, state)

    @cached_property
    def best(self) -> TimedOption | None:
        option = self._chosen
        is_taken = option and (self.pays or self._ask.insist) and not self._ask.is_probe
        return self._planned(option) if option and is_taken else option

    @property
    def pays(self) -> bool:
        option, margin = self._chosen, self._line.margin
        return option is not None and (
            self._policy.takes_all or (margin > 0 and option.gain(margin) >= -1e-9 * margin)
        )

    @cached_property
    def soonest(self) -> int:
        return self._alone(None)[0]

    def break_even(self) -> float:
        return min(float(costs.break_even().min()) for costs in self._costs)

    def earliest(self) -> int | None:
        ready = min(trial.ready for trial in self._trials)
        return ready if ready <= self._shop.last_ready(self._today) else None

    def gains(self) -> Iterator[tuple[int, float]]:
        assert self._chosen
        for day in days_of_gains(
            min(costs.first for costs in self._costs), self._chosen.quoted, self._costs[0].last
        ):
            yield (
                day,
                max(
                    float(costs.gains(self._line.margin)[day - costs.first])
                    for costs in self._costs
                    if costs.first <= day
                ),
            )

    def obstacle(self, by: int) -> Obstacle:
        has_routes, begin = len(self._lots[0].network.ways) > 1, max(self._ask.not_before, 1)
        chance = self._shop.plant.settings.service_level if self._slack else None
        if self.soonest > by:
            days = self.soonest - begin if self.soonest < NEVER // 2 else None
            lead = LeadTime(days, self._shop.date(self._today, begin), is_upper_bound=bool(self._slack))
            return Obstacle(lead, True, has_routes=has_routes, chance=chance)
        stock = stock_of(
            self._planner.builder, self._state, (), self._planner.reader.lots(self._state.book, self._moment)
        )
        ready, alone = self._alone(stock) if self._shop.materials else (0, None)
        if alone and ready > by and (shortage := part_shortage(alone, range(len(self._lots)), stock, by)):
            return Obstacle(shortage, has_routes=has_routes)
        search = min(self._trials, key=lambda trial: trial.ready).search
        wait, plan = longest_wait(search, self._own(search)), self._planner.builder.schedule(self._state)
        is_for_machine = wait is None or wait.names[0] in search.problem.layout.machine_number
        shortage_of_hours = hour_shortage(plan, self._lots, begin, by) if is_for_machine else None
        return Obstacle(shortage_of_hours or wait, has_routes=has_routes, chance=chance)

    def fits_as_usual(self, by: int) -> bool:
        return any(trial.is_usual and trial.ready <= by for trial in self._trials)

    def fits(self) -> bool:
        return bool(self._costs)

    def booked(self, commitment: Commitment) -> Book:
        assert self.best
        if not self._book:
            self._planned(self.best)
        return {**self._book, self._line.key: replace(commitment, lots=self._book[self._line.key].lots)}

    @cached_property
    def _chosen(self) -> TimedOption | None:
        margin, is_hasty = self._line.margin, self._ask.insist or self._policy.takes_all
        dates = (
            (-day * bool(is_hasty), gain, -day, -number)
            for number, costs in enumerate(self._costs)
            for day, gain in enumerate(costs.gains(margin).tolist(), costs.first)
        )
        if (choice := max(dates, default=None)) is None:
            return None
        costs = self._costs[-choice[3]]
        return TimedOption(**costs.fields(-choice[2]), trial=self._trials_of[-choice[3]])

    @cached_property
    def _costs(self) -> list[DateCosts]:
        last, ready = self._last, min(trial.ready for trial in self._trials)
        if self._ask.insist and not self._ask.days and ready <= self._shop.last_ready(self._today):
            last = max(last, ready)
        self._trials_of = [trial for trial in self._trials if trial.ready <= last]
        prices = self._policy.table(self._state)
        return [
            DateCosts(
                trial.search,
                self._base,
                self._own(trial.search),
                self._line,
                prices,
                max(trial.ready, self._first),
                last,
            )
            for trial in self._trials_of
        ]

    @cached_property
    def _base(self) -> Search:
        """The book without the line. If no sequence keeps its dates, the line goes behind its plan."""
        planner, state, moment = self._planner, self._state, self._moment
        lots = planner.reader.lots(state.book, moment)
        dated = [lot for lot in lots if lot.lot.release]
        search = planner.search(
            state, moment, [*dated, *self._lots], [lot for lot in lots if not lot.lot.release]
        )
        planner.set_limits(search, state.book, self._slack)
        search.work.lots["promised"] = search.work.lots["limit"]
        search.sequence.routes[len(dated) :] = NOBODY
        search.freeze(planner.frozen_until(self._today, moment))
        search.unpick(KEEPING)
        if search.broken:
            search.anneal(KEEPING, 4 * search.scaled(_EFFORT), stops_when_kept=True)
        if search.broken:
            begun, stock = (
                floor_state(self._shop, state, NEVER, holds=True),
                stock_of(planner.builder, state, (), lots),
            )
            search = planner.search_on(state, Problem(self._shop, moment, self._lots, stock, begun))
            search.sequence.routes[:] = NOBODY
            search.decode(KEEPING)
        return search

    @cached_property
    def _trials(self) -> list[Trial]:
        """The usual way, then the line's other routes, and then any routes and overtime."""
        ways = self._lots[0].network.ways
        others = sorted(range(1, len(ways)), key=lambda route: ways[route].extra_cost)[:_MOST_ROUTES]
        trials = [self._towards_the_date(self._inserted(route), False) for route in (0, *others)]
        if self._shop.has_detours and all(trial.ready > self._first for trial in trials):
            for start in dict.fromkeys((trials[0], min(trials, key=lambda trial: trial.ready))):
                trials += self._detours(start)
        return trials

    def _inserted(self, route: int) -> Trial:
        """As early as a short search gets it. That knows nothing of the due date."""
        search = self._base.fork((self._policy.seed, self._today, route))
        own, rows = self._own(search), search.work.lots
        rows["promised"][own], rows["wanted"][own], search.sequence.routes[own] = (
            search.problem.deadline(self._today),
            0,
            route,
        )
        rows["weight"][own] = 1 / len(own)
        aim = thrifty(search, WITHIN_LIMITS)
        search.insert(own, aim, max(_TRIES // len(own), 2), math.ceil(len(own) / _MOST_INSERTIONS))
        search.anneal(aim._replace(first_heat=0.1, last_heat=0.02), search.scaled(_EFFORT) / 8, own, 0.2)
        return self._trial(search, not route)

    def _towards_the_date(self, trial: Trial, may_detour: bool) -> Trial:
        for day in dict.fromkeys((self._first, self._last)):
            if trial.ready > day >= self._least_days:
                trial = min(trial, self._attempt(trial, day, may_detour), key=lambda trial: trial.ready)
        return trial

    def _attempt(self, trial: Trial, day: int, may_detour: bool) -> Trial:
        search = trial.search.fork((self._policy.seed, self._today, day))
        own = self._own(search)
        search.work.lots["promised"][own] = self._deadline(search, day)
        search.anneal(
            thrifty(search, _TOWARDS_A_DATE),
            search.scaled(2 * _EFFORT),
            own,
            0.05,
            may_detour,
            stops_when_kept=True,
        )
        return self._trial(search, trial.is_usual and not may_detour)

    def _detours(self, trial: Trial) -> Iterator[Trial]:
        """The cheapest for the soonest date that they reach, and for the last that needs them."""
        search = trial.search.fork((self._policy.seed,))
        own = self._own(search)
        search.sequence.picks[np.isin(search.work.operations["lot"], own), MOST_OVERTIME] = NEVER
        search.decode()
        sooner = self._towards_the_date(trial if search.broken else self._trial(search, False), True)
        for day in dict.fromkeys((max(sooner.ready, self._first), min(self._last, trial.ready - 1))):
            if sooner.ready <= day < trial.ready:
                cheap = sooner.search.fork((self._policy.seed, day))
                cheap.work.lots["limit"][own] = cheap.work.lots["promised"][own] = self._deadline(cheap, day)
                polish(cheap, cheap.scaled(_EFFORT) / 2, may_detour=True)
                cheap.trim_overtime()
                yield self._trial(cheap, False)

    def _trial(self, search: Search, is_usual: bool) -> Trial:
        ready = max(
            int(search.ready_days[self._own(search)].max()), self._today + max(self._ask.not_before + 1, 2)
        )
        if self._slack and ready < NEVER:
            ready = self._slack.first_promise(self._lots[0].network, ready)
        return Trial(NEVER if search.broken else ready - self._today, search, is_usual)

    def _deadline(self, search: Search, day: int) -> int:
        """The working time by which the line must end, to be promised for a day."""
        promised = self._today + day
        return int(
            search.problem.deadline(
                self._slack.safe_day(self._lots[0].network, promised) if self._slack else promised
            )
        )

    def _planned(self, option: TimedOption) -> TimedOption:
        """Times the whole book for the option's date, and checks it."""
        search, line, shop = (
            option.trial.search.fork((self._policy.seed, self._today)),
            self._line,
            self._shop,
        )
        own, rows, problem = self._own(search), search.work.lots, search.problem
        due, quoted = shop.calendar.day(line.due), self._today + option.quoted
        rows["limit"][own] = rows["promised"][own] = self._deadline(search, option.quoted)
        rows["wanted"][own] = problem.deadline(shop.plant.settings.wanted_on(due, quoted))
        if not self._policy.takes_all:
            rows["holding"][own] = abs(line.margin) * shop.plant.terms_of(line).holding_rate / len(own)
        if option.trial.is_usual or not shop.has_overtime:
            polish(search, search.scaled(_EFFORT) / 8, own)
        self._book = self._planner.timed({**self._state.book, line.key: self._commitment}, search, keeps=True)
        ready = self._book[line.key].expected
        if search.broken or ready is None or shop.calendar.day(ready) > quoted:
            raise SolverError(
                "No answer was given, since the schedule that was found breaks a promise. That is a bug."
            )
        return replace(option, ready=shop.calendar.day(ready) - self._today)

    def _alone(self, stock: Stock | None) -> tuple[int, Search]:
        """Its ready day on idle machines, by its quickest route and with all overtime."""
        empty = floor_state(
            self._shop, State(today=self._state.today, opened=self._state.opened), 0, holds=False
        )
        problem, results = Problem(self._shop, self._moment, self._lots, stock, empty), []
        for route in range(len(self._lots[0].network.ways)):
            search = Search(problem, (route,), self._planner.on_work)
            search.sequence.routes[:], search.sequence.picks[:, MOST_OVERTIME] = route, NEVER
            search.work.lots["promised"] = problem.deadline(self._today)
            search.anneal(KEEPING, search.scaled(_EFFORT) / 8 * (len(self._lots) > 1))
            results.append((self._trial(search, False).ready, search))
        return min(results, key=lambda result: result[0])

    @cached_property
    def _least_days(self) -> int:
        """No search is made for a day before this one."""
        return self.soonest if len(self._lots) == 1 else 2

    def _own(self, search: Search) -> range:
        return range(len(search.work.lots) - len(self._lots), len(search.work.lots))
