"""A table model over frozen rows. It sorts and filters by itself: a proxy is 400 times slower."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)

from rmdesk.gui.glossary import TERMS
from rmdesk.gui.widgets.arranging import Sliced, kept, ordered, positions
from rmdesk.gui.widgets.text import tooltip

Row = TypeVar("Row")
Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_TURN_SECONDS = 0.008


@dataclass(frozen=True)
class Field(Generic[Row]):
    """One column. It shows `spell` of a row's `value`, and sorts by `order` of it, empty cells last.

    `mark` gives a cell's icon name and colour, and `bar` the share of it that a bar fills.
    `widest` keeps room for a text that may come later. Fields that `stretch` share the spare room.
    A `steady` value depends on its row alone, so the same rows are not sorted by it twice.
    Without `help`, a title that is in the glossary is explained from there.
    """

    title: str
    value: Callable[[Row], Any]
    spell: Callable[[Any], str] = str
    order: Callable[[Any], Any] | None = None
    number: bool = False
    stretch: bool = False
    widest: str = ""
    help: str = ""
    mark: Callable[[Row], tuple[str, str] | None] | None = None
    bar: Callable[[Row], float] | None = None
    steady: bool = False

    def text(self, row: Row) -> str:
        value = self.value(row)
        return "" if value is None else self.spell(value)

    def rank(self, row: Row) -> Any:
        value = self.value(row)
        return self.order(value) if self.order and value is not None else value


class RowsModel(QAbstractTableModel, Generic[Row]):
    """`rows` are those on show, in their order, and `positions` finds them by their key.

    A long list is arranged in slices. Until that is done the earlier rows stay on show.
    """

    arranged = Signal()

    def __init__(
        self, fields: Sequence[Field[Row]], parent: QObject, key: Callable[[Row], Hashable] | None = None
    ) -> None:
        super().__init__(parent)
        self.fields = fields
        self.rows: Sequence[Row] = ()
        self.positions: dict[Hashable, int] = {}
        self.is_changing = False
        self._key = key
        self._given: Sequence[Row] = ()
        self._keep: Callable[[Row], bool] | None = None
        self._sorted_by: Field[Row] | None = None
        self._descending = False
        self._steady: tuple[Sequence[Row], Sequence[Row]] | None = None
        self._work: Sliced[None] | None = None
        self._outdated = False
        self._turns = QTimer(self, interval=0)
        self._turns.timeout.connect(self._take_turn)

    @property
    def is_arranging(self) -> bool:
        return self._work is not None

    def set_rows(self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None) -> None:
        """The rows are on show when it returns."""
        self._given, self._keep, self._steady = rows, keep, None
        self._work = None
        for _ in self._arrange():
            pass

    def set_rows_soon(self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None) -> None:
        """For lists of any length. The same `rows` with the same `keep` must give the same result."""
        steady = self._sorted_by is None or self._sorted_by.steady
        if rows is self._given and keep is self._keep and steady:
            if not self.is_arranging:
                self._show(self.rows, self.positions)
            return
        self._given, self._keep = rows, keep
        # Rows can change faster than they are arranged, so work that is under way is finished first.
        self._outdated = True
        if not self.is_arranging:
            self._start()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = self.fields[column] if column >= 0 else None
        self._descending, self._steady = order == Qt.SortOrder.DescendingOrder, None
        self._start()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        field, row = self.fields[index.column()], self.rows[index.row()]
        if role == _Role.DisplayRole:
            return field.text(row)
        if role == _Role.ToolTipRole:
            return tooltip(field.text(row))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        field = self.fields[section]
        answers: dict[int, Any] = {
            _Role.DisplayRole: field.title,
            _Role.ToolTipRole: tooltip(field.help or TERMS.get(field.title, "")),
            _Role.TextAlignmentRole: alignment(field),
        }
        return answers.get(role)

    def _start(self) -> None:
        self._work = self._arrange()
        self._take_turn()

    def _take_turn(self) -> None:
        self._turns.stop()
        work, self._work = self._work, None
        end = perf_counter() + _TURN_SECONDS
        for _ in work or ():
            if perf_counter() > end:
                self._work = work
                break
        if self._work is None and self._outdated:
            self._work = self._arrange()
        if self._work:
            self._turns.start()

    def _arrange(self) -> Sliced[None]:
        given, keep, field = self._given, self._keep, self._sorted_by
        self._outdated = False
        if field and field.steady:
            if self._steady is None or self._steady[0] is not given:
                self._steady = given, (yield from ordered(given, field.rank, self._descending))
            rows = yield from kept(self._steady[1], keep)
        else:
            rows = yield from kept(given, keep)
            if field:
                rows = yield from ordered(rows, field.rank, self._descending)
        self._show(rows, (yield from positions(rows, self._key)))

    def _show(self, rows: Sequence[Row], found: dict[Hashable, int]) -> None:
        self.is_changing, self.positions = True, found
        self._replace(rows)
        self.is_changing = False
        self.arranged.emit()

    def _replace(self, rows: Sequence[Row]) -> None:
        """A reset would cancel a click that is under way, and rows change many times a second."""
        before, after = len(self.rows), len(rows)
        if after > before:
            self.beginInsertRows(_ROOT, before, after - 1)
            self.rows = rows
            self.endInsertRows()
        elif after < before:
            self.beginRemoveRows(_ROOT, after, before - 1)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows
        if rows:
            self.dataChanged.emit(self.index(0, 0), self.index(after - 1, len(self.fields) - 1))


def alignment(field: Field[Row]) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if field.number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
