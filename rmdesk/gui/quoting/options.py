"""One line's options, each with its date and price, and what lies behind the one that is picked."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QScrollArea

from rmdesk.app.figures.past_prices import Judgement, Level, PriceBook
from rmdesk.domain.errors import UserError
from rmdesk.domain.offers import Offer
from rmdesk.domain.shop_rates import PiecePrices
from rmdesk.domain.words import counted
from rmdesk.gui.card.answer_card import joined
from rmdesk.gui.card.win_chart import WinChart
from rmdesk.gui.quoting.draft import DraftLine, Option, OptionKey
from rmdesk.gui.quoting.lines import price_text
from rmdesk.gui.spelling import amount, chance, floor_money, rough_money, unit_money, weekday_date
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.buttons import tick_box
from rmdesk.gui.widgets.entries import NumberEntry
from rmdesk.gui.widgets.layouts import across, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label, tooltip
from rmdesk.planning.demand.winning import FEW_QUOTES, WinCurve

_MOST_ROWS = 9
_FIGURES = {
    "Floor": "The unit cost, plus what the line displaces for this date. Below it, the order loses money.",
    "Standard": "The unit cost, plus its hours at the shop's rates.",
    "Recommended": "The price at which the chance of winning, times the gain above the floor, is highest.",
    "Chance of winning": "At the price that it has now, by the quotes that were won and lost.",
}


class OptionsPanel(Panel):
    """It writes what the planner says into the line's `choices`, and then tells that they are `edited`."""

    edited = Signal()

    def __init__(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        super().__init__("", scroll)
        self.setAccessibleName("The prices")
        self._line: DraftLine | None = None
        self._book: PriceBook | None = None
        self._picked: OptionKey | None = None
        self._typed_for: object = None
        self.what = Label(kind="heading")
        self.table = Table("Options of the line", self._fields(), key=lambda option: option.key)
        self.table.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.price = NumberEntry("Price", "Your own price for a piece of this option.", positive=True)
        self.price.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 13)
        self.offered = tick_box("On the &quotation", "Untick it, and the customer does not see this option.")
        meaning = "One option of a line holds capacity. Any other is checked when it is won."
        self.held = tick_box("&Hold its hours", meaning)
        self.figures = {name: Label(kind="figure") for name in _FIGURES}
        self.undated, self.warning = Label(wrap=True), Label(wrap=True)
        self.paid, self.evidence = Label(wrap=True), Label(kind="muted", wrap=True)
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for at, (name, meaning) in enumerate(_FIGURES.items()):
            for row, label in enumerate((Label(name, "muted"), self.figures[name])):
                label.setToolTip(meaning)
                grid.addWidget(label, row, at)
        own = across(Label("Price a piece"), self.price, self.offered, self.held, None, gap=10)
        words = down(self.warning, self.paid, self.evidence, gap=3)
        self.chart = WinChart()
        self.chart.setFixedHeight(170)
        self._details = holding(down(own, grid, words, self.chart))
        scroll.setWidget(holding(down(self.what, self.table, self.undated, self._details, None, margin=2)))
        self.table.picked.connect(self._pick)
        self.price.textEdited.connect(self._type_price)
        self.offered.clicked.connect(self._offer)
        self.held.clicked.connect(self._hold)

    @property
    def has_mistake(self) -> bool:
        try:
            self.price.value_or(None)
        except UserError as error:
            self._warn(str(error), colours().bad)
            return True
        return False

    def show_line(self, line: DraftLine, book: PriceBook) -> None:
        if self._line is None or self._line.choices is not line.choices:
            self._picked = None
        self._line, self._book, asked = line, book, line.line
        own = "" if not line.item.part else "new part" if line.item.part.number else "one-off"
        cost = f"unit cost {unit_money(line.item.unit_cost)}"
        self.what.setText(joined(asked.line and f"Line {asked.line}", asked.product, own, cost))
        self.what.setToolTip(tooltip(self.what.text()))
        self.table.set_rows(line.options)
        self.table.setFixedHeight(self.table.height_for(min(len(line.options), _MOST_ROWS)))
        pieces = " or ".join(map(amount, line.undated))
        late = [each.offer for each in line.options if each.asking.is_too_late(each.offer)]
        notes = [
            f"{amount(offer.quantity)} cannot be ready before {weekday_date(offer.date)}, "
            "which is later than this customer usually waits."
            for offer in late
        ]
        if pieces:
            notes.append(f"No date can be offered for {pieces}. Type one quantity and a price to see why.")
        self.undated.setText(" ".join(notes))
        self.undated.tint(colours().bad if pieces else colours().caution)
        self.undated.setVisible(bool(notes))
        for part in (self.table, self._details):
            part.setVisible(bool(line.options))
        if option := self._option():
            self._show_option(line, option, book)
        self.show_content()

    def _option(self) -> Option | None:
        if self._line is None:
            return None
        return next((each for each in self._line.options if each.key == self._picked), self._line.held)

    def _show_option(self, line: DraftLine, option: Option, book: PriceBook) -> None:
        offer, judgement = option.offer, self._judge(option.offer)
        self.table.highlight(option.key, reveal=True)
        if self._typed_for != (shown := (id(line.choices), option.key)):
            self._typed_for = shown
            self.price.put(line.choices.prices.get(option.key))
        self.price.setPlaceholderText(price_text(offer.unit_price))
        for box, is_on in ((self.offered, option.is_offered), (self.held, option.is_held)):
            box.setChecked(is_on)
            box.setEnabled(not option.is_held)
        prices = offer.standard_price, option.recommended.unit_price
        texts = floor_money(offer.floor_price), *map(unit_money, prices), chance(offer.win_chance)
        for label, text in zip(self.figures.values(), texts, strict=True):
            label.setText(text)
        self._warn(judgement.sentence, _colour(judgement))
        self.paid.setText(str(book.paid(offer.inquiry)) or "It has not been sold at a known price before.")
        self.evidence.setText(evidence_text(option.asking.curve))
        asking = option.asking
        self.chart.show_curve(
            asking.curve, asking.buyer, offer.standard_price, offer.unit_price, asking.days_late(offer)
        )

    def _warn(self, text: str, colour: str) -> None:
        self.warning.setText(text and f"⚠ {text}")
        self.warning.tint(colour)
        self.warning.setVisible(bool(text))

    def _judge(self, offer: Offer) -> Judgement:
        prices = PiecePrices(offer.unit_price, offer.floor_price, offer.standard_price)
        return self._book.judge(offer.inquiry, prices) if self._book else Judgement()

    def _price_mark(self, option: Option) -> tuple[str, str] | None:
        judgement = self._judge(option.offer)
        return ("tag-arrow-down", _colour(judgement)) if judgement.is_low else None

    def _fields(self) -> list[Field[Option]]:
        gain = "What it earns above its floor if it is won, times the chance of that."
        return [
            Field("Qty", lambda row: row.offer.quantity, amount, number=True),
            Field("Option", lambda row: row.offer.pace, str.capitalize),
            Field(
                "Ready",
                lambda row: row.offer.date,
                weekday_date,
                stretch=True,
                help="The date that is offered.",
            ),
            Field(
                "Price",
                lambda row: row.offer.unit_price,
                price_text,
                number=True,
                mark=self._price_mark,
                widest="00,000.00",
                help="Of one piece.",
            ),
            Field("Chance", lambda row: row.offer.win_chance, chance, number=True, help="Of winning it."),
            Field("Gain", lambda row: row.offer.expected_gain, rough_money, number=True, help=gain),
            Field("Quoted", _fate, mark=_fate_mark, widest="Left off", help="Whether the customer sees it."),
        ]

    def _pick(self, option: Option) -> None:
        self._picked = option.key
        self.edited.emit()

    def _type_price(self) -> None:
        if self._line and (option := self._option()):
            if not self.has_mistake:
                self._line.choices.prices.pop(option.key, None)
                self._line.choices.prices.update(
                    {option.key: self.price.value()} if self.price.text().strip() else {}
                )
            self.edited.emit()

    def _offer(self) -> None:
        if self._line and (option := self._option()):
            self._line.choices.left_off ^= {option.key}
            self.edited.emit()

    def _hold(self) -> None:
        if self._line and (option := self._option()):
            self._line.choices.held = option.key
            self._line.choices.left_off.discard(option.key)
            self.table.setFocus()
            self.edited.emit()


def evidence_text(curve: WinCurve) -> str:
    quotes = counted(len(curve.quotes), "past quote")
    if not curve.quotes:
        return "No quote has been won or lost yet, so the chance is a guess, and prices stay near standard."
    if curve.evidence < FEW_QUOTES:
        won = sum(quote.is_won for quote in curve.quotes)
        return f"The chance rests on only {quotes}, {won:,} won, so prices stay near standard."
    return f"The chance rests on {quotes}."


def _colour(judgement: Judgement) -> str:
    return colours().bad if judgement.level is Level.BELOW_FLOOR else colours().caution


def _fate(option: Option) -> str:
    return "Held" if option.is_held else "Yes" if option.is_offered else "Left off"


def _fate_mark(option: Option) -> tuple[str, str]:
    if option.is_held:
        return "timer-sand", colours().accent
    return ("check", colours().text) if option.is_offered else ("minus", colours().muted)
