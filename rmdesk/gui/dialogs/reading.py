"""Asks what an order file does not say itself: which column is which, and how it spells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from rmdesk.exchange.errors import AmbiguousDates, AmbiguousNumbers
from rmdesk.exchange.headers import map_columns
from rmdesk.exchange.order_files import ReadOptions
from rmdesk.exchange.order_layouts import MONEY, ORDER_COLUMNS
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.text import Label

_COLUMNS = {column.name: column for column in ORDER_COLUMNS}
_DECIMAL_MARKS = {".": "A decimal point, as in 1,234.50", ",": "A decimal comma, as in 1.234,50"}


class ColumnsDialog(Dialog):
    """`choices` has a box for each field. That of `margin` serves whichever money `money` names."""

    answered = Signal(object)

    def __init__(self, parent: QWidget, file: str, headers: Sequence[str]) -> None:
        super().__init__(parent, "Choose the columns", "Import")
        self._guessed = {name: headers[at] for name, at in map_columns(headers, ORDER_COLUMNS, {}).items()}
        self._guessed_money = next((name for name in MONEY if name in self._guessed), MONEY[0])
        self.money, self._money_help = Choice("What the money column holds"), Label(kind="muted")
        for name in MONEY:
            self.money.addItem(_title(name, needed=True), name)
        self.money.setCurrentIndex(MONEY.index(self._guessed_money))
        self.money.currentIndexChanged.connect(self._refresh)
        self.choices: dict[str, QComboBox] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        for row, column in enumerate(each for each in ORDER_COLUMNS if each.name not in MONEY[1:]):
            is_money = column.name in MONEY
            guess = self._guessed.get(self._guessed_money if is_money else column.name)
            grid.addWidget(self.money if is_money else Label(_title(column.name, column.required)), row, 0)
            grid.addWidget(self._add_choice(column.name, headers, guess), row, 1)
            grid.addWidget(self._money_help if is_money else Label(column.help, "muted"), row, 2)
        advice = f"Say which column of {file} holds what, and check the guesses. A * marks what is needed."
        self.arrange(Label(advice, wrap=True), grid)
        self._refresh()

    def accept(self) -> None:
        super().accept()
        chosen = {name: box.currentData() for name, box in self.choices.items()}
        money, header = self.money.currentData(), chosen.pop(MONEY[0])
        # Left as guessed, one money column can still fill in where another is empty.
        if (money, header) != (self._guessed_money, self._guessed.get(money)):
            chosen[money] = header
        self.answered.emit(ReadOptions({name: header for name, header in chosen.items() if header}))

    def _add_choice(self, name: str, headers: Sequence[str], guess: str | None) -> QComboBox:
        box = self.choices[name] = Choice(name)
        box.setMinimumContentsLength(20)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        # The reader takes a column that it recognises, so such a field cannot be left out.
        for header in headers if guess else ("", *headers):
            box.addItem(header or "–", header)
        box.setCurrentIndex(box.findData(guess or ""))
        box.currentIndexChanged.connect(self._refresh)
        return box

    def _refresh(self) -> None:
        self._money_help.setText(_COLUMNS[self.money.currentData()].help)
        needed = (box for name, box in self.choices.items() if _COLUMNS[name].required or name in MONEY)
        self.confirm.setEnabled(all(box.currentData() for box in needed))


class SpellingDialog(Dialog):
    """Nothing is chosen beforehand, since a wrong guess would go unnoticed."""

    answered = Signal(object)

    def __init__(
        self, parent: QWidget, options: ReadOptions, error: AmbiguousDates | AmbiguousNumbers
    ) -> None:
        self._about_dates, self._options = isinstance(error, AmbiguousDates), options
        question = f"How are the {'dates' if self._about_dates else 'numbers'} written?"
        super().__init__(parent, question, "Import")
        self.choice = Choice(question)
        self.choice.setPlaceholderText("Choose one")
        for each in error.choices:
            self.choice.addItem(_DECIMAL_MARKS.get(each, each), each)
        self.confirm.setEnabled(False)
        self.choice.currentIndexChanged.connect(lambda: self.confirm.setEnabled(True))
        doubt = Label(f"{error.place}: {error.doubt}.", wrap=True)
        self.arrange(Label(question, "figure"), doubt, self.choice, None)
        self.setMinimumWidth(520)

    def accept(self) -> None:
        super().accept()
        chosen, options = self.choice.currentData(), self._options
        self.answered.emit(
            replace(options, date_format=chosen) if self._about_dates else replace(options, decimal=chosen)
        )


def _title(name: str, needed: bool) -> str:
    return name.replace("_", " ").capitalize() + (" *" if needed else "")
