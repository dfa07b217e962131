"""The planning steps in a shop with queues."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from rmdesk.domain.commitments import Commitment, whereabouts
from rmdesk.domain.floor import Congestion
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.planning.answering import Answer, Ask
from rmdesk.planning.board import today_of
from rmdesk.planning.congested import answering
from rmdesk.planning.congested.loading import Loading
from rmdesk.planning.congested.morning import Morning
from rmdesk.planning.congested.picture import Picture, picture_of
from rmdesk.planning.congested.policies import POLICIES, QueuingPolicy
from rmdesk.planning.congested.shop import CongestedShop
from rmdesk.planning.desk import Desk
from rmdesk.planning.schedule import Schedule
from rmdesk.planning.settling import misfits, settled
from rmdesk.planning.solver.program import Floats
from rmdesk.planning.state import Outcome, Outlook, State

_LINGER_DAYS = 10
"""Unless the floor reports it done, a line is kept so long after it should be ready: it may not be."""


class CongestedDesk(Desk):
    shop: CongestedShop
    policy: QueuingPolicy
    shop_type = CongestedShop

    def __init__(
        self,
        plant: Plant,
        congestion: Congestion,
        policy: str,
        seed: int,
        explains: bool,
        threads: int | None,
    ) -> None:
        super().__init__(plant, POLICIES[policy], seed, explains, threads)
        self._morning = Morning(self.shop, self.board, self.policy, congestion)
        self._last_picture: tuple[Outlook | None, int, Picture, Floats] | None = None
        self._last_loading: Loading | None = None

    def priced(self, state: State) -> State:
        return state if state.prices else self.repriced(state)

    def repriced(self, state: State) -> State:
        return self._morning.planned(replace(state, prices=None, outlook=None), first=1)

    def repriced_if_due(self, state: State) -> State:
        policy = self.policy
        if not policy.reacts or self._loading(state).extra.max(initial=0.0) <= policy.patience(state):
            return state
        tally = replace(state.tally, pricings_today=state.tally.pricings_today + 1)
        return self._morning.planned(replace(state, tally=tally), first=1)

    def next_day(self, state: State) -> Outcome:
        # The start's releases are fixed on its eve, and need their sequence first.
        return super().next_day(state if state.opened or not state.book else self.settled(state))

    def settled(
        self,
        state: State,
        first: int = 1,
        newcomers: Collection[LineKey] = (),
        favourites: Collection[LineKey] = (),
    ) -> State:
        if misfits(*self.board.lay_out(state, first, claims=False)):
            book = settled(self.board, state, first, newcomers, favourites)
            if book is not state.book and any(found != state.book[key] for key, found in book.items()):
                return self._morning.levelled(replace(state, book=book), first, favourites)
        if not first:
            return state
        return (
            self._morning.rehearsed(state, first) if state.outlook else self._morning.levelled(state, first)
        )

    def fits(self, state: State, line: OrderLine, day: int) -> bool:
        return answering.fits(self._loading(state), line, day)

    def _overnight(self, state: State) -> State:
        """Yesterday's future orders name rows of yesterday's forecast, and a learnt one has other rows."""
        state, today = super()._overnight(state), today_of(self.shop, state)
        if state.outlook is None or not self.policy.forecaster.learns(state.experience, today):
            return state
        picture = picture_of(self.shop, state.outlook, today)
        return replace(
            state, outlook=replace(picture, scenarios=0, coming=picture.coming.of(-1)).outlook(today)
        )

    def _planned(self, state: State, schedule: Schedule) -> State:
        return self._morning.planned(state, schedule.first)

    def _asked(self, state: State, line: OrderLine, ask: Ask) -> Answer:
        return answering.answer(state, self._loading(state), line, self.policy, ask)

    def _is_over(self, commitment: Commitment, state: State) -> bool:
        plant, line, day = self.shop.plant, commitment.line, self.shop.calendar.day
        steps = len(plant.routing(line.product, line.order))
        return super()._is_over(commitment, state) and all(
            whereabouts(plant, line, lot)[0] == steps
            or day(lot.ready or state.today) + _LINGER_DAYS <= day(state.today)
            for lot in commitment.lots
        )

    def _loading(self, state: State) -> Loading:
        schedule, queues = self.board.schedule(state), self._morning.queues
        if self._last_picture is None or self._last_picture[:2] != (state.outlook, schedule.today):
            picture = picture_of(self.shop, state.outlook, schedule.today)
            self._last_picture = (
                state.outlook,
                schedule.today,
                picture,
                queues.of(picture.assumed, schedule.today)[1],
            )
        picture, assumed_waits = self._last_picture[2:]
        known = self._last_loading
        if known is None or known.schedule is not schedule or known.picture is not picture:
            bound = self.shop.firm or not self.policy.soft_dates_slip
            promised = [
                lot for lot in schedule.placed() if bound or state.book[schedule.owners[lot]].line.is_backlog
            ]
            known = self._last_loading = Loading.of(queues, picture, assumed_waits, schedule, promised)
        return known
