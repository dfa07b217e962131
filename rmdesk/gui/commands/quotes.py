"""Opens the quote."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from rmdesk.domain.orders import OrderLine
from rmdesk.domain.quotations import Quotation
from rmdesk.gui.commands.command import Command
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.quoting.dialog import QuoteDialog
from rmdesk.gui.session import Session

OPEN_QUOTES = "Open quotes"
_EMPTY = (
    "There is nothing to quote yet: the plant has no products.\n\n"
    "On the Plant page, add a machine group, and then a routing that says how long a product takes on it."
)


def open_quote(session: Session, window: QWidget, like: Sequence[OrderLine] | Quotation = ()) -> None:
    if session.snapshot.plant.steps:
        QuoteDialog(session, window, like).open()
    else:
        tell(window, _EMPTY)


QUOTE = Command("New &quote…", open_quote, "plus", "Ctrl+N", "Answer a customer's inquiry as you type it")
LIST_QUOTES = Command(
    "Op&en quotes",
    lambda session, _: session.sought.emit("Orders", OPEN_QUOTES),
    help="List the quotes that wait for their customers: to send, win, lose or revise",
    needs_history=False,
)
