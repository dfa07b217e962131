"""An answer: the verdict, why, and what lies behind it. The order card and the quote both show one."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from rmdesk.app.figures.past_prices import Level, PriceBook
from rmdesk.domain.calendar import Calendar
from rmdesk.domain.decisions import Decision, Reason
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.shop_rates import PiecePrices
from rmdesk.gui.card.cost_bars import CostBars
from rmdesk.gui.card.gain_chart import GainChart
from rmdesk.gui.glossary import TERMS
from rmdesk.gui.spelling import floor_money, full_date, least_money, unit_money
from rmdesk.gui.theme import colours, icon
from rmdesk.gui.verdicts import Verdict
from rmdesk.gui.widgets.layouts import Part, across, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.text import Label, tooltip

CAUSES = {
    Reason.BEYOND_HORIZON: "It takes too long to make",
    Reason.NO_MATERIAL: "Parts are short",
    Reason.NO_CAPACITY: "The machines are full",
    Reason.UNPROFITABLE: "It fits, but does not pay",
}
_FACTS = {
    "Due": TERMS["Due"],
    "Earliest date": "The first day on which it could be ready when it was answered, whatever the cost.",
    "Break-even margin": TERMS["Break-even margin"],
}
_PRICES = {
    "Price": "Of one piece: as it was given, or its unit cost plus its margin.",
    "Floor": "The unit cost, plus what the line displaces. Below it, the order loses money.",
    "Standard": "The unit cost, plus its hours at the shop's rates.",
}
_PAST_FACTS = {"Earliest date": "Earliest then", "Break-even margin": "Break-even then"}


class AnswerCard(Panel):
    """An answer's card. `choices` stand right below the reason, and `details` at the end."""

    def __init__(self, choices: Part, *details: Part, remedy: QWidget | None = None) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        super().__init__("", scroll, remedy=remedy)
        self.setMinimumWidth(340)
        self.order, self.what = Label(kind="heading"), Label(kind="muted")
        self.sign, self.verdict, self.when = Label(), Label(kind="large"), Label(kind="figure", wrap=True)
        self.standing, self.why = Label(kind="heading", wrap=True), Label(wrap=True)
        self.chance = Label(wrap=True)
        self.chance.hide()
        self.cause = Label(wrap=True)
        self.cause.hide()
        self._fact_names = {name: Label(name, "muted") for name in _FACTS | _PRICES}
        self.prices = {name: Label(kind="heading") for name in _PRICES}
        self.low_price, self.paid = Label(wrap=True), Label(kind="muted", wrap=True)
        self._prices = holding(down(self._grid(_PRICES, self.prices), self.paid, gap=3))
        self._prices.hide()
        self.low_price.hide()
        self.why.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.facts = {name: Label(kind="heading") for name in _FACTS}
        self.costs, self.gains = CostBars(), GainChart()
        self.gains.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._costs = section(
            "Margin against cost", "Hours and parts cost what later orders would pay.", self.costs
        )
        self._gains = section("Net gain by delivery date", "The margin less all costs.", self.gains)
        self.sign.setFixedSize(28, 28)
        head = down(self.order, self.what, gap=2)
        answer = down(
            across(self.sign, self.verdict, grow=self.verdict),
            self.when,
            self.standing,
            self.cause,
            self.chance,
            self.low_price,
            gap=2,
        )
        facts = self._grid(_FACTS, self.facts)
        parts = head, answer, self.why, choices, self._prices, facts, self._costs, self._gains, *details
        scroll.setWidget(holding(down(*parts, None, gap=10, margin=2)))

    def show_head(self, order: str, what: str) -> None:
        for label, text in ((self.order, order), (self.what, what)):
            label.setText(text)
            label.setToolTip(tooltip(text))

    def show_verdict(self, verdict: Verdict, when: str, why: str) -> None:
        self.sign.setPixmap(icon(*verdict.mark).pixmap(self.sign.size(), self.devicePixelRatio()))
        self.verdict.setText(verdict.words)
        self.verdict.tint(verdict.colour)
        for label, text in ((self.when, when), (self.why, why)):
            label.setText(text)
            label.setVisible(bool(text))
        self.show_content()

    def show_standing(self, text: str) -> None:
        self.standing.setText(text)
        self.standing.setVisible(bool(text))

    def show_history(self, cause: str, *, is_past: bool) -> None:
        """Sets an answer that `is_past`, and its figures, apart from today's `cause` of a delay."""
        self.cause.setText(cause)
        self.cause.setVisible(bool(cause))
        self.why.tint(colours().muted if is_past else colours().text)
        for name, then in _PAST_FACTS.items():
            self._fact_names[name].setText(then if is_past else name)

    def show_chance(self, text: str, *, at_risk: bool = False) -> None:
        self.chance.setText(f"⚠ At risk. {text}" if at_risk else text)
        self.chance.tint(colours().caution if at_risk else colours().muted)
        self.chance.setVisible(bool(text))

    def show_figures(self, calendar: Calendar, due: date, decision: Decision | None) -> None:
        earliest, least = (decision.earliest_date, decision.break_even_margin) if decision else (None, None)
        texts = full_date(due), full_date(earliest), least_money(least)
        for label, text in zip(self.facts.values(), texts, strict=True):
            label.setText(text or "–")
        self._costs.setVisible(decision is not None and decision.opportunity_cost is not None)
        self._gains.setVisible(bool(decision and decision.gains))
        if decision:
            self.costs.show_costs(decision)
        if decision and decision.gains:
            self.gains.show_gains(calendar, decision.gains, decision.quoted_date, decision.margin)

    def show_prices(self, book: PriceBook, line: OrderLine, prices: PiecePrices | None) -> None:
        """With what the part sold for before, and a warning if the price is low."""
        self._prices.setVisible(prices is not None)
        spellings = unit_money, floor_money, unit_money
        for label, spelt, price in zip(self.prices.values(), spellings, prices or (), strict=False):
            label.setText(spelt(price) or "–")
        level, warning = book.judge(line, prices)
        self.low_price.tint(colours().bad if level is Level.BELOW_FLOOR else colours().caution)
        for label, text in ((self.low_price, warning and f"⚠ {warning}"), (self.paid, str(book.paid(line)))):
            label.setText(text)
            label.setVisible(bool(text))

    def _grid(self, meanings: dict[str, str], figures: dict[str, Label]) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        for at, (name, meaning) in enumerate(meanings.items()):
            for row, label in enumerate((self._fact_names[name], figures[name])):
                label.setToolTip(meaning)
                grid.addWidget(label, row, at)
        return grid


def section(title: str, meaning: str, content: QWidget) -> QWidget:
    heading = Label(title, "heading")
    heading.setToolTip(meaning)
    return holding(down(heading, content, gap=3))


def as_taken(decision: Decision, line: OrderLine) -> Decision:
    """The line as accepted. A partial acceptance has the costs of the part, so its margin must match."""
    is_part = decision.margin == line.margin and 0 < decision.accepted_quantity < line.quantity
    return (
        replace(decision, margin=line.margin * decision.accepted_quantity / line.quantity)
        if is_part
        else decision
    )


def joined(*parts: str) -> str:
    return " · ".join(part for part in parts if part)
