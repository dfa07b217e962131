"""The buttons above the orders, while a quote is open."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from rmdesk.domain.orders import OrderLine
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.orders import CONFIRM, COPY_QUOTATION, REVISE, SAVE_QUOTATION, current_line
from rmdesk.gui.commands.plant_files import EDIT_LETTERHEAD
from rmdesk.gui.overrides import winning
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.layouts import across

_Entries = Iterator[tuple[str, Callable[[], None]]]


class QuoteBar(QWidget):
    """What can be done with the selected quote. An entry of the menus of Won and Lost is saved at once."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("kind", "clear")
        self.won: QPushButton = button(
            "Won ▾",
            "The customer has ordered. Say what",
            lambda: self._offer(self.won, self._wins),
            "primary",
        )
        self.lost: QPushButton = button(
            "Lost ▾", "The customer will not order. Say why", lambda: self._offer(self.lost, self._losses)
        )
        papers = (
            CommandButton(SAVE_QUOTATION, session, "PDF…"),
            CommandButton(COPY_QUOTATION, session, "Copy as text"),
            CommandButton(REVISE, session, "Revise…"),
        )
        self.setLayout(across(self.won, self.lost, *papers, None, CommandButton(EDIT_LETTERHEAD, session)))

    def refresh(self) -> None:
        for each in (self.won, self.lost):
            each.setEnabled(CONFIRM.can_run(self._session))

    def _offer(self, below: QPushButton, entries: Callable[[OrderLine], _Entries]) -> None:
        if line := current_line(self._session):
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for text, run in entries(line):
                menu.addAction(text.replace("&", "&&"), run)
            menu.insertSeparator(menu.actions()[-1])
            menu.popup(below.mapToGlobal(below.rect().bottomLeft()))

    def _wins(self, line: OrderLine) -> _Entries:
        case, lines = (self._session, self.window(), line), winning.open_lines(self._session.snapshot, line)
        if len(lines) > 1 or not lines[line.key].options:
            yield f"All of {line.order}, as held", partial(winning.win_at_once, *case, {})
            yield "Line by line, or with a job number…", partial(winning.ask_won, *case)
        else:
            for at, text in winning.option_texts(lines[line.key]).items():
                yield text, partial(winning.win_at_once, *case, {line.key: at})
            yield "With a job number…", partial(winning.ask_won, *case)

    def _losses(self, line: OrderLine) -> _Entries:
        case = self._session, self.window(), line
        for reason in winning.REASONS:
            yield reason, partial(winning.lose_at_once, *case, reason)
        yield "Another reason, or one line…", partial(winning.ask_lost, *case)
