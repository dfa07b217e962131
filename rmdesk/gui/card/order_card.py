"""The card beside the orders: the verdict, why, and what lies behind it."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from rmdesk.app.figures import Figures, Release, releases_of
from rmdesk.domain.commitments import Commitment
from rmdesk.domain.decisions import Decision, Reason
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.gui.card.cost_bars import CostBars
from rmdesk.gui.card.gain_chart import GainChart
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.play import PLAY
from rmdesk.gui.lots import LOT_QUANTITY, READY, RELEASE, STATUS
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import amount, full_date, least_money, money, short_date, weekday_date
from rmdesk.gui.theme import icon
from rmdesk.gui.verdicts import verdict_of
from rmdesk.gui.widgets.layouts import across, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label, tooltip

_CAUSES = {
    Reason.BEYOND_HORIZON: "It takes too long to make",
    Reason.NO_MATERIAL: "Parts are short",
    Reason.NO_CAPACITY: "The machines are full",
    Reason.UNPROFITABLE: "It fits, but does not pay",
}
_FACTS = {
    "Due": "When the customer wants it.",
    "Earliest date": "The first day on which it could have been ready, whatever the cost.",
    "Break-even margin": "The least margin at which it would be taken.",
}
_MOST_LOTS_SHOWN = 6


class OrderCard(Panel):
    def __init__(self, session: Session) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        super().__init__("", scroll, remedy=CommandButton(PLAY, session, kind="primary"))
        self.setAccessibleName("Order card")
        self.setMinimumWidth(340)
        self.order, self.what = Label(kind="heading"), Label(kind="muted")
        self.sign, self.verdict, self.when = Label(), Label(kind="large"), Label(kind="figure", wrap=True)
        self.why = Label(wrap=True)
        self.why.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.facts = {name: Label(kind="heading") for name in _FACTS}
        self.costs, self.gains = CostBars(), GainChart()
        dates = (replace(field, spell=short_date) for field in (RELEASE, READY))
        self.lots: Table[Release] = Table("Lots", [STATUS, LOT_QUANTITY, *dates])
        self._costs = _section(
            "Margin against cost", "Hours and parts cost what later orders would pay.", self.costs
        )
        self._gains = _section("Net gain by delivery date", "The margin less all costs.", self.gains)
        self.sign.setFixedSize(28, 28)
        head = down(self.order, self.what, gap=2)
        answer = down(across(self.sign, self.verdict, grow=self.verdict), self.when, gap=2)
        parts = head, answer, self.why, self._fact_grid(), self._costs, self._gains, self.lots
        scroll.setWidget(holding(down(*parts, None, gap=10, margin=2)))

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
        self.order.setText(_joined(f"Order {key}", line.customer))
        self.what.setText(
            _joined(
                f"{amount(line.quantity)} × {line.product}", f"margin {money(line.margin)}", line.order_class
            )
        )
        for label in (self.order, self.what):
            label.setToolTip(tooltip(label.text()))
        self.sign.setPixmap(icon(*verdict.mark).pixmap(self.sign.size(), self.devicePixelRatio()))
        self.verdict.setText(verdict.words)
        self.verdict.tint(verdict.colour)
        self.when.setText(_when(line, decision, commitment))
        self.why.setText(
            decision.explanation if decision else "It is answered in its turn. Press Play or Step."
        )
        self._show_facts(line, decision)
        self._costs.setVisible(decision is not None and decision.opportunity_cost is not None)
        self._gains.setVisible(bool(decision and decision.gains))
        if decision:
            self.costs.show_costs(decision)
        if decision and decision.gains:
            self.gains.show_gains(snapshot.plant.calendar, decision.gains, decision.quoted_date)
        self._show_lots(releases_of(commitment, snapshot.today) if commitment else [])
        self.show_content()

    def _show_facts(self, line: OrderLine, decision: Decision | None) -> None:
        earliest, least = (decision.earliest_date, decision.break_even_margin) if decision else (None, None)
        texts = full_date(line.due), full_date(earliest), least_money(least)
        for label, text in zip(self.facts.values(), texts, strict=True):
            label.setText(text or "–")

    def _show_lots(self, lots: list[Release]) -> None:
        self.lots.setVisible(bool(lots))
        self.lots.set_rows(lots)
        self.lots.setFixedHeight(self.lots.height_for(min(len(lots), _MOST_LOTS_SHOWN)))

    def _fact_grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        for at, (name, meaning) in enumerate(_FACTS.items()):
            for row, label in enumerate((Label(name, "muted"), self.facts[name])):
                label.setToolTip(meaning)
                grid.addWidget(label, row, at)
        return grid


def _section(title: str, meaning: str, content: QWidget) -> QWidget:
    heading = Label(title, "heading")
    heading.setToolTip(meaning)
    return holding(down(heading, content, gap=3))


def _joined(*parts: str) -> str:
    return " · ".join(part for part in parts if part)


def _when(line: OrderLine, decision: Decision | None, commitment: Commitment | None) -> str:
    if decision is None:
        return f"Arrival {weekday_date(line.arrival)}"
    if commitment is None:
        return _CAUSES.get(decision.reason, "")
    promise = f"Promised {weekday_date(commitment.promised)}"
    if not commitment.is_late:
        return promise
    expected = f"Expected {weekday_date(commitment.expected)}" if commitment.expected else "No date in sight"
    return f"{expected}\n{promise}"
