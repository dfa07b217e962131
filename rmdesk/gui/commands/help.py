"""The manual, the terms, the keys, and what rmdesk is."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QKeySequence
from PySide6.QtWidgets import QFormLayout, QMessageBox, QPlainTextEdit, QScrollArea, QWidget

from rmdesk.app.resources import third_party_licences
from rmdesk.app.version import release
from rmdesk.gui.commands.command import Command, CommandAction, always
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.glossary import TERMS
from rmdesk.gui.manual.window import open_manual
from rmdesk.gui.pages.page import Page
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.layouts import GAP, across, holding
from rmdesk.gui.widgets.search import Search
from rmdesk.gui.widgets.text import Label

_ON_PAGES = (
    ("Alt+1 to Alt+4", "In a quote: take a counter-offer"),
    ("Ctrl+C, Ctrl+V", "In the plant's tables: copy and paste a block of cells"),
    ("Ctrl+D", "In the plant's tables: fill down"),
)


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
        matches = self.search.test(" ".join)
        for row, entry in enumerate(self._entries):
            self.form.setRowVisible(row, matches(entry))


class LicencesDialog(Dialog):
    def __init__(self, window: QWidget, file: Path) -> None:
        super().__init__(window, "Third-party licences", "Close")
        self.confirm.setToolTip("Go back to the window (Esc)")
        self.text = QPlainTextEdit(file.read_text("utf-8"), readOnly=True)
        self.text.setAccessibleName(self.windowTitle())
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.arrange(self.text, grow=self.text, can_cancel=False)
        self.resize(900, 600)


def _offer_licences(about: QMessageBox, window: QWidget) -> None:
    if file := third_party_licences():
        button = about.addButton("Third-party &licences", QMessageBox.ButtonRole.ActionRole)
        button.setToolTip("Read the licences of Python, Qt and the other software in rmdesk")
        button.clicked.connect(lambda: LicencesDialog(window, file).open())
        about.setEscapeButton(QMessageBox.StandardButton.Ok)


def _manual(session: Session, window: QWidget) -> None:
    """A view of a page comes after that page, and so goes first."""
    open_manual([window, *filter(QWidget.isVisible, window.findChildren(Page))][-1])


def _keys(session: Session, window: QWidget) -> None:
    native = QKeySequence.SequenceFormat.NativeText
    entries = [
        (" or ".join(key.toString(native) for key in action.shortcuts()), action.name)
        for action in window.findChildren(CommandAction)
        if action.shortcuts()
    ]
    ReferenceDialog(window, "Keyboard shortcuts", [*entries, *_ON_PAGES]).open()


def _about(session: Session, window: QWidget) -> None:
    notes = (
        "Which orders to take, what date to promise, and when to release them.",
        "The method is from Hendrik Guhlich, “Bid price-based revenue management approaches in "
        "manufacturing industries”, University of Mannheim, 2016.",
        f"rmdesk is under the MIT licence. It uses Qt {qVersion()} under the LGPL, and OR-Tools.",
    )
    box = tell(window, release(), notes)
    box.setIconPixmap(window.windowIcon().pixmap(64))
    _offer_licences(box, window)


MANUAL = Command("&Manual", _manual, "book-open-outline", "F1", "Read about this page", always)
GLOSSARY = Command(
    "What the &terms mean",
    lambda _, window: ReferenceDialog(window, "What the terms mean", list(TERMS.items())).open(),
    "help-circle-outline",
    "Shift+F1",
    "Look up a term",
    always,
)
KEYS = Command("&Keyboard shortcuts", _keys, "keyboard-outline", "Ctrl+/", "List the shortcuts", always)
ABOUT = Command("&About rmdesk", _about, help="The version, the credit and the licences", enabled=always)
