"""The narrow rail on the left, which picks the page."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QButtonGroup, QFrame, QToolButton

from rmdesk.gui.pages.page import Page
from rmdesk.gui.theme import icon
from rmdesk.gui.widgets.layouts import down


def page_key(position: int) -> str:
    return f"Ctrl+{position + 1}"


class Rail(QFrame):
    """Each of `buttons` has its page's position as its id."""

    def __init__(self, pages: Sequence[type[Page]]) -> None:
        super().__init__()
        self.setProperty("kind", "rail")
        self.buttons = QButtonGroup(self)
        for at, page in enumerate(pages):
            button = QToolButton()
            button.setText(page.title)
            button.setCheckable(True)
            button.setChecked(at == 0)
            button.setIconSize(QSize(22, 22))
            button.setIcon(icon(page.icon, "#d5dce6"))
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setToolTip(f"{page.question} ({page_key(at)})")
            button.setFixedWidth(self.fontMetrics().horizontalAdvance("Forecast") + 8)
            self.buttons.addButton(button, at)
        self.setLayout(down(*self.buttons.buttons(), None, gap=4, margin=6))
