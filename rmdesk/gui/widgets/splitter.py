"""Panels that share the room, as the planner last dragged them."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSplitter, QWidget

from rmdesk.gui.preferences import recall_sizes, remember_sizes
from rmdesk.gui.widgets.layouts import GAP


class Splitter(QSplitter):
    """Panels side by side or one above the other. Each comes with its usual share of the room."""

    def __init__(self, orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> None:
        super().__init__(orientation, childrenCollapsible=False, handleWidth=GAP)
        self._usual = [share for _, share in parts]
        self._name, self._dragged = "", False
        for part, _ in parts:
            self.addWidget(part)
        self.splitterMoved.connect(self._note_drag)
        self.reset()

    def remember_as(self, name: str) -> None:
        self._name, sizes = name, list(recall_sizes(name).values())
        if len(sizes) == self.count():
            self._share(sizes)

    def reset(self) -> None:
        self._dragged = False
        self._share(self._usual)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self._dragged and self._name:
            self._dragged = False
            remember_sizes(self._name, {str(at): size for at, size in enumerate(self.sizes())})

    def _note_drag(self) -> None:
        self._dragged = True

    def _share(self, shares: Sequence[int]) -> None:
        # Sizes beyond any screen are scaled down in proportion, whatever room there is now.
        self.setSizes([20_000 * share // sum(shares) for share in shares])
