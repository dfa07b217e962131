"""Turn to a page, and lay the pages out afresh."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from rmdesk.gui.commands.command import Command
from rmdesk.gui.frame.workspace import Workspace, page_key
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.session import Session


def _turn_to(title: str, session: Session, window: QWidget) -> None:
    session.page_wanted.emit(title)


def _reset(session: Session, window: QWidget) -> None:
    for workspace in window.findChildren(Workspace):
        workspace.reset_layout()


PAGE_CHOICES = tuple(
    Command(
        page.title,
        partial(_turn_to, page.title),
        page.icon,
        page_key(at),
        f"{page.title}: {page.question}",
        needs_history=False,
    )
    for at, page in enumerate(PAGES)
)
RESET = Command(
    "&Reset the layout", _reset, help="Give panels and columns their usual sizes again", needs_history=False
)
