"""What came in, and what did we say?"""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt

from rmdesk.app.figures.overview import Figures
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.long_work import LongWork
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.gui.card.actions import offer_order_menu
from rmdesk.gui.card.order_card import OrderCard
from rmdesk.gui.card.quote_bar import QuoteBar
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.imports import IMPORT
from rmdesk.gui.commands.play import FOLLOW
from rmdesk.gui.commands.quotes import OPEN_QUOTES
from rmdesk.gui.glossary import TERMS
from rmdesk.gui.lots import searched_text, step_words
from rmdesk.gui.pages.page import Page
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import amount, chance, full_date, money, natural, short_date, unit_money
from rmdesk.gui.verdicts import TAKEN, Verdict, promise_verdict, verdict_of
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.layouts import GAP, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.search import Search
from rmdesk.gui.widgets.splitter import Splitter
from rmdesk.gui.widgets.table import Table

FILTERS: dict[str, frozenset[Verdict] | None] = {
    "All orders": None,
    "Open": TAKEN - {Verdict.READY, Verdict.WAS_LATE} | {Verdict.WAITING, Verdict.HELD, Verdict.HELD_LOW},
    "Waiting": frozenset({Verdict.WAITING}),
    "Accepted": TAKEN,
    "Accepted in part": frozenset({Verdict.PART}),
    OPEN_QUOTES: frozenset({Verdict.HELD, Verdict.HELD_LOW}),
    "Inquiries": frozenset({Verdict.HELD, Verdict.EXPIRED}),
    "Low price": frozenset({Verdict.LOW_PRICE, Verdict.HELD_LOW}),
    "On hold": frozenset({Verdict.ON_HOLD}),
    "Late": frozenset({Verdict.LATE, Verdict.NO_DATE, Verdict.WAS_LATE}),
    "Not worth making": frozenset({Verdict.NOT_WORTH}),
    "Cannot be made": frozenset({Verdict.CANNOT}),
    "Overruled": frozenset({Verdict.ANYWAY, Verdict.REFUSED}),
    "Closed": frozenset({Verdict.LOST, Verdict.CANCELLED, Verdict.DONE}),
}
_FOLLOWED = "Open", "Late", "On hold"
"""These lists show progress, in place of the orders' terms: a small screen has no room for both."""
_QUOTED = OPEN_QUOTES, "Inquiries"
_CUSTOMER, _ON_TIME = "Customer", "On time"


class OrdersPage(Page):
    title, icon, question = "Orders", "format-list-checks", "What came in, and what did we say?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._snapshot: Snapshot
        self._revealed: LineKey | None = None
        self.table = Table("Orders", self._fields(), key=attrgetter("key"))
        self._question: object = None
        self._asked: object = None
        self._keep: Callable[[OrderLine], bool] | None = None
        self.table.listed.arranged.connect(self._show_count)
        self.table.picked.connect(self._pick)
        offer_order_menu(session, self.table)
        self.search = Search("by order, customer, product or class")
        self.search.textChanged.connect(self.refresh)
        self.filter = Choice("Which orders to show", FILTERS)
        self.filter.currentIndexChanged.connect(self.refresh)
        tools = (
            self.search,
            self.filter,
            CommandButton(FOLLOW, session, "Follow"),
            CommandButton(IMPORT, session, "Import…"),
        )
        self.quote_bar = QuoteBar(session)
        listed = holding(down(self.quote_bar, self.table, grow=self.table))
        self.panel = Panel("Orders", listed, *tools, remedy=CommandButton(IMPORT, session, kind="primary"))
        self.card = OrderCard(session)
        self.setLayout(
            down(Splitter(Qt.Orientation.Horizontal, (self.panel, 71), (self.card, 29)), margin=GAP)
        )
        self.setFocusProxy(self.table)

    def draw(self, figures: Figures) -> None:
        self._snapshot = figures.snapshot
        lines = figures.snapshot.lines
        is_following = self.filter.currentText() in _FOLLOWED
        is_quoted = self.filter.currentText() in _QUOTED
        self.quote_bar.setVisible(
            is_quoted or any(each.held_until for each in figures.snapshot.book.values())
        )
        shown = {
            _CUSTOMER: any(map(attrgetter("customer"), lines)),
            "Price": not is_following and any(map(attrgetter("unit_price"), lines)),
            _ON_TIME: figures.snapshot.plant.has_chances,
            **dict.fromkeys(("Expected", "Step"), is_following),
            **dict.fromkeys(("Margin", "Arrived", "Due"), not (is_following or is_quoted)),
            **dict.fromkeys(("Options", "Valid until"), is_quoted),
        }
        self.table.hide_columns({title for title, is_shown in shown.items() if not is_shown})
        question, self._question = self._question, (self.search.text(), self.filter.currentText())
        self.table.listed.set_rows_soon(lines, self._wanted(), awaited=question != self._question)

    def _show_count(self) -> None:
        figures = self.session.figures
        if figures is None:
            return
        lines, shown = figures.snapshot.lines, len(self.table.listed.rows)
        if not figures.snapshot.is_whole:
            self.panel.show_content(f"{shown:,} so far. {LongWork.READING}…")
        elif not lines:
            self.panel.show_empty("No orders yet", "Import a CSV file or a workbook of orders.", remedy=True)
        elif not shown and self.filter.currentText() == OPEN_QUOTES and not self.search.words:
            self.panel.show_empty("No open quotes", "Press New quote when a customer asks.")
        elif not shown:
            self.panel.show_empty("No order matches", "Clear the search, or show all orders.")
        elif shown < len(lines):
            self.panel.show_content(f"{shown:,} of {len(lines):,}")
        else:
            decisions = figures.snapshot.decisions
            accepted = figures.snapshot.totals.lines
            refused = len(decisions) - sum(map(attrgetter("accepted"), decisions.values()))
            counts = {"accepted": accepted, "refused": refused, "waiting": figures.waiting}
            counts["held"] = sum(bool(each.held_until) for each in figures.snapshot.book.values())
            counts["closed"] = max(0, len(lines) - sum(counts.values()))
            self.panel.show_content(
                " · ".join(f"{count:,} {word}" for word, count in counts.items() if count)
            )

    def draw_selection(self, figures: Figures) -> None:
        key = self.session.selected or figures.latest
        self.table.highlight(key, reveal=key != self._revealed)
        self._revealed = key
        self.card.show_line(figures, key)
        self.quote_bar.refresh()

    def seek(self, subject: object) -> None:
        """A filter, by its name."""
        if isinstance(subject, str):
            self.search.clear()
            self.filter.setCurrentText(subject)

    def _pick(self, line: OrderLine) -> None:
        self.session.select(line.key)

    def _wanted(self) -> Callable[[OrderLine], bool] | None:
        words, verdicts = self.search.words, FILTERS[self.filter.currentText()]
        matches, is_open = self.search.test(searched_text), self.filter.currentText() == "Open"

        def wanted(line: OrderLine) -> bool:
            return matches(line) and (
                verdicts is None
                or self._verdict(line) in verdicts
                or (not is_open and promise_verdict(line, self._snapshot) in verdicts)
            )

        # The same test for the same question spares the table from filtering again.
        asked = words, verdicts, verdicts and self._snapshot
        if asked != self._asked:
            self._asked, self._keep = asked, wanted if words or verdicts else None
        return self._keep

    def _verdict(self, line: OrderLine) -> Verdict:
        return verdict_of(line, self._snapshot)

    def _promised(self, line: OrderLine) -> date | None:
        commitment = self._snapshot.commitments.get(line.key)
        return commitment.promised if commitment else None

    def _options(self, line: OrderLine) -> int:
        quotation = self._snapshot.quotations.get(line.order)
        quoted = (each for each in (quotation.lines if quotation else ()) if each.line == line.line)
        return next((len(each.options) for each in quoted), 1)

    def _valid_until(self, line: OrderLine) -> date | None:
        quotation, commitment = (
            self._snapshot.quotations.get(line.order),
            self._snapshot.commitments.get(line.key),
        )
        return (
            quotation.valid_until if quotation else commitment.held_until if commitment else line.valid_until
        )

    def _expected(self, line: OrderLine) -> date | None:
        commitment = self._snapshot.commitments.get(line.key)
        return commitment.expected if commitment else None

    def _step(self, line: OrderLine) -> str | None:
        figures = self.session.figures
        return step_words(figures, line.key) if figures else None

    def _date(self, when: date) -> str:
        """Three dates with their years would leave no room for names on a small screen."""
        return short_date(when) if when.year == self._snapshot.today.year else full_date(when)

    def _chance(self, line: OrderLine) -> float | None:
        prospect = self.session.prospect(line.key)
        return prospect.chance.on_time if prospect else None

    def _part_taken(self, line: OrderLine) -> str:
        commitment = self._snapshot.commitments.get(line.key)
        return f"{amount(commitment.accepted_quantity)} of " if commitment and commitment.share < 1 else ""

    def _fields(self) -> list[Field[OrderLine]]:
        own: Callable[..., Field[OrderLine]] = partial(Field, steady=True)
        return [
            own("Order", lambda line: str(line.key), order=natural, help="The order's number, and its line"),
            Field(
                "Verdict",
                lambda line: self._verdict(line).words,
                widest=Verdict.LOW_PRICE.words,
                mark=lambda line: self._verdict(line).mark,
            ),
            own(_CUSTOMER, attrgetter("customer"), order=str.casefold, stretch=True, help="Who asks"),
            own("Product", attrgetter("product"), order=str.casefold, stretch=True, help="What is asked for"),
            own(
                "Qty",
                attrgetter("quantity"),
                amount,
                number=True,
                help="The quantity, in pieces. Where only a part is taken, that comes first",
                before=self._part_taken,
            ),
            own(
                "Price",
                attrgetter("unit_price"),
                unit_money,
                number=True,
                help="Of one piece, net of discount and tax, in the plant's currency",
            ),
            own("Margin", attrgetter("margin"), money, number=True),
            own("Arrived", attrgetter("arrival"), self._date, number=True, help="When the order came"),
            own("Due", attrgetter("due"), self._date, number=True),
            Field("Promised", self._promised, self._date, number=True, widest="20 May"),
            Field(
                "Options",
                self._options,
                number=True,
                help="How many were offered. The row shows the held one",
            ),
            Field(
                "Valid until",
                self._valid_until,
                self._date,
                number=True,
                help="The last day on which it is held",
            ),
            Field(
                "Expected",
                self._expected,
                self._date,
                number=True,
                widest="20 May",
                help="When it is ready, as planned now",
            ),
            Field(
                "Step", self._step, order=natural, stretch=True, help="Where its last lot on the floor stands"
            ),
            Field(
                _ON_TIME,
                self._chance,
                chance,
                number=True,
                mark=lambda line: prospect.mark if (prospect := self.session.prospect(line.key)) else None,
                help=f"{TERMS[_ON_TIME]} A sign marks one well below the service level.",
            ),
        ]
