"""A table model over frozen rows. It sorts and filters by itself: a proxy is 400 times slower."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from rmdesk.gui.widgets.text import tooltip

Row = TypeVar("Row")
Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Field(Generic[Row]):
    """One column. It shows `spell` of a row's `value`, and sorts by `order` of it, empty cells last.

    `mark` gives a cell's icon name and colour, and `bar` the share of it that a bar fills.
    `widest` keeps room for a text that may come later. Fields that `stretch` share the spare room.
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

    def text(self, row: Row) -> str:
        value = self.value(row)
        return "" if value is None else self.spell(value)


class RowsModel(QAbstractTableModel, Generic[Row]):
    """`rows` are those on show, in their order."""

    def __init__(self, fields: Sequence[Field[Row]], parent: QObject) -> None:
        super().__init__(parent)
        self.fields = fields
        self.rows: Sequence[Row] = ()
        self._given: Sequence[Row] = ()
        self._sorted_by = -1
        self._descending = False

    def set_rows(self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None) -> None:
        self._given = rows if keep is None else list(filter(keep, rows))
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by, self._descending = column, order == Qt.SortOrder.DescendingOrder
        self._arrange()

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
            _Role.ToolTipRole: tooltip(field.help),
            _Role.TextAlignmentRole: alignment(field),
        }
        return answers.get(role)

    def _arrange(self) -> None:
        rows = self._given
        if self._sorted_by >= 0:
            field = self.fields[self._sorted_by]
            values = list(map(field.value, rows))
            if field.order:
                values = [None if value is None else field.order(value) for value in values]
            order = [at for at, value in enumerate(values) if value is not None]
            order.sort(key=values.__getitem__, reverse=self._descending)
            order += [at for at, value in enumerate(values) if value is None]
            rows = [rows[at] for at in order]
        self._replace(rows)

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
