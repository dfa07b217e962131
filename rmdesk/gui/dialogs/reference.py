"""A list to look things up in: the terms, or the keys."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QScrollArea, QWidget

from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.widgets.layouts import GAP, across, holding
from rmdesk.gui.widgets.search import Search
from rmdesk.gui.widgets.text import Label


class ReferenceDialog(Dialog):
    def __init__(self, window: QWidget, title: str, entries: Sequence[tuple[str, str]]) -> None:
        super().__init__(window, title, "Close")
        self.confirm.setToolTip("Go back to the window (Esc)")
        self._entries = entries
        self.search = Search("this list")
        self.search.textChanged.connect(self._narrow)
        self.form = QFormLayout()
        self.form.setHorizontalSpacing(2 * GAP)
        self.form.setVerticalSpacing(8)
        for name, meaning in entries:
            label = Label(name, "heading")
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            self.form.addRow(label, Label(meaning, wrap=True))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName(title)
        scroll.setWidget(holding(self.form))
        self.arrange(across(self.search, None), scroll, grow=scroll, can_cancel=False)
        self.resize(760, 600)

    def _narrow(self) -> None:
        found = self.search.test(" ".join)
        for row, entry in enumerate(self._entries):
            self.form.setRowVisible(row, found(entry))
