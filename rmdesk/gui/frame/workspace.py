"""The rail, the strip and the pages of one project, laid out as the planner left them."""

from __future__ import annotations

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from rmdesk.gui.frame.rail import Rail
from rmdesk.gui.frame.strip import Strip
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.pages.page import Page
from rmdesk.gui.pages.stack import PageStack
from rmdesk.gui.preferences import forget_sizes, recall, remember
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.layouts import across, down
from rmdesk.gui.widgets.splitter import Splitter
from rmdesk.gui.widgets.table import Table


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.rail, self.strip = Rail(PAGES), Strip(session)
        self._stack, self._path = PageStack(session, PAGES, self.rail.buttons), str(session.path)
        session.sought.connect(self._seek)
        session.page_wanted.connect(self._stack.turn_to)
        self.setLayout(across(self.rail, down(self.strip, self._stack, gap=0, grow=self._stack), gap=0))
        self._stack.turn_to(recall("page") if recall("page_project") == self._path else "")

    @property
    def page(self) -> Page:
        """The one on show."""
        return self._stack.page

    def reset_layout(self) -> None:
        forget_sizes()
        for splitter in self.findChildren(Splitter):
            splitter.reset()
        for table in self.findChildren(Table):
            table.free_widths()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        remember("page_project", self._path)
        remember("page", self.page.title)

    def _seek(self, title: str, subject: object) -> None:
        self._stack.turn_to(title)
        self.page.seek(subject)
