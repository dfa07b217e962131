"""What was decided, when, by whom, on which prices, and why?"""

from __future__ import annotations

from datetime import datetime
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit

from rmdesk.app.figures import Figures
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.undoing import REDO, UNDO
from rmdesk.gui.dialogs.past_prices import PastPrices
from rmdesk.gui.pages.page import Page, split
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import full_date
from rmdesk.gui.theme import colours, icon
from rmdesk.gui.widgets.layouts import GAP, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label
from rmdesk.gui.worker import Job
from rmdesk.storage.log import LogEntry


def _moment(time: datetime) -> str:
    return f"{full_date(time)} {time:%H:%M}"


def _what(entry: LogEntry) -> str:
    return f"(undone) {entry.what}" if entry.undone else entry.what


_FIELDS: list[Field[LogEntry]] = [
    Field("When", attrgetter("time"), _moment, help="The date and time on the clock"),
    Field("Who", attrgetter("who"), help="The name under which they were logged in to the computer"),
    Field("Project's day", attrgetter("today"), full_date, help="The day that the plan was on"),
    Field(
        "What",
        _what,
        stretch=True,
        widest="x" * 60,
        help="What was decided or changed",
        mark=lambda entry: ("undo", colours().muted) if entry.undone else None,
    ),
    Field("Note", attrgetter("note"), stretch=True, help="What they wrote about it"),
]


class LogPage(Page):
    title, icon, question = "Log", "history", "What was decided, when, by whom, and on which prices?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._entries: tuple[LogEntry, ...] = ()
        self._read_for: object = None
        self._picked: int | None = None
        self.table = Table("Log", _FIELDS, key=attrgetter("id"))
        self.table.picked.connect(self._pick)
        session.jobs_changed.connect(self._read)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the log")
        self.search.setToolTip("Finds the entries that have all of your words, in any column (Ctrl+F)")
        self.search.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setFixedWidth(240)
        self.search.textChanged.connect(self._list)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.entry = Label(wrap=True)
        self.entry.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        listed = holding(down(self.table, self.entry, grow=self.table))
        self.panel = Panel(
            "Log", listed, self.search, *(CommandButton(each, session) for each in (UNDO, REDO))
        )
        self.prices = PastPrices("Prices at the time")
        self.setLayout(down(split(Qt.Orientation.Vertical, (self.panel, 60), (self.prices, 40)), margin=GAP))
        self.setFocusProxy(self.table)

    def draw(self, figures: Figures) -> None:
        self._read()
        self._list()

    def _read(self) -> None:
        """Reading would interrupt a long job, so it waits until the worker is idle."""
        if self.isVisible() and self.session.figures is not self._read_for and not self.session.jobs:
            self._read_for = self.session.figures
            self.session.submit(
                Job("Reading the log", lambda worker: worker.project.log_entries(), self._take)
            )

    def _take(self, entries: tuple[LogEntry, ...]) -> None:
        self._entries = entries[::-1]
        self.refresh()

    def _list(self) -> None:
        words = self.search.text().casefold().split()

        def wanted(entry: LogEntry) -> bool:
            text = " ".join(field.text(entry) for field in _FIELDS).casefold()
            return all(map(text.__contains__, words))

        self.table.set_rows(self._entries, wanted if words else None)
        shown = self.table.listed.rows
        if not shown:
            self.panel.show_empty(*(("No entry matches", "Clear the search.") if words else ("Reading…", "")))
            self.prices.show_empty("No entry is picked", "Pick one to see the prices that it was made on.")
            return
        self.panel.show_content(f"{len(shown):,} of {len(self._entries):,}" if words else "The newest first")
        self._show(next((entry for entry in shown if entry.id == self._picked), shown[0]))

    def _pick(self, entry: LogEntry) -> None:
        self._picked = entry.id
        self._show(entry)

    def _show(self, entry: LogEntry) -> None:
        self.table.highlight(entry.id)
        self.entry.setText(_what(entry) + (entry.note and f"\nNote: {entry.note}"))
        if self.session.figures:
            self.prices.show_prices(entry.prices, self.session.figures.snapshot)
