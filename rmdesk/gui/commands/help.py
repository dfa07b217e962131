"""The terms, the keys, and what rmdesk is."""

from __future__ import annotations

from PySide6.QtCore import qVersion
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from rmdesk.app.version import release
from rmdesk.gui.commands.command import Command, CommandAction, always
from rmdesk.gui.dialogs.licences import offer_licences
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.dialogs.reference import ReferenceDialog
from rmdesk.gui.glossary import TERMS
from rmdesk.gui.session import Session

_ON_PAGES = (
    ("Alt+1 to Alt+4", "In a quote: take a counter-offer"),
    ("Ctrl+C, Ctrl+V", "In the plant's tables: copy and paste a block of cells"),
    ("Ctrl+D", "In the plant's tables: fill down"),
)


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
    offer_licences(box, window)


GLOSSARY = Command(
    "What the &terms mean",
    lambda _, window: ReferenceDialog(window, "What the terms mean", list(TERMS.items())).open(),
    "help-circle-outline",
    "F1",
    "Look up a term",
    always,
)
KEYS = Command("&Keyboard shortcuts", _keys, "keyboard-outline", "Ctrl+/", "List the shortcuts", always)
ABOUT = Command("&About rmdesk", _about, help="The version, the credit and the licences", enabled=always)
