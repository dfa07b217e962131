"""The table that every list in the window uses."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from operator import indexOf
from typing import Generic

from PySide6.QtCore import QItemSelection, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QResizeEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from rmdesk.gui.theme import colours, icon
from rmdesk.gui.widgets.rows_model import Field, Index, Row, RowsModel, alignment

_PADDING, _ICON, _SAMPLES, _WIDEST, _NARROWEST = 7, 16, 40, 240, 70


class Table(QTableView, Generic[Row]):
    """`picked` gives the row that the planner chose. `key` names a row, so a highlight outlives a sort."""

    picked = Signal(object)

    def __init__(
        self, name: str, fields: Sequence[Field[Row]], key: Callable[[Row], Hashable] | None = None
    ) -> None:
        super().__init__()
        self.listed = RowsModel(fields, self)
        self._key = key
        self._highlighted: Hashable = None
        self._arranging = False
        self._needed = [0] * len(fields)
        self.setAccessibleName(name)
        self.setProperty("kind", "rows")
        self.setModel(self.listed)
        self.setItemDelegate(_Cell(self))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection if key else self.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 13)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        self.pressed.connect(self._pick)
        self.verticalScrollBar().valueChanged.connect(self._measure)

    def set_rows(self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None) -> None:
        self._arranging = True
        self.listed.set_rows(rows, keep)
        self._arranging = False
        self._measure()
        self.highlight(self._highlighted)

    def highlight(self, key: Hashable, *, reveal: bool = False) -> None:
        """Mark the first row with this key, which does not count as the planner picking it."""
        self._highlighted, self._arranging = key, True
        at = self._position(key)
        if at is None:
            self.clearSelection()
        else:
            index = self.listed.index(at, max(0, self.columnAt(0)))
            self.setAutoScroll(False)
            self.setCurrentIndex(index)
            self.setAutoScroll(True)
            if reveal and not self.viewport().rect().contains(self.visualRect(index)):
                self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)
        self._arranging = False

    def height_for(self, rows: int) -> int:
        return (
            self.horizontalHeader().sizeHint().height()
            + rows * self.verticalHeader().defaultSectionSize()
            + 2
        )

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._arranging and not selected.isEmpty():
            self._pick(selected.first().topLeft())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _position(self, key: Hashable) -> int | None:
        if key is None or self._key is None:
            return None
        rows, current = self.listed.rows, self.currentIndex().row()
        if 0 <= current < len(rows) and self._key(rows[current]) == key:
            return current
        try:
            return indexOf(map(self._key, rows), key)
        except ValueError:
            return None

    def _pick(self, index: Index) -> None:
        row = self.listed.rows[index.row()]
        if self._key:
            self._highlighted = self._key(row)
            self.picked.emit(row)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.listed.sort(column, order)
        self._measure()
        self.highlight(self._highlighted)

    def _measure(self) -> None:
        """Widths come from a sample and the rows on show, and only grow, so that columns keep still."""
        rows, width = self.listed.rows, self.fontMetrics().horizontalAdvance
        top = max(0, self.rowAt(0))
        sample = [*rows[:: len(rows) // _SAMPLES + 1], *rows[top : top + _SAMPLES]]
        needed = []
        for field, before in zip(self.listed.fields, self._needed, strict=True):
            texts = {field.widest, *map(field.text, sample)}
            content = min(_WIDEST, max(map(width, texts))) + (_ICON + 5 if field.mark else 0)
            needed.append(max(before, max(content, width(field.title) + 6) + 2 * _PADDING + 2))
        if needed != self._needed:
            self._needed = needed
            self._share_width()

    def _share_width(self) -> None:
        """Spare room is shared out. Where room is short, the widest stretching column gives first."""
        widths = {at: width for at, width in enumerate(self._needed) if not self.isColumnHidden(at)}
        stretching = [at for at in widths if self.listed.fields[at].stretch]
        spare = self.viewport().width() - sum(widths.values())
        if spare > 0:
            sharing = stretching or list(widths)
            for at in sharing:
                widths[at] += spare // len(sharing)
        for _ in range(-spare if stretching else 0):
            widest = max(stretching, key=widths.__getitem__)
            widths[widest] -= widths[widest] > _NARROWEST
        for at, width in widths.items():
            self.setColumnWidth(at, width)


class _Cell(QStyledItemDelegate):
    """Paints straight from the row: Qt's own delegate calls into Python seven times for each cell."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, look = index.model(), colours()
        assert isinstance(model, RowsModel)
        field, row = model.fields[index.column()], model.rows[index.row()]
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(look.chosen))
        painter.setPen(QColor(look.window))
        painter.drawLine(option.rect.bottomLeft(), option.rect.bottomRight())
        painter.setPen(QColor(look.text))
        room = option.rect.adjusted(_PADDING, 0, -_PADDING, 0)
        if field.mark and (mark := field.mark(row)):
            name, colour = mark
            icon(name, colour).paint(painter, room.left(), room.center().y() - 7, _ICON, _ICON)
            painter.setPen(QColor(colour))
            room.adjust(_ICON + 5, 0, 0, 0)
        if field.bar:
            track = QRectF(room.left(), room.center().y() - 2, max(0, room.width() - 44), 6)
            painter.fillRect(track, QColor(look.line))
            track.setWidth(track.width() * min(1.0, field.bar(row)))
            painter.fillRect(track, QColor(look.bad if field.bar(row) > 1.001 else look.series[0]))
        text = " ".join(field.text(row).splitlines())
        shown = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
        painter.drawText(room, alignment(field), shown)
        painter.restore()
