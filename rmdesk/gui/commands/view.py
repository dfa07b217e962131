"""What the window shows, and how it looks."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from rmdesk.gui.commands.command import Command, always
from rmdesk.gui.dialogs.attention import AttentionDialog
from rmdesk.gui.preferences import remember
from rmdesk.gui.session import Session
from rmdesk.gui.theme import apply_look, chosen_look

_LOOKS = {"system": "Look like the &system", "light": "&Light", "dark": "&Dark"}


def restore_look(session: Session) -> None:
    apply_look()
    session.changed.emit()


def _choose_look(look: str, session: Session, window: QWidget) -> None:
    remember("look", look)
    restore_look(session)


def _is_chosen(look: str) -> bool:
    return chosen_look() == look


LOOK_CHOICES = tuple(
    Command(text, partial(_choose_look, look), enabled=always, checked=partial(_is_chosen, look))
    for look, text in _LOOKS.items()
)
ATTENTION = Command(
    "What needs &attention…",
    lambda session, window: AttentionDialog(session, window).open(),
    shortcut="F8",
    help="List what is late, short, waiting, or due to be done today",
)
