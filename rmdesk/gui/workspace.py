"""The rail, the strip and the pages of one project, laid out as the planner left them."""

from __future__ import annotations

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.preferences import forget_sizes, recall, remember
from rmdesk.gui.rail import Rail
from rmdesk.gui.session import Session
from rmdesk.gui.strip import Strip
from rmdesk.gui.widgets.layouts import across, down
from rmdesk.gui.widgets.splitter import Splitter
from rmdesk.gui.widgets.table import Table


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.pages = [page(session) for page in PAGES]
        self.rail, self.strip, self._stack = Rail(self.pages), Strip(session), QStackedWidget()
        for page in self.pages:
            self._stack.addWidget(page)
            for at, splitter in enumerate(page.findChildren(Splitter)):
                splitter.remember_as(f"{page.title} splitter {at}")
        self.rail.buttons.idClicked.connect(self.turn_to)
        session.sought.connect(self._seek)
        session.page_wanted.connect(self._turn_to_title)
        self.setLayout(across(self.rail, down(self.strip, self._stack, gap=0, grow=self._stack), gap=0))
        self._path = str(session.path)
        if recall("page_project") == self._path:
            self._stack.setCurrentIndex(self.position_of(recall("page")))

    @property
    def position(self) -> int:
        return self._stack.currentIndex()

    def position_of(self, title: str) -> int:
        return next((at for at, page in enumerate(self.pages) if page.title == title), 0)

    def turn_to(self, position: int) -> None:
        self.rail.buttons.button(position).setChecked(True)
        self._stack.setCurrentIndex(position)
        self.pages[position].setFocus()

    def _turn_to_title(self, title: str) -> None:
        self.turn_to(self.position_of(title))

    def reset_layout(self) -> None:
        forget_sizes()
        for splitter in self.findChildren(Splitter):
            splitter.reset()
        for table in self.findChildren(Table):
            table.free_widths()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        remember("page_project", self._path)
        remember("page", self.pages[self.position].title)

    def _seek(self, title: str, subject: object) -> None:
        self.turn_to(self.position_of(title))
        self.pages[self.position].seek(subject)
