"""The frame that the window's own dialogs share."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from rmdesk.gui.manual.window import open_manual
from rmdesk.gui.widgets.layouts import GAP, Part, across, down


class Dialog(QDialog):
    """A dialog in the window's look. `confirm` accepts it. It is deleted once closed."""

    def __init__(self, parent: QWidget, title: str, confirm: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.confirm = QPushButton(confirm)
        self.confirm.setProperty("kind", "primary")
        self.confirm.clicked.connect(self.accept)
        QShortcut(QKeySequence("F1"), self, self._open_manual)

    def arrange(self, *parts: Part, grow: Part = None, can_cancel: bool = True) -> None:
        buttons = across(None, self.confirm)
        if can_cancel:
            cancel = QPushButton("Go back" if self.confirm.text().startswith("Cancel") else "Cancel")
            cancel.setToolTip("Close without changing anything (Esc)")
            cancel.clicked.connect(self.reject)
            buttons.insertWidget(1, cancel)
        self.setLayout(down(*parts, buttons, gap=GAP, margin=18, grow=grow))
        self.confirm.setDefault(True)

    def _open_manual(self) -> None:
        open_manual(self)
