"""The actions that suit an order: as buttons on its card, and as a menu."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QMenu, QWidget

from rmdesk.gui.commands.command import Command, CommandButton
from rmdesk.gui.commands.orders import SECTIONS
from rmdesk.gui.session import Session
from rmdesk.gui.theme import icon
from rmdesk.gui.widgets.buttons import button

_MOST_BUTTONS = 3


def show_order_menu(session: Session, parent: QWidget, where: QPoint) -> None:
    """Opens the menu of the selected order's actions at `where`, a point of `parent`."""
    menu = QMenu(parent, toolTipsVisible=True)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for section in SECTIONS:
        menu.addSeparator()
        for command in (command for command in section if command.can_run(session)):
            action = menu.addAction(icon(command.icon), command.text)
            action.setToolTip(command.help)
            action.triggered.connect(partial(_run, command, session, parent.window()))
    menu.popup(parent.mapToGlobal(where))


def offer_order_menu(session: Session, table: QAbstractItemView) -> None:
    """Gives the order's menu to a table in which a click, of either button, selects an order."""
    table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    table.customContextMenuRequested.connect(lambda where: show_order_menu(session, table.viewport(), where))


def _run(command: Command, session: Session, window: QWidget, *_: object) -> None:
    command.run(session, window)


class OrderActions(QWidget):
    """An order's actions. The first few that suit have a button, and the menu has all of them."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._buttons = {
            command: CommandButton(command, session) for part in SECTIONS[:-2] for command in part
        }
        self.more = button("More", "All that can be done with this order.", self._show_menu)
        self.more.setIcon(icon("dots-horizontal"))
        self._shown: list[QWidget] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(6)
        for each in self._buttons.values():
            each.setParent(self)
            each.hide()

    def refresh(self) -> None:
        suited = [each for command, each in self._buttons.items() if command.enabled(self._session)]
        shown: list[QWidget] = [*suited[:_MOST_BUTTONS], self.more]
        if shown != self._shown:
            for each in self._shown:
                self._grid.removeWidget(each)
                each.hide()
            for at, each in enumerate(shown):
                self._grid.addWidget(each, *divmod(at, 2))
                each.show()
            self._shown = shown

    def _show_menu(self) -> None:
        show_order_menu(self._session, self.more, self.more.rect().bottomLeft())
