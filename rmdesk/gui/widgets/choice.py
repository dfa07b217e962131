"""A drop-down list in the window's look."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate

from rmdesk.gui.theme import icon
from rmdesk.gui.widgets.text import tooltip


class Choice(QComboBox):
    """A drop-down list. It paints its own arrow, since a style sheet with a border takes only a file."""

    def __init__(self, name: str, texts: Iterable[str] = ()) -> None:
        super().__init__(maxVisibleItems=20)
        self.setProperty("kind", "choice")
        self.setAccessibleName(name)
        self.setToolTip(tooltip(name))
        self.setItemDelegate(QStyledItemDelegate(self))
        self.view().setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.addItems(list(texts))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            icon("chevron-down").paint(painter, self.width() - 22, self.height() // 2 - 8, 16, 16)
