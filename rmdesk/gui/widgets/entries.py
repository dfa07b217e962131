"""Fields for a typed name, number or date. Each says in plain words what is wrong with its text."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import Generic, TypeVar

from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QTextCharFormat
from PySide6.QtWidgets import (
    QCalendarWidget,
    QCompleter,
    QFormLayout,
    QLineEdit,
    QMenu,
    QWidget,
    QWidgetAction,
)

from rmdesk.domain.calendar import Calendar
from rmdesk.domain.checks.problems import suggestion
from rmdesk.domain.errors import UserError
from rmdesk.domain.limits import MOST_TYPED_YEARS
from rmdesk.exchange.reading.cells import tidy
from rmdesk.exchange.reading.dates import date_readings
from rmdesk.exchange.reading.names import Names, name_key
from rmdesk.exchange.reading.values import parse_date_text, parse_number_text
from rmdesk.gui.spelling import short_date, weekday_date
from rmdesk.gui.theme import colours, icon
from rmdesk.gui.typed_dates import WITH_ITS_YEAR, in_full
from rmdesk.gui.widgets.text import Label, tooltip

Value = TypeVar("Value")
Blank = TypeVar("Blank")
_FIELD_FRAME = 14
"""What the style sheet adds to the height of a field's text."""
_DAY_KEYS: dict[int, int] = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}


class Unfilled(UserError):
    """Raised for an empty field. It is not a mistake: the planner has not come to it yet."""


class Entry(QLineEdit, Generic[Value]):
    def __init__(self, name: str, meaning: str, hint: str = "") -> None:
        super().__init__(placeholderText=hint)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(meaning))
        self.textChanged.connect(self._unmark)

    def value(self) -> Value:
        """Marks the field, and raises UserError, if its text is of no use."""
        text, name = tidy(self.text()), self.accessibleName()
        if not text:
            raise Unfilled(f"Fill in “{name}”.")
        try:
            return self.read(text)
        except UserError as error:
            self.setStyleSheet(f"QLineEdit {{ border-color: {colours().bad}; }}")
            raise UserError(f"{name}: {str(error).removesuffix('.')}.") from None

    def value_or(self, blank: Blank) -> Value | Blank:
        """For a field that may be left empty."""
        return self.value() if self.text().strip() else blank

    def read(self, text: str) -> Value:
        raise NotImplementedError

    def spell(self, value: Value) -> str:
        return str(value)

    def put(self, value: Value | None) -> None:
        self.setText("" if value is None else self.spell(value))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Leaving a field writes its value out in full, which shows how it was understood."""
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            try:
                understood = self.value()
            except UserError:
                return
            silent = self.blockSignals(True)
            self.put(understood)
            self.blockSignals(silent)

    def _unmark(self) -> None:
        if self.styleSheet():
            self.setStyleSheet("")


class NumberEntry(Entry[float]):
    def __init__(
        self, name: str, meaning: str, hint: str = "", *, positive: bool = False, signed: bool = False
    ) -> None:
        super().__init__(name, meaning, hint)
        self._positive, self._signed = positive, signed

    def read(self, text: str) -> float:
        value = parse_number_text(text)
        if self._positive and value <= 0:
            raise UserError("it must be above 0")
        if not self._signed and value < 0:
            raise UserError("it cannot be below 0")
        return value

    def spell(self, value: float) -> str:
        return f"{value:.15g}"


class NameEntry(Entry[str]):
    """A field that suggests known names. If only those will do, a part that only one has is enough."""

    def __init__(self, name: str, meaning: str, known: Iterable[str], *, only_known: bool = False) -> None:
        super().__init__(name, meaning)
        self._known, self._only_known = sorted(filter(None, known), key=str.casefold), only_known
        self._names = Names(self._known)
        self._completer = QCompleter(self._known, self)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(self._completer)
        if self._known:
            action = self.addAction(icon("chevron-down"), QLineEdit.ActionPosition.TrailingPosition)
            action.setText("Show all (Down)")
            action.triggered.connect(self._list_all)

    def read(self, text: str) -> str:
        if (known := self._names.find(text)) or not self._only_known:
            return known or text
        alike = [name for name in self._known if name_key(text) in name_key(name)]
        if len(alike) > 1:
            raise Unfilled(f"{len(alike):,} names have “{text}” in them. Go on typing, or pick one")
        if not alike:
            raise UserError(f"“{text}” is not in the plant{suggestion(text, self._known)}")
        return alike[0]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        if event.key() == Qt.Key.Key_Down and not (popup and popup.isVisible()):
            self._list_all()
        else:
            super().keyPressEvent(event)

    def _list_all(self) -> None:
        self.setFocus()
        self._completer.setCompletionPrefix("")
        self._completer.complete()


class DateEntry(Entry[date]):
    """A field for a date from `first` on, which is today unless another is given. `date.min` allows any."""

    def __init__(
        self, name: str, meaning: str, calendar: Calendar, today: date, first: date | None = None
    ) -> None:
        ways = "Type a date, or +5 for five working days from today. Up and Down move it by a day."
        example = calendar.after(today, 10)
        super().__init__(name, f"{meaning}\n{ways}", f"{short_date(example)}, {example} or +10")
        self._calendar, self._today, self._first = calendar, today, first or today
        action = self.addAction(icon("calendar-blank-outline"), QLineEdit.ActionPosition.TrailingPosition)
        action.setText("Pick from a calendar")
        action.triggered.connect(self._open_calendar)

    def read(self, text: str) -> date:
        text = in_full(text, self._calendar, self._today, None if self._first == date.min else self._first)
        try:
            when = parse_date_text(text)
        except UserError as error:
            raise error if date_readings(text).by_order else UserError(f"{error}. {WITH_ITS_YEAR}") from None
        if when < self._first:
            raise UserError(f"{weekday_date(when)} is in the past. Today is {weekday_date(self._today)}")
        if when.year > self._today.year + MOST_TYPED_YEARS:
            raise UserError(f"{weekday_date(when)} is more than {MOST_TYPED_YEARS} years away")
        return when

    def spell(self, value: date) -> str:
        return weekday_date(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _DAY_KEYS.get(event.key()):
            self._pick(max(self._first, self._calendar.after(self._shown(), step)))
        else:
            super().keyPressEvent(event)

    def _shown(self) -> date:
        try:
            return self.read(self.text().strip())
        except UserError:
            return self._today

    def _pick(self, when: date) -> None:
        self.put(when)
        self.textEdited.emit(self.text())

    def _open_calendar(self) -> None:
        menu, sheet = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        sheet.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            sheet.setWeekdayTextFormat(weekend, QTextCharFormat())
        sheet.setMinimumDate(QDate(*self._first.timetuple()[:3]))
        sheet.setSelectedDate(QDate(*self._shown().timetuple()[:3]))
        for signal in (sheet.clicked, sheet.activated):
            signal.connect(lambda day: self._pick(day.toPython()))
            signal.connect(menu.close)
        action = QWidgetAction(menu)
        action.setDefaultWidget(sheet)
        menu.addAction(action)
        menu.popup(self.mapToGlobal(QPoint(0, self.height())))


def note_entry() -> QLineEdit:
    note = QLineEdit(placeholderText="Optional: why, for the log")
    note.setAccessibleName("Note")
    note.setToolTip("It is kept in the log, beside what was done and by whom.")
    return note


def form_of(*fields: QWidget, label_width: int = 0) -> QFormLayout:
    """A form with a row for each field, under its accessible name."""
    form = QFormLayout()
    form.setContentsMargins(0, 0, 0, 0)
    form.setVerticalSpacing(6)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for field in fields:
        label = Label(field.accessibleName())
        label.setToolTip(field.toolTip())
        label.setMinimumWidth(max(label_width, label.sizeHint().width()))
        label.setMinimumHeight(field.fontMetrics().height() + _FIELD_FRAME)
        form.addRow(label, field)
    return form
