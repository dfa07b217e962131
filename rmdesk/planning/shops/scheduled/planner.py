"""Plans the whole book: keeps its promises first, then uses the hours best, and then times each step."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from rmdesk.domain.commitments import Book
from rmdesk.domain.long_work import OnWork, unwatched
from rmdesk.domain.orders import LineKey
from rmdesk.planning.buckets.plan_builder import PlanBuilder
from rmdesk.planning.model.ranking import levels_of, ranks_in
from rmdesk.planning.model.state import State
from rmdesk.planning.shops.scheduled.checking import check
from rmdesk.planning.shops.scheduled.kernel.arrays import DAY, NEVER, NOBODY
from rmdesk.planning.shops.scheduled.mending import mend, missed_limits
from rmdesk.planning.shops.scheduled.policies import HourlyPolicy
from rmdesk.planning.shops.scheduled.problem import Moment, OpenLot, Problem, Reader, floor_state, stock_of
from rmdesk.planning.shops.scheduled.search import KEEPING, WITHIN_LIMITS, Search
from rmdesk.planning.shops.scheduled.slack import Slack, slack_in
from rmdesk.planning.shops.scheduled.valuing import add_money, polish, thrifty
from rmdesk.planning.shops.scheduled.writing import written

_RANK_RATIO, _HIGHEST_LEVEL = 20.0, 3
_TRIES, _MOST_INSERTING = 24, 300_000_000
_MORNING, _TROUBLE, _BACKLOG = 2_000_000, 32_000_000, 1_024_000_000
"""The most effort of a search, by its occasion. A morning's is for a book of the usual size."""


class Planner:
    """Searches for schedules. `on_work` is told how far a long search is, and may raise to end it."""

    def __init__(self, policy: HourlyPolicy, builder: PlanBuilder, on_work: OnWork = unwatched) -> None:
        self.policy, self.shop, self.builder, self.reader = policy, policy.shop, builder, Reader(policy.shop)
        self.on_work = on_work

    def moment(self, state: State, begin: int = 1, first: int = 1) -> Moment:
        """Both days count from today. Nothing happens before the start."""
        today = self.shop.today(state)
        return Moment(today, max(today + begin, 0), max(today + first, 0))

    def search(
        self, state: State, moment: Moment, lots: Sequence[OpenLot], others: Sequence[OpenLot] = ()
    ) -> Search:
        """From the plan as it stands. No lot has a limit yet. The `others` only keep their parts."""
        now = self.shop.layout(moment.today).morning(moment.begin)
        stock, begun = (
            stock_of(self.builder, state, lots, others),
            floor_state(self.shop, state, now, holds=False),
        )
        return self.search_on(state, Problem(self.shop, moment, lots, stock, begun))

    def search_on(self, state: State, problem: Problem) -> Search:
        search = Search(problem, (self.policy.seed, problem.moment.today), self.on_work)
        add_money(search, self.policy.table(state), self.policy.takes_all)
        return search

    def set_limits(self, search: Search, before: Book, slack: Slack | None = None) -> None:
        """No line may become late, or later than it was `before`. One that had no date then has no limit.

        With `slack`, a lot is late that leaves less of it.
        """
        problem, day = search.problem, self.shop.calendar.day
        last = problem.moment.today + self.shop.last_ready(problem.moment.today)
        promised, limits = [], []
        for commitment, at, network in problem.lots:
            was, date = before.get(commitment.line.key), min(day(commitment.promised), last)
            if (deadline := commitment.ready_by) and (commitment.lots[at].ready or deadline) <= deadline:
                date = min(date, day(deadline))
            expected = was and (was.expected or (was.lots[at].ready if at < len(was.lots) else None))
            promised.append(
                last if commitment.line.is_closed else slack.safe_day(network, date) if slack else date
            )
            limits.append(max(promised[-1], day(expected)) if expected else NEVER // DAY * 2)
        search.work.lots["promised"], search.work.lots["limit"] = (
            problem.deadline(np.array(days, np.int64)) for days in (promised, limits)
        )

    def replanned(
        self,
        state: State,
        moment: Moment,
        before: Book,
        newcomers: Collection[LineKey] = (),
        forced_orders: Collection[LineKey] = (),
        polishes: bool = False,
        is_valid: bool = False,
        is_morning: bool = False,
    ) -> State:
        """Unless it `polishes`, steps keep their times where they can. A valid plan may stay as it is.

        The frozen window opens today, or where the plan begins if it `is_morning`. It yields to a promise.
        """
        state = self._caught_up(state, moment)
        free = self.search(state, moment, self.reader.lots(state.book, moment))
        if not len(free.sequence.order):
            return state
        self.set_limits(free, before)
        in_turn = self._rank(free, state.book, newcomers, forced_orders)
        morning, search = free.scaled(_MORNING), free.fork((self.policy.seed, moment.today))
        if not (newcomers or forced_orders):
            search.freeze(self.frozen_until(moment.begin if is_morning else moment.today, moment))
        backlog = _BACKLOG * (len(newcomers) / len(state.book)) ** 2
        most = morning if is_valid else max(free.spared(_TROUBLE), backlog)
        is_frozen = search.work.fixed > free.work.fixed
        self._place_all(search, in_turn, morning if is_frozen else most)
        if is_frozen and search.broken + search.late * (not is_valid):
            self._place_all(free, in_turn, most)
            search = free if missed_limits(free) < missed_limits(search) else search
        if search.broken and is_valid:
            return state
        self._keep_slack(search, state, morning * polishes)
        if polishes:
            polish(search, morning, may_detour=self.shop.has_detours)
        return replace(state, book=self.timed(state.book, search, keeps=not polishes, anew=not is_valid))

    def frozen_until(self, today: int, moment: Moment) -> int:
        return self.shop.layout(moment.today).morning(today + self.shop.plant.settings.frozen_days)

    def _rank(
        self, search: Search, book: Book, newcomers: Collection[LineKey], forced_orders: Collection[LineKey]
    ) -> list[int]:
        """Weighs the lots, and gives those that have no plan, the most important first."""
        rows, ranks = search.work.lots, ranks_in(self.shop.plant, book, newcomers, forced_orders)
        levels, keys = levels_of(ranks), [lot.commitment.line.key for lot in search.problem.lots]
        rows["weight"] = _RANK_RATIO ** np.minimum([levels[key] for key in keys], _HIGHEST_LEVEL)
        rows["weight"] /= np.median(rows["weight"])
        is_forced = np.array([key in forced_orders for key in keys])
        rows["limit"][is_forced] = rows["promised"][is_forced]
        return sorted(search.unplanned.tolist(), key=lambda lot: (ranks[keys[lot]], rows["promised"][lot]))

    def _place_all(self, search: Search, unplanned: list[int], most: float) -> None:
        if unplanned:
            tries = int(np.clip(_MOST_INSERTING // (len(unplanned) * len(search.sequence.order)), 1, _TRIES))
            search.insert(unplanned, thrifty(search, WITHIN_LIMITS), tries)
        search.unpick(KEEPING, search.scaled(_MORNING) / 2)
        mend(search, search.scaled(_MORNING), most)

    def _keep_slack(self, search: Search, state: State, effort: float) -> None:
        """Holds each line to its date less its slack, as far as a search can win that back."""
        _hold_dates(search)
        if slack := slack_in(self.shop, state):
            limits = search.work.lots["limit"].copy()
            self.set_limits(search, {}, slack)
            search.work.lots["limit"] = limits
            search.anneal(thrifty(search, KEEPING._replace(break_days=0.0)), effort, stops_when_kept=True)
            _hold_dates(search)

    def timed(self, book: Book, search: Search, keeps: bool, anew: bool = False) -> Book:
        """The book with a sequence's times, once checked. If it `keeps` times, no step moves earlier."""
        hints, problem = search.problem.hints, search.problem
        # A lot that gets no date must leave no family on a machine, and hold nothing up.
        may_wait = np.array([not lot.lot.released for lot in problem.lots], bool)
        while (undated := may_wait & (search.ready_days >= NEVER)).any():
            search.sequence.routes[undated] = NOBODY
            search.decode()
        if self.shop.has_overtime:
            search.trim_overtime()
        if not self.policy.takes_all:
            frozen = np.where(search.work.operations["is_fixed"], hints["start"] // DAY * DAY, NOBODY)
            search.postpone(np.where((hints["end"] != NOBODY) & keeps, hints["start"], frozen))
        log = search.stretches()
        check(problem, search.sequence, log)
        return written(book, problem, search.sequence, log, anew)

    def _caught_up(self, state: State, moment: Moment) -> State:
        """Lots that have no plan since some past day were worked on, as far as the machines allowed."""
        now = self.shop.layout(moment.today).morning(moment.begin)
        behind = [
            lot for lot in self.reader.lots(state.book, moment) if lot.network.now < now and lot.network.steps
        ]
        if not behind:
            return state
        behind.sort(key=lambda lot: (lot.network.now, lot.commitment.promised))
        problem = Problem(self.shop, moment, behind, None, floor_state(self.shop, state, now, holds=True))
        search = Search(problem, (), self.on_work)
        order, operations = search.sequence.order, search.work.operations
        begins = operations["earliest"] + DAY * problem.hints["head"].clip(0)
        order[:] = np.lexsort((begins, 1 - operations["is_running"]))
        search.decode(KEEPING)
        return replace(
            state, book=written(state.book, problem, search.sequence, search.stretches(), anew=True)
        )


def _hold_dates(search: Search) -> None:
    """Makes each line's promise its limit, or the date that it has now if that is later."""
    rows, lots = search.work.lots, search.problem.lots
    numbers: dict[LineKey, int] = {}
    line = np.array([numbers.setdefault(lot.commitment.line.key, len(numbers)) for lot in lots], np.intp)
    ready, last = search.ready_days, np.full(len(numbers), -NEVER)
    np.maximum.at(last, line, np.where(ready < NEVER, ready, -NEVER))
    reached = np.where(
        ready < NEVER, search.problem.deadline(np.maximum(last[line], -NEVER // DAY)), 2 * NEVER
    )
    rows["limit"] = rows["promised"] = np.maximum(rows["promised"], reached)
