"""The rail, the strip and the pages of one project, laid out as the planner left them."""

from __future__ import annotations

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.pages.page import Page
from rmdesk.gui.preferences import forget_sizes, recall, remember
from rmdesk.gui.rail import Rail
from rmdesk.gui.session import Session
from rmdesk.gui.strip import Strip
from rmdesk.gui.widgets.layouts import across, down
from rmdesk.gui.widgets.splitter import Splitter
from rmdesk.gui.widgets.table import Table


class Workspace(QWidget):
    """A page is made when it is first turned to, since making them all takes a second."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._path = session, str(session.path)
        self._made: dict[int, Page] = {}
        self.rail, self.strip, self._stack = Rail(PAGES), Strip(session), QStackedWidget()
        self.rail.buttons.idClicked.connect(self._turn_to_position)
        session.sought.connect(self._seek)
        session.page_wanted.connect(self.turn_to)
        self.setLayout(across(self.rail, down(self.strip, self._stack, gap=0, grow=self._stack), gap=0))
        self.turn_to(recall("page") if recall("page_project") == self._path else "")

    @property
    def page(self) -> Page:
        """The one on show."""
        return self._made[self.rail.buttons.checkedId()]

    def turn_to(self, title: str) -> None:
        """Any other title turns to the first page."""
        self._turn_to_position(next((at for at, page in enumerate(PAGES) if page.title == title), 0))

    def reset_layout(self) -> None:
        forget_sizes()
        for splitter in self.findChildren(Splitter):
            splitter.reset()
        for table in self.findChildren(Table):
            table.free_widths()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        remember("page_project", self._path)
        remember("page", PAGES[self.rail.buttons.checkedId()].title)

    def _turn_to_position(self, position: int) -> None:
        if position not in self._made:
            self._made[position] = page = PAGES[position](self._session)
            for at, splitter in enumerate(page.findChildren(Splitter)):
                splitter.remember_as(f"{PAGES[position].title} splitter {at}")
            self._stack.addWidget(page)
        self.rail.buttons.button(position).setChecked(True)
        self._stack.setCurrentWidget(self.page)
        self.page.setFocus()

    def _seek(self, title: str, subject: object) -> None:
        self.turn_to(title)
        self.page.seek(subject)
