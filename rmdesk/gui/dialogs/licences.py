"""The licences of the software that an installer brings along."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QMessageBox, QPlainTextEdit, QWidget

from rmdesk.app.resources import third_party_licences
from rmdesk.gui.dialogs.dialog import Dialog


class LicencesDialog(Dialog):
    def __init__(self, window: QWidget, file: Path) -> None:
        super().__init__(window, "Third-party licences", "Close")
        self.confirm.setToolTip("Go back to the window (Esc)")
        self.text = QPlainTextEdit(file.read_text("utf-8"), readOnly=True)
        self.text.setAccessibleName(self.windowTitle())
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.arrange(self.text, grow=self.text, can_cancel=False)
        self.resize(900, 600)


def offer_licences(about: QMessageBox, window: QWidget) -> None:
    if file := third_party_licences():
        button = about.addButton("Third-party &licences", QMessageBox.ButtonRole.ActionRole)
        button.setToolTip("Read the licences of Python, Qt and the other software in rmdesk")
        button.clicked.connect(lambda: LicencesDialog(window, file).open())
        about.setEscapeButton(QMessageBox.StandardButton.Ok)
