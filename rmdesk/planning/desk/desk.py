"""The planning steps. Each takes a state and gives a new one, and changes nothing else."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain, takewhile

from rmdesk.domain.checks.effort import check_open_lines
from rmdesk.domain.commitments import Book, Purchase, ResourceKind
from rmdesk.domain.decisions import Decision, Reason
from rmdesk.domain.floor import Simulator
from rmdesk.domain.long_work import LongWork, OnWork, in_view, unwatched
from rmdesk.domain.orders import OrderLine, Status
from rmdesk.domain.plant import Plant
from rmdesk.planning.buckets import books
from rmdesk.planning.desk import expiry, holds, shelf
from rmdesk.planning.desk.noting import noted, overnight, with_backlog_noted
from rmdesk.planning.desk.orders import answer_shipment
from rmdesk.planning.desk.placing import placed
from rmdesk.planning.desk.update.daily_update import DailyUpdate
from rmdesk.planning.desk.update.news import News, OnStep, Updated
from rmdesk.planning.model.options import Ask
from rmdesk.planning.model.state import Outcome, State
from rmdesk.planning.model.steps import Steps
from rmdesk.planning.pricing.policy import Policy
from rmdesk.planning.quoting import explanations
from rmdesk.planning.shops.kinds import model_for
from rmdesk.planning.shops.shop_model import Trigger

_STEPS_AT_A_TIME = 10


class Desk:
    """Answers lines and plans days for one plant, over the `model` of its kind of shop.

    It holds caches only, so any desk gives the same results. Use it from one thread at a time.
    """

    def __init__(
        self,
        plant: Plant,
        policy: str | type[Policy] = "dynamic",
        seed: int = 0,
        explains: bool = True,
        threads: int | None = None,
        simulator: Simulator | None = None,
        on_work: OnWork = unwatched,
    ) -> None:
        """One that `explains` nothing decides the same, but quicker. Queues need a `simulator`."""
        self.model = model_for(plant, policy, seed, threads or os.cpu_count() or 1, simulator, on_work)
        self.plant, self.shop, self._explains = plant, self.model.shop, explains
        self._manner = policy, seed, explains, threads, simulator, on_work
        self._last_opened: tuple[State, State] | None = None

    def on(self, plant: Plant) -> Desk:
        """A desk like this one, for this plant or another."""
        return self if plant is self.plant else Desk(plant, *self._manner)

    def start(self) -> State:
        return State(today=self.shop.calendar.date(0))

    def priced(self, state: State) -> State:
        return state if state.prices else self.model.price(state, Trigger.MISSING)

    def repriced(self, state: State) -> State:
        """Prices from scratch, and the cheapest plan by them."""
        return self.model.price(state, Trigger.CHANGE)

    def opened(self, state: State) -> State:
        """The state in which a line that comes today is answered."""
        if state.opened:
            return self.priced(state)
        if self._last_opened is None or self._last_opened[0] is not state:
            self._last_opened = state, self.next_day(state).state
        return self._last_opened[1]

    def next_step(
        self, state: State, waiting: Sequence[OrderLine], until: date | None = None
    ) -> tuple[Outcome, int] | None:
        """Does the next thing, and says how many of the lines it used. They must be open and `in_turn`.

        There is nothing left to do once no line waits, or once the day `until` has been played.
        """
        if state.prices is None and (state.opened or state.book):
            # A change leaves none, and no answer may depend on whether there was time to price it.
            priced = self.repriced(state)
            if priced.prices:
                return Outcome(priced), 0
        day_of, today = self.shop.calendar.day, self.shop.today(state)
        if not (state.opened or state.book):
            early = takewhile(lambda line: line.is_backlog or day_of(line.arrival) <= today, waiting)
            told = with_backlog_noted(self.plant, state, (line for line in early if line.is_taken_already))
            state = state if told is state else told.unpriced()
        if backlog := list(takewhile(lambda line: line.is_backlog, waiting)):
            return self._noting(self.commit(state, backlog), backlog), len(backlog)
        if waiting and (until is None or day_of(waiting[0].arrival) <= day_of(until)):
            if day_of(waiting[0].arrival) <= today:
                lines = self._answered_at_once(waiting, today)
                return self._noting(holds.as_set(self, self.answer_lines(state, lines)), lines), len(lines)
        elif until is None or day_of(until) <= today:
            return None
        return self.next_day(state), 0

    def catch_up(
        self,
        state: State,
        waiting: Sequence[OrderLine],
        until: date | None,
        on_step: Callable[[int], None] | None = None,
    ) -> Steps:
        """Takes each `next_step`. `on_step` is told of each, with the number of lines that it answered."""
        outcomes: list[Outcome] = []

        def next_step() -> tuple[Outcome, int] | None:
            return self.next_step(outcomes[-1].state if outcomes else state, waiting, until)

        steps = iter(next_step, None)
        for step in steps if on_step else in_view(LongWork.ANSWERING, steps, every=_STEPS_AT_A_TIME):
            outcomes.append(step[0])
            waiting = waiting[step[1] :]
            if on_step:
                on_step(step[1])
        return Steps(state, tuple(outcomes))

    def answer(self, state: State, line: OrderLine, ask: Ask | None = None) -> Outcome:
        """Answers one line, and prices again if the policy wants that after an acceptance."""
        outcome = self.try_line(self.priced(state), line, ask)
        if line.is_confirmed and not outcome.decisions[0].accepted and ask is None:
            return self.commit(state, [line])
        return replace(outcome, state=self.model.price(outcome.state, Trigger.ACCEPTANCE))

    def answer_lines(self, state: State, lines: Sequence[OrderLine]) -> Outcome:
        """Answers one line, or those that ship complete."""
        return answer_shipment(self, state, lines) if lines[0].shipment else self.answer(state, lines[0])

    def try_line(self, state: State, line: OrderLine, ask: Ask | None = None) -> Outcome:
        """Answers one line on the state's prices, and leaves those as they are."""
        ask = ask or Ask(insist=self.insistence(line), explain=self._explains)
        self._check_room(state, [line])
        decision, book = placed(self.model, state, line, ask, self._held_until(state, line))
        tally = replace(state.tally, answered_today=state.tally.answered_today + 1)
        if decision.quoted_date:
            decision = replace(decision, reason=Reason.COMMITTED) if line.is_confirmed else decision
            hours = sum(cost.amount for cost in decision.costs if cost.kind == ResourceKind.GROUP)
            hours += tally.hours_since_pricing
            tally = replace(tally, accepted=tally.accepted + 1, hours_since_pricing=hours)
        outcome = Outcome(replace(state, book=book, tally=tally), (decision,), state.prices)
        # An earlier day's line was noted in its turn, and is here only to be answered again.
        return self._noting(outcome, [line] if line.arrival >= state.today else [])

    def quote(self, state: State, line: OrderLine) -> Decision:
        """The answer that a line would get if it came now."""
        return self.try_line(self.opened(state), line).decisions[0]

    def fits(self, state: State, line: OrderLine, day: int) -> bool:
        """Whether all of a line can be promised for a day, at any price."""
        if self.plant.stocked_products or state.perishables.of(self.plant):
            ask = Ask((day, day), "it is only tried", explain=False)
            return placed(self.model, state, line, ask, None).decision.accepted_quantity == line.quantity
        return self.model.fits(state, line, day)

    def recover(self, state: State, before: State | None, today_is_over: bool) -> State:
        """As the model does, with only the stock that is there and good."""
        state = expiry.with_deadlines(self.shop, shelf.within_stock(self.shop, state))
        return expiry.settled(self.model, self.model.recover(state, before, today_is_over))

    def insistence(self, line: OrderLine) -> str:
        """Why a line is taken whatever it earns, if it is."""
        if line.is_confirmed:
            return "it is confirmed"
        return "such orders are always taken" if self.plant.terms_of(line).always_accept else ""

    def commit(self, state: State, lines: Sequence[OrderLine]) -> Outcome:
        """Takes lines that were promised before, plans them, and prices what they leave."""
        self._check_room(state, lines)
        state = with_backlog_noted(self.plant, state, lines)
        backlog = shelf.backlog_commitments(self.shop, state, lines)
        backlog = expiry.with_deadlines(self.shop, replace(state, book=backlog)).book
        state = self.repriced(expiry.settled(self.model, self.model.load_backlog(state, backlog)))
        causes = self.model.delay_causes(state)
        decisions = (
            explanations.committed(self.shop, state.book[key], causes, state.today) for key in backlog
        )
        return Outcome(state, tuple(decisions), state.prices)

    def next_day(self, state: State) -> Outcome:
        """Closes today, and plans the next working day's morning: its prices, then its releases."""
        shop, model, first = self.shop, self.model, int(not state.opened)
        today = shop.date(shop.today(state), 1)
        # The plan for the start was made with the orders from before it, and may be on paper already.
        state = self.with_purchases_placed(state, today) if state.opened else model.release(state, today)
        expired = tuple(key for key, held in state.book.items() if (held.held_until or today) < today)
        state = replace(
            books.without(state, *expired),
            today=today,
            opened=True,
            tally=replace(state.tally, answered_today=0, pricings_today=0),
            buys_from=state.buys_from if (state.buys_from or today) > today else None,
        )
        state = shelf.with_held_stock_kept(overnight(self.plant, state))
        state = shelf.within_stock(shop, books.without_finished(shop, state, model.is_finished))
        state = expiry.with_deadlines(shop, state)
        eases = bool(expired) or any(
            commitment.is_held or any(lot.release is None for lot in commitment.lots)
            for commitment in state.book.values()
        )
        state = model.release(model.plan_day(state, first, eases), today)
        return Outcome(expiry.settled(model, state), dropped=expired)

    def update(self, state: State, news: News, on_step: OnStep = lambda *_: None) -> Updated:
        """Plays the days up to a morning, takes in its news, and plans that morning."""
        return DailyUpdate(self, state, news, on_step).run()

    def reopened(self, state: State, commitments: Book) -> State:
        """With lines back in the book that were taken for ready."""
        return books.with_finished(self.shop, state, commitments)

    def purchases(self, state: State) -> tuple[Purchase, ...]:
        """Those that are placed, and those that the plan still needs."""
        return (*state.purchases, *self.model.purchases(state))

    def with_purchases_placed(self, state: State, morning: date) -> State:
        due = [purchase for purchase in self.model.purchases(state) if purchase.order_date < morning]
        return replace(state, purchases=(*state.purchases, *due)) if due else state

    def _answered_at_once(self, waiting: Sequence[OrderLine], today: int) -> Sequence[OrderLine]:
        if not (shipment := waiting[0].shipment):
            return waiting[:1]
        day_of = self.shop.calendar.day
        return list(
            takewhile(lambda line: line.shipment == shipment and day_of(line.arrival) <= today, waiting)
        )

    def _check_room(self, state: State, lines: Sequence[OrderLine]) -> None:
        check_open_lines(self.plant, chain((taken.line for taken in state.book.values()), lines))

    def _noting(self, outcome: Outcome, lines: Iterable[OrderLine]) -> Outcome:
        return replace(outcome, state=noted(self.plant, outcome.state, lines))

    def _held_until(self, state: State, line: OrderLine) -> date | None:
        if line.status != Status.INQUIRY:
            return None
        usual = self.shop.calendar.after(state.today, self.plant.settings.inquiry_days)
        return max(line.valid_until or usual, state.today)
