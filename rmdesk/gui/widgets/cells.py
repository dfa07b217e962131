"""How a row of a table is painted."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from rmdesk.gui.theme import colours, icon_picture
from rmdesk.gui.widgets.rows_model import Field, Row, alignment

PADDING, _ICON = 7, 16
ICON_ROOM = _ICON + 5


def paint_row(painter: QPainter, row: Row, cells: Sequence[tuple[Field[Row], QRect]], chosen: bool) -> None:
    look, metrics = colours(), painter.fontMetrics()
    whole, plain = cells[0][1].united(cells[-1][1]), QColor(look.text)
    if chosen:
        painter.fillRect(whole, QColor(look.chosen))
    painter.fillRect(whole.left(), whole.bottom(), whole.width(), 1, QColor(look.window))
    for field, cell in cells:
        room, ink = cell.adjusted(PADDING, 0, -PADDING, 0), plain
        if field.mark and (mark := field.mark(row)):
            picture = icon_picture(*mark, _ICON, painter.device().devicePixelRatio())
            painter.drawPixmap(room.left(), room.center().y() - 7, picture)
            room.adjust(ICON_ROOM, 0, 0, 0)
            ink = QColor(mark[1])
        if field.bar:
            track = QRectF(room.left(), room.center().y() - 2, max(0, room.width() - 44), 6)
            painter.fillRect(track, QColor(look.line))
            track.setWidth(track.width() * min(1.0, field.bar(row)))
            painter.fillRect(track, QColor(look.bad if field.bar(row) > 1.001 else look.series[0]))
        text = " ".join(field.text(row).splitlines())
        painter.setPen(ink)
        painter.drawText(
            room, alignment(field), metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
        )
