"""Buttons and tick boxes that say what they do."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QPushButton

from rmdesk.gui.widgets.text import tooltip


def button(text: str, meaning: str, run: Callable[[], object], kind: str = "") -> QPushButton:
    """In a dialog, Enter never presses it in place of the dialog's own button."""
    found = QPushButton(text, autoDefault=False)
    found.setProperty("kind", kind)
    found.setToolTip(tooltip(meaning))
    found.clicked.connect(lambda: run())
    return found


def tick_box(text: str, meaning: str) -> QCheckBox:
    found = QCheckBox(text)
    found.setToolTip(tooltip(meaning))
    return found
