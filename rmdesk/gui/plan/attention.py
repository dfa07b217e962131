"""The whole list of what needs attention, to search and to export."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QPlainTextEdit

from rmdesk.app.figures.overview import Figures
from rmdesk.domain.orders import LineKey, SkippedRow
from rmdesk.gui.concerns import CAUSES, Concern, Kind, Spot, concerns
from rmdesk.gui.pages.page import Page
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.layouts import across, down, holding
from rmdesk.gui.widgets.list_panel import ListPanel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table

_FIELDS: list[Field[Concern]] = [
    Field("What", lambda each: each.kind.title, mark=lambda each: each.mark, help="The kind of trouble"),
    Field("Where", lambda each: each.words.where, help="The order, group, material or row"),
    Field("Cause", lambda each: each.words.cause, stretch=True, help="What is wrong, or what to do"),
]
_ALL_IS_WELL = "Nothing needs attention", "No order is late or waiting, and hours and materials suffice."


def _of_kind(kind: Kind) -> Callable[[Concern], bool]:
    return lambda each: each.kind is kind


def _key(concern: Concern) -> object:
    return concern.about if concern.kind is Kind.SKIPPED else (concern.kind, concern.words.subject)


def _text(concern: Concern) -> str:
    where, cause, _ = concern.words
    return f"{concern.kind.title} {where} {cause}"


class AttentionView(Page):
    """The concerns. Picking a row that was set aside shows it as it was in its file."""

    title, icon, question = "Attention", "alert-outline", "What is late, short, or due to be done today?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._revealed: LineKey | None = None
        self.table = Table("What needs attention", _FIELDS, key=_key)
        self.table.picked.connect(self._pick)
        self.table.activated.connect(self._lead)
        self.details = QPlainTextEdit(readOnly=True, placeholderText="Pick a row to see all of it.")
        self.details.setAccessibleName("Details")
        self.details.setToolTip("All of the picked row. One that was set aside shows as it was in its file.")
        self.details.setFixedWidth(280)
        self.lead = button(
            "Show it", "Go to the order, group or material. So does a double click.", self._lead
        )
        filters = {"Everything": lambda _: True, **{kind.title: _of_kind(kind) for kind in Kind}}
        content = holding(across(self.table, self.details, grow=self.table))
        self.panel = ListPanel("What needs attention", self.table, _text, filters, (self.lead,), content)
        self.table.listed.arranged.connect(self._show_picked)
        self.setLayout(down(self.panel))
        self.setFocusProxy(self.table)

    def draw(self, figures: Figures) -> None:
        if figures.late and self.session.detail(CAUSES) is None:
            self.panel.show_rows((), "", ("Looking for causes…", ""))
        else:
            self.panel.show_rows(concerns(figures, self.session.at_risk), "", _ALL_IS_WELL)

    def draw_selection(self, figures: Figures) -> None:
        picked, shown = self._picked(), self.table.listed
        if selected := self.session.selected:
            if picked is None or isinstance(picked.words.subject, LineKey):
                key = next((key for kind in Kind if (key := (kind, selected)) in shown), None)
                self.table.highlight(key, reveal=selected != self._revealed)
            self._revealed = selected
            self._show_picked()

    def _picked(self) -> Concern | None:
        chosen = self.table.selectionModel().selection()
        return self.table.listed.rows[chosen.first().top()] if not chosen.isEmpty() else None

    def _pick(self, concern: Concern) -> None:
        if isinstance(subject := concern.words.subject, LineKey):
            self.session.select(subject)
        self._show_picked()

    def _show_picked(self) -> None:
        concern, lines = self._picked(), []
        if concern:
            where, cause, subject = concern.words
            lines = [f"{where}: {cause}"]
            if isinstance(subject, SkippedRow):
                lines += ["", *(f"{header}: {text}" for header, text in subject.cells if text)]
        if "\n".join(lines) != self.details.toPlainText():
            self.details.setPlainText("\n".join(lines))
        self.lead.setEnabled(concern is not None and concern.kind is not Kind.SKIPPED)

    def _lead(self) -> None:
        if (concern := self._picked()) and concern.kind is not Kind.SKIPPED:
            lead_to(self.session, concern.words.subject)


def lead_to(session: Session, subject: object) -> None:
    """Turns to a concern's subject."""
    if isinstance(subject, Spot | str):
        session.sought.emit("Plan" if isinstance(subject, Spot) else "Plant", subject)
    else:
        session.select(subject if isinstance(subject, LineKey) else session.snapshot.waiting[0].key)
        session.page_wanted.emit("Orders")
