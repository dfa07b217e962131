"""What the window shows, and how it looks."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QWidget

from rmdesk.gui.commands.command import Command, always
from rmdesk.gui.preferences import remember
from rmdesk.gui.session import Session
from rmdesk.gui.theme import apply_look, chosen_look
from rmdesk.gui.widgets.search import Search

_LOOKS = {"system": "Look like the &system", "light": "&Light", "dark": "&Dark"}


def restore_look(session: Session, window: QWidget) -> None:
    apply_look(window)
    session.changed.emit()


def _choose_look(look: str, session: Session, window: QWidget) -> None:
    remember("look", look)
    restore_look(session, window)


def _is_chosen(look: str) -> bool:
    return chosen_look() == look


def _find(session: Session, window: QWidget) -> None:
    """Where a page has several lists, it goes from one search box to the next."""
    if boxes := sorted(filter(QWidget.isVisible, window.findChildren(Search)), key=_place):
        after = next((at + 1 for at, each in enumerate(boxes) if each.hasFocus()), 0)
        boxes[after % len(boxes)].setFocus(Qt.FocusReason.ShortcutFocusReason)


def _place(box: Search) -> tuple[int, int]:
    corner = (box.parentWidget() or box).mapToGlobal(QPoint())
    return corner.x(), corner.y()


FIND = Command("&Find", _find, "magnify", "Ctrl+F", "Search a list on this page", needs_history=False)
LOOK_CHOICES = tuple(
    Command(text, partial(_choose_look, look), enabled=always, checked=partial(_is_chosen, look))
    for look, text in _LOOKS.items()
)
ATTENTION = Command(
    "What needs &attention",
    lambda session, window: session.page_wanted.emit("Today"),
    shortcut="F8",
    help="Turn to Today, for what is late, short, waiting, or due to be done today",
    needs_history=False,
)
