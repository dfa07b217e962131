"""The table that every list in the window uses."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Sequence
from functools import cache
from typing import Generic

from PySide6.QtCore import QItemSelection, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QTableView

from rmdesk.gui.preferences import recall_sizes, remember_sizes
from rmdesk.gui.theme import colours, icon_picture
from rmdesk.gui.widgets.rows_model import Field, Index, Row, RowsModel

_SAMPLES, _WIDEST, _NARROWEST = 40, 240, 70
PADDING, _ICON = 7, 16
ICON_ROOM = _ICON + 5
_ELIDE = Qt.TextElideMode.ElideRight


class Table(QTableView, Generic[Row]):
    """A list of rows.

    `picked` gives the row that the planner chose. `key` names a row, so a highlight outlives a sort.

    A column that the planner has dragged keeps its width, which is remembered under the table's `name`.
    """

    picked = Signal(object)

    def __init__(
        self, name: str, fields: Sequence[Field[Row]], key: Callable[[Row], Hashable] | None = None
    ) -> None:
        super().__init__()
        self.listed = RowsModel(fields, self, key)
        self._key = key
        self._highlighted: Hashable = None
        self._akin: Callable[[Row], bool] = lambda _: False
        self._arranging = self._sharing = self._to_reveal = self._dragged = False
        self._name, self._chosen_widths = name, recall_sizes(name)
        self._needed = [0] * len(fields)
        self.setAccessibleName(name)
        self.setProperty("kind", "rows")
        self.setModel(self.listed)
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
        header.sortIndicatorChanged.connect(self.listed.sort)
        header.sectionResized.connect(self._keep_width)
        header.sectionHandleDoubleClicked.connect(self._free_width)
        self.listed.arranged.connect(self._settle)
        self.pressed.connect(self._pick)
        self.verticalScrollBar().valueChanged.connect(self._measure)

    def set_rows(self, rows: Sequence[Row], keep: Callable[[Row], bool] | None = None) -> None:
        self.listed.set_rows(rows, keep)

    def hide_columns(self, titles: Container[str]) -> None:
        """The others are shown, and share the room."""
        for at, field in enumerate(self.listed.fields):
            self.setColumnHidden(at, field.title in titles)
        self._share_width()

    def highlight(self, key: Hashable, *, reveal: bool = False) -> None:
        """Mark the first row with this key, which does not count as the planner picking it."""
        self._highlighted, self._arranging = key, True
        at = self.listed.position(key)
        reveal = reveal or self._to_reveal
        self._to_reveal = reveal and (at is None or self.listed.is_arranging)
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

    def shade(self, akin: Callable[[Row], bool]) -> None:
        """Paint these rows like the highlighted one, as the other lots of its order."""
        self._akin = akin
        self.viewport().update()

    def height_for(self, rows: int) -> int:
        return (
            self.horizontalHeader().sizeHint().height()
            + rows * self.verticalHeader().defaultSectionSize()
            + 2
        )

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not (self._arranging or self.listed.is_changing) and not selected.isEmpty():
            self._pick(selected.first().topLeft())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self._dragged:
            self._dragged = False
            remember_sizes(self._name, self._chosen_widths)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would call into Python several times for each cell, and wait for the worker each time."""
        rows, area = self.listed.rows, event.rect()
        columns = [
            (field, self.columnViewportPosition(at), self.columnWidth(at))
            for at, field in enumerate(self.listed.fields)
            if not self.isColumnHidden(at)
        ]
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.size()))
        chosen = {at for part in parts for at in range(part.top(), part.bottom() + 1)}
        first, height = self.rowAt(area.top()), self.verticalHeader().defaultSectionSize()
        if first < 0:
            return
        tops = range(self.rowViewportPosition(first), area.bottom() + 1, height)
        with QPainter(self.viewport()) as painter:
            paint = RowPainter(painter, columns, height).paint
            for at, top in zip(range(first, len(rows)), tops, strict=False):
                paint(rows[at], top, is_chosen=at in chosen or self._akin(rows[at]))

    def free_widths(self) -> None:
        """Lets go of the widths that the planner has dragged."""
        self._chosen_widths, self._dragged = {}, False
        self._share_width()

    def _keep_width(self, column: int, before: int, width: int) -> None:
        # A column that is hidden or shown changes from or to no width.
        if before and width and not self._sharing:
            self._chosen_widths[self.listed.fields[column].title] = width
            self._dragged = True

    def _free_width(self, column: int) -> None:
        self._chosen_widths.pop(self.listed.fields[column].title, None)
        self._dragged = True
        self._share_width()

    def _pick(self, index: Index) -> None:
        row = self.listed.rows[index.row()]
        if self._key:
            self._highlighted = self._key(row)
            self.picked.emit(row)

    def _settle(self) -> None:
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
            content = min(_WIDEST, max(map(width, texts))) + (ICON_ROOM if field.mark else 0)
            needed.append(max(before, max(content, width(field.title) + 6) + 2 * PADDING + 2))
        if needed != self._needed:
            self._needed = needed
            self._share_width()

    def _share_width(self) -> None:
        """Spare room is shared out. Where room is short, the widest stretching column gives first."""
        fields = self.listed.fields
        shown = [at for at in range(len(fields)) if not self.isColumnHidden(at)]
        widths = {at: self._chosen_widths.get(fields[at].title, self._needed[at]) for at in shown}
        free = [at for at in shown if fields[at].title not in self._chosen_widths]
        stretching = [at for at in free if fields[at].stretch]
        spare = self.viewport().width() - sum(widths.values())
        if spare > 0:
            sharing = stretching or free
            for at in sharing:
                widths[at] += spare // len(sharing)
        for _ in range(-spare if stretching else 0):
            widest = max(stretching, key=widths.__getitem__)
            widths[widest] -= widths[widest] > _NARROWEST
        # A scroll bar that comes or goes calls this again from within.
        nested, self._sharing = self._sharing, True
        for at, width in widths.items():
            self.setColumnWidth(at, width)
        self._sharing = nested


class RowPainter(Generic[Row]):
    """Paints rows of one height. It makes few Qt objects, since freeing one gives the worker a turn."""

    def __init__(
        self, painter: QPainter, columns: Sequence[tuple[Field[Row], int, int]], height: int
    ) -> None:
        """Each of the `columns` has its left edge and its width."""
        self._painter, self._columns, self._height = painter, columns, height
        self._look, self._metrics = colours(), painter.fontMetrics()
        self._baseline = (height - self._metrics.height()) // 2 + self._metrics.ascent()

    def paint(self, row: Row, top: int, *, is_chosen: bool) -> None:
        painter, look, first = self._painter, self._look, self._columns[0][1]
        whole = sum(width for *_, width in self._columns)
        if is_chosen:
            painter.fillRect(first, top, whole, self._height, _ink(look.chosen))
        painter.fillRect(first, top + self._height - 1, whole, 1, _ink(look.window))
        for field, left, width in self._columns:
            self._paint_cell(field, row, top, left + PADDING, left + width - PADDING)

    def _paint_cell(self, field: Field[Row], row: Row, top: int, left: int, right: int) -> None:
        painter, look, metrics = self._painter, self._look, self._metrics
        middle, colour = top + (self._height - 1) // 2, look.text
        if field.mark and (mark := field.mark(row)):
            picture = icon_picture(*mark, _ICON, painter.device().devicePixelRatio())
            painter.drawPixmap(left, middle - 7, picture)
            left, colour = left + ICON_ROOM, mark[1]
        if field.bar:
            track, share = QRectF(left, middle - 2, max(0, right - left - 44), 6), field.bar(row)
            painter.fillRect(track, _ink(look.line))
            track.setWidth(track.width() * min(1.0, share))
            painter.fillRect(track, _ink(look.bad if share > 1.001 else look.series[0]))
        text = metrics.elidedText(" ".join(field.text(row).splitlines()), _ELIDE, right - left)
        painter.setPen(_ink(colour))
        start = right - metrics.horizontalAdvance(text) if field.number else left
        painter.drawText(start, top + self._baseline, text)


@cache
def _ink(colour: str) -> QColor:
    return QColor(colour)
