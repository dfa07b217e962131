"""The planning steps. Each takes a state and gives a new one, and changes nothing else."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import takewhile

from rmdesk.domain.commitments import Commitment, Purchase, ResourceKind
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.planning import explanations
from rmdesk.planning.answering import Answer, answer
from rmdesk.planning.backlog import backlog_commitment, settled
from rmdesk.planning.board import Board, today_of
from rmdesk.planning.jobs import Costs
from rmdesk.planning.policies import POLICIES
from rmdesk.planning.purchasing import purchases_needed
from rmdesk.planning.releasing import cheapest_plan, with_releases_fixed
from rmdesk.planning.schedule import Schedule
from rmdesk.planning.shop import Shop
from rmdesk.planning.state import Outcome, State


def in_turn(lines: Iterable[OrderLine]) -> list[OrderLine]:
    """The backlog first, and then by arrival. Lines of one date stay in the order given."""
    return sorted(lines, key=lambda line: (not line.is_backlog, line.arrival))


class Desk:
    """Holds caches only, so any desk gives the same results. Use it from one thread at a time."""

    def __init__(self, plant: Plant, policy: str = "dynamic", seed: int = 0) -> None:
        self.shop = Shop(plant)
        self.policy = POLICIES[policy](self.shop, seed)
        self._board = Board(self.shop, self.policy.soft_dates_slip)
        self._last_costs: tuple[State, Costs] | None = None

    def start(self) -> State:
        return State(today=self.shop.calendar.date(0))

    def priced(self, state: State) -> State:
        if state.prices is not None:
            return state
        return self.policy.morning_prices(state, self._board.schedule(state))

    def next_step(
        self, state: State, waiting: Sequence[OrderLine], until: date | None = None
    ) -> tuple[Outcome, int] | None:
        """Does the next thing, and says how many of the lines it used. They must be `in_turn`.

        There is nothing left to do once no line waits, or once the day `until` has been played.
        """
        day_of, today = self.shop.calendar.day, today_of(self.shop, state)
        if backlog := list(takewhile(lambda line: line.is_backlog, waiting)):
            return self.commit(state, backlog), len(backlog)
        if waiting and (until is None or day_of(waiting[0].arrival) <= day_of(until)):
            if day_of(waiting[0].arrival) <= today:
                return self.answer(state, waiting[0]), 1
        elif until is None or day_of(until) <= today:
            return None
        return Outcome(self.next_day(state)), 0

    def answer(self, state: State, line: OrderLine) -> Outcome:
        state = self.priced(state)
        schedule, prices = self._board.schedule(state), state.prices
        found = self._answer(state, line)
        decision = found.decision
        tally = replace(state.tally, answered_today=state.tally.answered_today + 1)
        if found.plan is None:
            return Outcome(replace(state, tally=tally), (decision,), prices)
        assert decision.quoted_date
        book = {**state.book, line.key: Commitment(line, decision.quoted_date, decision.quoted_date, ())}
        hours = sum(cost.amount for cost in decision.costs if cost.kind == ResourceKind.GROUP)
        tally = replace(
            tally, accepted=tally.accepted + 1, hours_since_pricing=tally.hours_since_pricing + hours
        )
        state = replace(state, book=self._board.written(book, schedule, found.plan), tally=tally)
        if self.policy.wants_new_prices(state):
            state = self.policy.new_prices(state, self._board.schedule(state))
        return Outcome(state, (decision,), prices)

    def quote(self, state: State, line: OrderLine) -> Decision:
        """The answer that a line would get if it came now."""
        if not state.opened and self.shop.calendar.day(line.arrival) >= 0:
            state = self.next_day(state)
        return self._answer(self.priced(state), line).decision

    def commit(self, state: State, lines: Sequence[OrderLine]) -> Outcome:
        """Takes lines that were promised before, plans them, and prices what they leave."""
        book = {**state.book, **{line.key: backlog_commitment(self.shop, line) for line in lines}}
        state = replace(state, book=book)
        state = replace(state, book=settled(self._board, state, first=1), prices=None, outlook=None)
        state = self.priced(state)
        state = self._replanned(state, self._board.schedule(state))
        decisions = (explanations.committed(self.shop, state.book[line.key], state.today) for line in lines)
        return Outcome(state, tuple(decisions), state.prices)

    def next_day(self, state: State) -> State:
        """Closes today, and plans the next working day's morning: its prices, then its releases."""
        today, on_the_eve = self.shop.calendar.date(today_of(self.shop, state) + 1), not state.opened
        if not on_the_eve:
            placed = (found for found in purchases_needed(self._board, state) if found.order_date < today)
            state = replace(state, purchases=(*state.purchases, *placed))
        tally = replace(state.tally, answered_today=0, pricings_today=0)
        state = _without_finished(
            replace(state, today=today, opened=True, tally=tally), self.shop.calendar.date(0)
        )
        if on_the_eve:
            # The plan for the start was made with the orders from before it, and may be on paper already.
            state = replace(state, book=with_releases_fixed(self.shop.plant, state.book, today))
        schedule = self._board.lay_out(state, first=int(on_the_eve))[0]
        state = self._replanned(self.policy.morning_prices(state, schedule), schedule)
        return replace(state, book=with_releases_fixed(self.shop.plant, state.book, today))

    def purchases(self, state: State) -> tuple[Purchase, ...]:
        return (*state.purchases, *purchases_needed(self._board, state))

    def _answer(self, state: State, line: OrderLine) -> Answer:
        return answer(state, self._board.schedule(state), line, self.policy, self._costs(state))

    def _replanned(self, state: State, schedule: Schedule) -> State:
        plan = cheapest_plan(schedule, self._costs(state))
        return replace(state, book=self._board.written(state.book, schedule, plan))

    def _costs(self, state: State) -> Costs:
        before = self._last_costs and self._last_costs[0]
        if (
            not before
            or before.prices is not state.prices
            or (before.today, before.opened) != (state.today, state.opened)
        ):
            self._last_costs = state, self.policy.costs(state)
        assert self._last_costs
        return self._last_costs[1]


def _without_finished(state: State, start: date) -> State:
    """Takes the lines that are ready out of the book, and keeps count of the parts that they took."""
    book, drawn = {}, dict(state.drawn)
    for key, commitment in state.book.items():
        if all(lot.released and lot.ready and lot.ready <= state.today for lot in commitment.lots):
            for lot in commitment.lots:
                for kind, material, when, amount in lot.uses:
                    if kind == ResourceKind.MATERIAL and when >= start:
                        drawn[material] = drawn.get(material, 0.0) + amount
        else:
            book[key] = commitment
    return replace(state, book=book, drawn=drawn)
