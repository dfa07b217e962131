"""What each file of an update is taken for, and which of its columns are read. Both can be corrected."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QScrollArea

from rmdesk.app.morning.sources import FileRead
from rmdesk.exchange.reading.titles import title
from rmdesk.exchange.tables.recognising import NOTHING
from rmdesk.exchange.tables.sources import READABLE
from rmdesk.gui.importing.columns import FIXED_VALUE
from rmdesk.gui.importing.question import Question
from rmdesk.gui.widgets.layouts import holding
from rmdesk.gui.widgets.text import Label, tooltip

_TITLES = {"materials": "Stock count", NOTHING: "Left out"}


def table_title(table: str) -> str:
    return _TITLES.get(table, title(table))


class FileList(QScrollArea):
    """A row for each file or sheet of an update. `tables` and `columns` have its controls, by its name."""

    def __init__(
        self,
        set_table: Callable[[FileRead, str], None],
        set_column: Callable[[FileRead, str, str], None],
        ask_value: Callable[[str, str], None],
        tallest: int,
    ) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("How the files are read")
        self._set_table, self._set_column, self._tallest = set_table, set_column, tallest
        self._ask_value = ask_value
        self.tables: dict[str, Question] = {}
        self.columns: dict[str, QPushButton] = {}

    def show_files(self, files: Sequence[FileRead]) -> None:
        grid, self.tables, self.columns = QGridLayout(), {}, {}
        grid.setContentsMargins(8, 6, 8, 6)
        for at, file in enumerate(files):
            table = Question(
                f"What {file.name} holds", "What it is taken for.", partial(self._set_table, file)
            )
            is_open = bool(file.obstacle) and not file.source
            table.offer(
                [(table_title(name), name) for name in (*READABLE, NOTHING)], file.table, is_open=is_open
            )
            columns = QPushButton("Columns", autoDefault=False)
            columns.setToolTip(tooltip(f"Say which column of {file.name} holds which field."))
            columns.setMenu(self._menu(file, columns))
            columns.setEnabled(file.source is not None)
            self.tables[file.name], self.columns[file.name] = table, columns
            for place, part in enumerate(
                (Label(file.name), table, Label(file.columns_text, "muted", wrap=True), columns)
            ):
                grid.addWidget(part, at, place)
        grid.setColumnStretch(2, 1)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(rows := holding(grid))
        self.setVisible(bool(files))
        self.setFixedHeight(min(max(rows.heightForWidth(self.window().width() - 60), 0) + 4, self._tallest))

    def _menu(self, file: FileRead, parent: QPushButton) -> QMenu:
        menu = QMenu(parent)
        headers = dict.fromkeys(filter(None, file.source.layout.headers)) if file.source else {}
        for column in READABLE[file.source.table] if file.source else ():
            chosen = file.columns.get(column.name, "")
            fixed = file.source.options.fixed.get(column.name) if file.source and not chosen else None
            told = f"always {fixed}" if fixed else chosen or "none"
            choices = menu.addMenu(f"{column.name}: {told}".replace("&", "&&"))
            for header in (*headers, ""):
                action = choices.addAction(header.replace("&", "&&") or "No column")
                action.setCheckable(True)
                action.setChecked(header == chosen and not fixed)
                action.triggered.connect(partial(self._pick, file, column.name, header))
            choices.addAction(FIXED_VALUE, partial(self._ask_value, file.name, column.name))
        return menu

    def _pick(self, file: FileRead, field: str, header: str, _is_checked: bool = False) -> None:
        self._set_column(file, field, header)
