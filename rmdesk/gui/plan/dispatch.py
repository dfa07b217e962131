"""The dispatch lists on screen: what each machine or operator does next."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from operator import attrgetter

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from rmdesk.app.figures.dispatch import DispatchLists, Entry, dispatch_lists
from rmdesk.app.figures.dispatch_words import hours_text, job_text, state_text, times_text
from rmdesk.app.figures.moves import NEXT_DAYS, Move, moves_text
from rmdesk.app.figures.overview import Detail, Figures
from rmdesk.domain.words import counted, day_text
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.dispatch import PRINT_TRAVELLER, save_lists
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.dialogs.files import XLSX
from rmdesk.gui.pages.page import Page
from rmdesk.gui.plan.tick_bar import TickBar
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import amount, natural
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.layouts import across, down, holding
from rmdesk.gui.widgets.list_panel import ListPanel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label

_DAYS = {"Today": 1, f"{NEXT_DAYS} days": NEXT_DAYS, "5 days": 5, "10 days": 10}
_MACHINES, _OPERATORS = "By machine", "By operator"
_NO_LISTS = DispatchLists((), {}, {}, [])


def _state_mark(entry: Entry) -> tuple[str, str] | None:
    step, look = entry.step, colours()
    if step.has_begun:
        return ("check", look.good) if step.is_over else ("play", look.text)
    is_awaited = step.commitment.is_held or not (step.is_there or entry.resumes)
    return ("clock-outline", look.muted) if is_awaited else None


_HOLDER = Field[Entry]("List", attrgetter("holder"), help="The machine or operator whose list it is")
_MACHINE = Field[Entry]("Machine", attrgetter("machine"), stretch=True)
_OPERATOR = Field[Entry]("Operator", lambda each: ", ".join(each.operators), stretch=True)
_CHANGE = Field[Entry](
    "Changed", lambda each: each.move and each.move.note, help="What is not as in yesterday's plan"
)
_FIELDS: list[Field[Entry]] = [
    _HOLDER,
    Field("Day", attrgetter("day"), lambda day: day_text(day).rpartition(" ")[0]),
    Field("No.", attrgetter("sequence"), number=True, help="Its turn on that day"),
    Field(
        "Time", times_text, order=lambda text: text.strip("…"), help="Dots: it was begun before, or goes on"
    ),
    Field("Order", lambda each: job_text(each.step)),
    Field("Product", attrgetter("step.row.product"), order=str.casefold, stretch=True),
    Field("Step", attrgetter("step.row.label"), order=natural),
    Field(
        "Qty", attrgetter("step.quantity"), amount, number=True, help="The pieces that the step starts with"
    ),
    Field(
        "Setup", attrgetter("setup_hours"), hours_text, number=True, help="Hours and minutes, with changeover"
    ),
    _MACHINE,
    _OPERATOR,
    Field(
        "From", lambda each: ", ".join(each.step.comes_from), stretch=True, help="Where the lot comes from"
    ),
    Field("To", lambda each: ", ".join(each.step.goes_to), stretch=True, help="Where the lot goes next"),
    Field(
        "State",
        lambda each: state_text(each.step, each.day),
        mark=_state_mark,
        help="How far the step is, or else whether its lot is there yet",
    ),
    _CHANGE,
]
_FILTERS: dict[str, Callable[[Entry], bool]] = {
    "All steps": lambda each: True,
    "Not finished": lambda each: not each.step.is_over,
    "Lot is there": lambda each: each.step.is_there and not each.step.is_over,
    "Changed": lambda each: each.move is not None,
}


def _entry_key(entry: Entry) -> Hashable:
    return entry.holder, entry.step.key, entry.start


def _searched(entry: Entry) -> str:
    step = entry.step
    return " ".join((job_text(step), step.row.product, entry.machine, *entry.operators))


def _lists_for(figures: Figures, days: int) -> DispatchLists:
    return dispatch_lists(figures.snapshot, days)


class MovesDialog(Dialog):
    """All that changed since yesterday."""

    def __init__(self, parent: QWidget, moves: list[Move]) -> None:
        super().__init__(parent, "Changed since yesterday", "Close")
        fields = Field[Move]("Step", attrgetter("key")), Field[Move]("What", attrgetter("text"), stretch=True)
        self.table = Table("Changed since yesterday", fields)
        self.table.set_rows(moves)
        self.confirm.setToolTip("Back to the lists (Esc)")
        self.arrange(Label(moves_text(moves), wrap=True), self.table, grow=self.table, can_cancel=False)
        self.resize(self.screen().availableSize().boundedTo(QSize(760, 480)))
        self.open()


class DispatchView(Page):
    title, icon, question = (
        "Dispatch",
        "clipboard-list-outline",
        "What does each machine and operator do next?",
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._lists = _NO_LISTS
        self._picked: Hashable = None
        self.table = Table("Dispatch lists", _FIELDS, key=_entry_key)
        self.table.picked.connect(self._pick)
        self.table.listed.arranged.connect(self._follow_rows)
        self.whose, self.days = Choice("Whose list", (_MACHINES, _OPERATORS)), Choice("How many days", _DAYS)
        self.days.setCurrentIndex(1)
        for choice in (self.whose, self.days):
            choice.currentIndexChanged.connect(self.refresh)
        self.changes, self.ticks = Label(kind="muted", wrap=True), TickBar(session)
        tools = (
            self.whose,
            self.days,
            button("PDF…", "Save the lists on show, a page for each, to hand to the floor.", self._print),
            button("Workbook…", "Save the lists of all machines and operators for these days.", self._export),
            CommandButton(PRINT_TRAVELLER, session, "Traveller…"),
        )
        meaning = "List all that changed, also the steps that have left these days."
        self._listing = button("List them…", meaning, lambda: MovesDialog(self, self._lists.moves))
        self._overnight = holding(across(self.changes, self._listing, grow=self.changes))
        content = holding(down(self._overnight, self.table, self.ticks, grow=self.table))
        self.panel = ListPanel("Dispatch", self.table, _searched, _FILTERS, tools, content)
        self.search = self.panel.search
        self.setLayout(down(self.panel))
        self.setFocusProxy(self.table)

    @classmethod
    def is_used(cls, figures: Figures) -> bool:
        return figures.snapshot.plant.settings.abilities.clock_times

    def draw(self, figures: Figures) -> None:
        snapshot = figures.snapshot
        lists = self.session.detail(Detail(_lists_for, _DAYS[self.days.currentText()]))
        self._lists = lists or _NO_LISTS
        if lists is None:
            self.panel.show_rows((), "", ("Making the lists…", ""))
            return
        self.whose.setVisible(bool(lists.by_operator))
        entries = [entry for own in self._shown.values() for entry in own]
        is_by_machine = self._shown is lists.by_machine
        for field, is_shown in (
            (_MACHINE, not is_by_machine),
            (_OPERATOR, is_by_machine and bool(lists.by_operator)),
            (_CHANGE, any(entry.move for entry in entries)),
        ):
            self.table.setColumnHidden(_FIELDS.index(field), not is_shown)
        self.changes.setText(moves_text(lists.moves))
        self._listing.setVisible(bool(lists.moves))
        self._overnight.setVisible(snapshot.notes.morning == snapshot.today)
        if_none = (
            "No step is planned on these days",
            "Choose more days, or take orders: their steps come here.",
        )
        if not lists.days:
            if_none = (
                "This shop plans by the day",
                "Only a scheduled shop has dispatch lists. See Plant > Settings.",
            )
        self.panel.show_rows(entries, counted(len({entry.step for entry in entries}), "step"), if_none)

    def draw_selection(self, figures: Figures) -> None:
        key = self.session.selected
        self.table.shade(lambda each: each.step.key.line == key and self._picked is None)
        self._follow_rows()

    @property
    def _shown(self) -> Mapping[str, tuple[Entry, ...]]:
        lists = self._lists
        return (
            lists.by_operator
            if self.whose.currentText() == _OPERATORS and lists.by_operator
            else lists.by_machine
        )

    def _pick(self, entry: Entry) -> None:
        self._picked = _entry_key(entry)
        self.session.select(entry.step.key.line)
        self._follow_rows()

    def _follow_rows(self) -> None:
        """Only a step that is on show, and of the selected order, can be ticked off."""
        at = self.table.listed.position(self._picked)
        step = None if at is None else self.table.listed.rows[at].step
        if step is None or step.key.line != self.session.selected:
            step = self._picked = None
        self.table.highlight(self._picked)
        self.ticks.show_step(step)

    def _print(self) -> None:
        """A list that has a row on show is printed whole."""
        holders = {entry.holder for entry in self.table.listed.rows}
        shown = {holder: entries for holder, entries in self._shown.items() if holder in holders}
        machines, operators = (shown, {}) if self._shown is self._lists.by_machine else ({}, shown)
        save_lists(
            self.session, self.window(), self._lists._replace(by_machine=machines, by_operator=operators)
        )

    def _export(self) -> None:
        save_lists(self.session, self.window(), self._lists, (XLSX,))
