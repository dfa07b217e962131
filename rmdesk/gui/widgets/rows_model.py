"""A table model over frozen rows. It sorts and filters by itself: a proxy is 400 times slower."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Generic, TypeVar

import numpy as np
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
from rmdesk.gui.widgets.arranging import SLICE, Names, Sliced, identities, kept, named, ordered
from rmdesk.gui.widgets.text import tooltip

Row = TypeVar("Row")
Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_ACROSS = Qt.Orientation.Horizontal
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_TURN_SECONDS = 0.004
_REST_PER_WORK = 2


@dataclass(frozen=True)
class Field(Generic[Row]):
    """One column. It shows `spell` of a row's `value`, and sorts by `order` of it, empty cells last.

    `mark` gives a cell's icon name and colour, and `bar` the share of it that a bar fills.
    `widest` keeps room for a text that may come later. Fields that `stretch` share the spare room.
    `before` gives words that are shown before the value, and are neither sorted by nor exported.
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
    before: Callable[[Row], str] | None = None

    def text(self, row: Row) -> str:
        value = self.value(row)
        return "" if value is None else (self.before(row) if self.before else "") + self.spell(value)

    def rank(self, row: Row) -> Any:
        value = self.value(row)
        return self.order(value) if self.order and value is not None else value


class RowsModel(QAbstractTableModel, Generic[Row]):
    """A table model that sorts and filters by itself. `rows` are those on show, in their order.

    A long list is arranged in slices. Until that is done the earlier rows stay on show.
    """

    arranged = Signal()

    def __init__(
        self, fields: Sequence[Field[Row]], parent: QObject, key: Callable[[Row], Hashable] | None = None
    ) -> None:
        super().__init__(parent)
        self.fields = fields
        self.rows: Sequence[Row] = ()
        self._named: tuple[Sequence[Row], Names] = (), {}
        self._identities = np.zeros(0, np.uintp)
        self.is_changing = False
        self._key, self._headers = key, [_header(field) for field in fields]
        self._given: Sequence[Row] = ()
        self._keep: Callable[[Row], bool] | None = None
        self._sorted_by: Field[Row] | None = None
        self._descending = False
        self._steady: tuple[Sequence[Row], Sequence[Row]] | None = None
        self._work: Sliced[None] | None = None
        self._outdated = False
        self._turns = QTimer(self, interval=0)
        self._turns.timeout.connect(self._take_turn)
        self._spent, self._rest = 0.0, QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._catch_up)

    @property
    def is_arranging(self) -> bool:
        return self._work is not None

    def __contains__(self, key: Hashable) -> bool:
        return self.position(key) is not None

    def position(self, key: Hashable) -> int | None:
        """Of the first row on show that has this key."""
        positions = np.flatnonzero(np.isin(self._identities, np.array(self._named[1].get(key, ()), np.uintp)))
        return int(positions[0]) if len(positions) else None

    def set_rows(self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None) -> None:
        """The rows are on show when it returns."""
        self._given, self._keep, self._steady = rows, keep, None
        self._work, self._named = None, ((), {})
        for _ in self._arrange():
            pass

    def set_rows_soon(
        self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None, *, awaited: bool = True
    ) -> None:
        """For lists of any length. The same `rows` with the same `keep` must give the same result.

        Rows can change faster than they are arranged. Unless the planner has asked for them and they are
        `awaited`, they wait for the work under way and a rest after it, which leaves time for the solver.
        """
        steady = self._sorted_by is None or self._sorted_by.steady
        self._outdated |= rows is not self._given or keep is not self._keep or not steady
        self._given, self._keep = rows, keep
        if self._outdated and (awaited or len(rows) <= SLICE):
            self._start()
        elif not self.is_arranging:
            self._show(self.rows)
            if not self._rest.isActive():
                self._catch_up()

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
        return self._headers[section].get(role) if orientation is _ACROSS else None

    def _catch_up(self) -> None:
        if self._outdated and not self.is_arranging:
            self._start()

    def _start(self) -> None:
        self._work, self._spent = self._arrange(), 0.0
        self._take_turn()

    def _take_turn(self) -> None:
        self._turns.stop()
        work, self._work, start = self._work, None, perf_counter()
        for _ in work or ():
            if perf_counter() > start + _TURN_SECONDS:
                self._work = work
                break
        self._spent += perf_counter() - start
        if self._work:
            self._turns.start()
        else:
            self._rest.start(round(1000 * self._spent * _REST_PER_WORK))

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
        if self._named[0] is not given:
            if len(rows) > SLICE and not self.rows:
                # A project that has just opened need not wait for its highlight.
                self._show(rows)
            self._named = given, (yield from named(given, self._key))
        self._identities = yield from identities(rows)
        self._show(rows)

    def _show(self, rows: Sequence[Row]) -> None:
        self.is_changing = True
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


def _header(field: Field[Row]) -> dict[int, Any]:
    return {
        _Role.DisplayRole: field.title,
        _Role.ToolTipRole: tooltip(field.help or TERMS.get(field.title, "")),
        _Role.TextAlignmentRole: _RIGHT if field.number else _LEFT,
    }
