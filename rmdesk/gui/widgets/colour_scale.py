"""The key to a heatmap's colours. pyqtgraph's own is a whole plot, which takes as long to make as the map."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rmdesk.gui.spelling import compact
from rmdesk.gui.theme import colours

_BAR_WIDTH, _GAP = 12, 5


class ColourScale(QWidget):
    """It runs from 0 to `top`."""

    def __init__(self) -> None:
        super().__init__()
        self.top = 1.0
        self.setFixedWidth(_BAR_WIDTH + _GAP + self.fontMetrics().horizontalAdvance("0.0075"))

    def show_top(self, top: float) -> None:
        self.top = top
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        look, line = colours(), self.fontMetrics().height()
        # It ends above the dates, as the map does.
        bar = QRectF(0, line / 2, _BAR_WIDTH, self.height() - 2 * line)
        shades = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for at, colour in enumerate(look.heat):
            shades.setColorAt(at / (len(look.heat) - 1), QColor(colour))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.panel))
            painter.fillRect(bar, shades)
            painter.setPen(QColor(look.muted))
            for share in (0, 0.5, 1):
                middle = bar.bottom() - share * bar.height()
                room = QRectF(_BAR_WIDTH + _GAP, middle - line / 2, self.width(), line)
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, compact(share * self.top))
