"""What the window asks of a page."""

from __future__ import annotations

from typing import ClassVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rmdesk.app.figures.overview import Figures
from rmdesk.gui.session import Session


class Page(QWidget):
    """A page of the rail, or a view of one. It is made anew for each project, and drawn only on show."""

    title: ClassVar[str]
    icon: ClassVar[str]
    question: ClassVar[str]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        session.changed.connect(self.refresh)
        session.selection_changed.connect(self._follow_selection)

    def draw(self, figures: Figures) -> None:
        """Show the project as it stands, in the current colours."""
        raise NotImplementedError

    def draw_selection(self, figures: Figures) -> None:
        """Mark the session's selected line. It is also called after each `draw`."""

    def seek(self, subject: object) -> None:
        """Bring something into view. The selected line needs no seeking."""

    def refresh(self) -> None:
        if self.isVisible() and self.session.figures:
            self.draw(self.session.figures)
            self.draw_selection(self.session.figures)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def _follow_selection(self) -> None:
        if self.isVisible() and self.session.figures:
            self.draw_selection(self.session.figures)
