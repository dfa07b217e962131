"""The card beside the orders: an order's answer, how it stands now, and what can be done with it."""

from __future__ import annotations

from dataclasses import replace
from math import isclose

from rmdesk.app.figures.open_book import is_open
from rmdesk.app.figures.overview import Detail, Figures, Release, releases_of
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.commitments import Commitment, confirm_by
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import LineKey, OrderLine, Status
from rmdesk.gui.card.actions import OrderActions
from rmdesk.gui.card.answer_card import CAUSES, AnswerCard, as_taken, joined
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.play import PLAY
from rmdesk.gui.lots import LOT_QUANTITY, READY, RELEASE, STATUS, way_words
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import (
    amount,
    deadline,
    full_date,
    money,
    part_of,
    short_date,
    unit_money,
    weekday_date,
)
from rmdesk.gui.verdicts import Verdict, verdict_of
from rmdesk.gui.widgets.layouts import down
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label

_MOST_LOTS_SHOWN = 6
_ENDINGS = {
    Verdict.EXPIRED: "Its hours are free again",
    Verdict.LOST: "The customer did not order",
    Verdict.CANCELLED: "The customer withdrew it",
    Verdict.DONE: "It needs no more planning",
}


class OrderCard(AnswerCard):
    def __init__(self, session: Session) -> None:
        dates = (replace(field, spell=short_date) for field in (RELEASE, READY))
        self.lots: Table[Release] = Table("Lots", [STATUS, LOT_QUANTITY, *dates])
        self._session = session
        self.choices = OrderActions(session)
        self.ways = Label(kind="muted", wrap=True)
        self.ways.hide()
        super().__init__(
            down(self.ways, self.choices), self.lots, remedy=CommandButton(PLAY, session, kind="primary")
        )
        self.setAccessibleName("Order card")

    def show_line(self, figures: Figures, key: LineKey | None) -> None:
        if key is None or key not in figures.lines:
            advice = (
                "Play answers the waiting orders one by one. Pick any order to see why it got its answer."
            )
            advice = advice if figures.waiting else "Each order's answer is explained here."
            self.show_empty("No answer yet", advice, remedy=bool(figures.waiting))
            return
        snapshot, line = figures.snapshot, figures.lines[key]
        decision, commitment = snapshot.decisions.get(key), snapshot.commitments.get(key)
        verdict = verdict_of(line, snapshot)
        own = "one-off" if line.product in snapshot.plant.steps else "new part"
        one_off = own * snapshot.plant.is_one_off(line.product, line.order)
        taken = commitment.share if commitment else 1.0
        pieces, margin = part_of(taken * line.quantity, line.quantity), money(taken * line.margin)
        price = "" if line.unit_price is None else f" at {unit_money(line.unit_price)}"
        what = f"{pieces} × {line.product}{price}", f"margin {margin}"
        self.show_head(joined(f"Order {key}", line.customer), joined(*what, line.order_class, one_off))
        is_past = decision is not None and not _is_current(decision, snapshot, verdict)
        self.show_verdict(verdict, _when(snapshot, line, verdict), _why(line, decision, is_past=is_past))
        cause = self._session.detail(Detail(_cause, key)) if _runs_late(snapshot, key) else ""
        self.show_history(cause or "", is_past=is_past)
        self.show_standing(" ".join(filter(None, (_standing(snapshot, line, verdict), _terms(line)))))
        prospect = self._session.prospect(key)
        self.show_chance(prospect.words if prospect else "", at_risk=bool(prospect and prospect.is_at_risk))
        if commitment and commitment.is_by_chance and (risk := figures.hold_risk) and key.order in risk.fits:
            fits = risk.fits[key.order]
            self.show_chance(
                f"If it were won today, it would {'still' if fits else 'not'} fit. {risk}", at_risk=not fits
            )
        self.show_figures(snapshot.plant.calendar, line.due, decision and as_taken(decision, line))
        self.show_prices(snapshot.price_book, line, snapshot.price_book.rates.prices_of(line, decision))
        if not snapshot.is_whole:
            # Both go by what the finished orders sold for.
            self.paid.hide()
            self.low_price.hide()
        self.choices.refresh()
        self.ways.setText(ways := _ways(decision, commitment) if commitment else "")
        self.ways.setVisible(bool(ways))
        lots = releases_of(commitment, snapshot.today) if commitment else []
        self.lots.setVisible(bool(lots))
        self.lots.set_rows(lots)
        self.lots.setFixedHeight(self.lots.height_for(min(len(lots), _MOST_LOTS_SHOWN)))


def _terms(line: OrderLine) -> str:
    delivered = f"The other {amount(line.delivered)} of {amount(line.ordered)} were delivered before."
    terms = delivered * bool(line.delivered), "The order ships complete." * line.ship_complete
    return " ".join(filter(None, terms))


def _ways(decision: Decision | None, commitment: Commitment) -> str:
    """How its lots are made as the plan stands, which can differ from the answer."""
    lots = commitment.lots
    lines = [
        f"Lot {number}: {words}" if len(lots) > 1 else words
        for number, lot in enumerate(lots, 1)
        if (words := way_words(lot))
    ]
    if commitment.from_stock:
        pieces = part_of(commitment.from_stock, commitment.line.quantity)
        lines.insert(0, f"{pieces} from stock" if lots else "All from stock, with nothing to make")
    if not lines:
        return "As planned now, it is made the usual way." if decision and decision.extra_cost else ""
    if len(lines) > _MOST_LOTS_SHOWN:
        rest = len(lines) - _MOST_LOTS_SHOWN + 1
        lines[-rest:] = [f"{rest} more lots; extra cost {money(commitment.extra_cost)} in all"]
    return "\n".join(["As planned now:", *lines])


def _when(snapshot: Snapshot, line: OrderLine, verdict: Verdict) -> str:
    decision, commitment = snapshot.decisions.get(line.key), snapshot.commitments.get(line.key)
    quotation = snapshot.quotations.get(line.order)
    if verdict is Verdict.LOST and quotation and quotation.lost_reason:
        return f"Why: {quotation.lost_reason}"
    if verdict in _ENDINGS:
        return _ENDINGS[verdict]
    if decision is None:
        return f"Arrival {weekday_date(line.arrival)}"
    if commitment is None:
        cause = CAUSES.get(decision.reason, "")
        is_past = cause and decision.decided_on < snapshot.today
        return f"{cause}, as of {short_date(decision.decided_on)}" if is_past else cause
    promise = f"{'Quoted' if commitment.held_until else 'Promised'} {weekday_date(commitment.promised)}"
    if not is_open(commitment, snapshot.today):
        return f"Ready {weekday_date(commitment.expected)}\n{promise}"
    if not commitment.is_late:
        return promise
    expected = f"Expected {weekday_date(commitment.expected)}" if commitment.expected else "No date in sight"
    return f"{expected}\n{promise}"


def _runs_late(snapshot: Snapshot, key: LineKey) -> bool:
    commitment = snapshot.book.get(key)
    if commitment is None or commitment.line.is_closed or not is_open(commitment, snapshot.today):
        return False
    return commitment.runs_late(snapshot.plant)


def _cause(figures: Figures, key: LineKey) -> str:
    """Why it runs late as the plan stands, if it still does."""
    return figures.snapshot.causes.of(key) if _runs_late(figures.snapshot, key) else ""


def _why(line: OrderLine, decision: Decision | None, *, is_past: bool) -> str:
    if decision is None:
        return "" if line.is_closed else "It is answered in its turn. Press Play or Step."
    if is_past:
        return f"The answer on {full_date(decision.decided_on)} was: {decision.explanation}"
    return decision.explanation


def _is_current(decision: Decision, snapshot: Snapshot, verdict: Verdict) -> bool:
    """Whether an answer is of today, and nothing has overtaken it."""
    if decision.decided_on < snapshot.today or verdict in _ENDINGS:
        return False
    commitment = snapshot.commitments.get(decision.key)
    if commitment is None:
        return True
    # Where lots queue, the expected day moves with each simulation. That matters if the answer names it.
    names_expected = commitment.is_late or full_date(decision.expected_date) in decision.explanation
    return (
        isclose(decision.accepted_quantity, commitment.accepted_quantity)
        and decision.margin == commitment.line.margin
        and decision.quoted_date == commitment.promised
        and (decision.expected_date == commitment.expected or not names_expected)
        and isclose(decision.extra_cost, commitment.extra_cost, abs_tol=0.005)
    )


def _standing(snapshot: Snapshot, line: OrderLine, verdict: Verdict) -> str:
    commitment = snapshot.commitments.get(line.key)
    if commitment is None:
        return "If it is confirmed now, it is checked again." if verdict is Verdict.EXPIRED else ""
    if line.is_closed:
        return "Its lots on the floor keep their hours." if verdict is Verdict.CANCELLED else ""
    if last := confirm_by(snapshot.plant, commitment, snapshot.today):
        held = f"Held until {weekday_date(commitment.held_until)}."
        if commitment.is_by_chance:
            held = (
                f"Held by its chance of {commitment.chance:.0%} until {weekday_date(commitment.held_until)}."
            )
        if commitment.is_by_chance or commitment.runs_late(snapshot.plant):
            return f"{held} Its date is checked again when it is confirmed."
        if commitment.is_firm_offer:
            return f"{held} Its date is kept on whichever day it is won."
        return f"{held} Confirm {deadline(last, snapshot.today)} to be sure of the date."
    if verdict is Verdict.ON_HOLD:
        return "It keeps its promise and its hours. No more of it is released until the hold ends."
    if commitment.promised != commitment.first_promised:
        return f"First promised for {weekday_date(commitment.first_promised)}."
    return "Confirmed by the customer." if line.status == Status.CONFIRMED else ""
