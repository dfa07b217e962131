"""The row of buttons with which a page turns to one of its views."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtWidgets import QButtonGroup, QPushButton, QWidget

from rmdesk.gui.widgets.layouts import across


class Tabs(QButtonGroup):
    """Each view comes with its title and its question, and has its position as its id."""

    def __init__(self, page: QWidget, views: Iterable[tuple[str, str]]) -> None:
        super().__init__(page)
        for at, (title, question) in enumerate(views):
            tab = QPushButton(title)
            tab.setCheckable(True)
            tab.setChecked(at == 0)
            tab.setProperty("kind", "tab")
            tab.setAccessibleName(title)
            tab.setToolTip(question)
            self.addButton(tab, at)
        self.row = across(*self.buttons(), gap=2)
