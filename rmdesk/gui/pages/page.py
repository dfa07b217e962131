"""What the window asks of a page, and the stack that shows one of several."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from rmdesk.app.figures.overview import Figures
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.splitter import Splitter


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

    @classmethod
    def is_used(cls, figures: Figures) -> bool:
        """Whether a view has anything to show for this plant. Otherwise it has no tab."""
        return True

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

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.session.forget_detail()

    def _follow_selection(self) -> None:
        if self.isVisible() and self.session.figures:
            self.draw_selection(self.session.figures)


class PageStack(QStackedWidget):
    """Pages of which one is on show. Each is made when first turned to, since all would take a second.

    Each of the `buttons` has its page's position as its id.
    """

    def __init__(self, session: Session, kinds: Sequence[type[Page]], buttons: QButtonGroup) -> None:
        super().__init__()
        self._session, self._kinds, self._buttons = session, kinds, buttons
        self._made: dict[type[Page], Page] = {}
        buttons.idClicked.connect(self._turn_to_position)

    @property
    def page(self) -> Page:
        return self._made[self._kinds[self._buttons.checkedId()]]

    def turn_to(self, title: str) -> None:
        """Any other title turns to the first page."""
        self._turn_to_position(next((at for at, kind in enumerate(self._kinds) if kind.title == title), 0))

    def _turn_to_position(self, position: int) -> None:
        kind = self._kinds[position]
        if kind not in self._made:
            self._made[kind] = page = kind(self._session)
            for at, splitter in enumerate(page.findChildren(Splitter)):
                splitter.remember_as(f"{kind.title} splitter {at}")
            self.addWidget(page)
        self._buttons.button(position).setChecked(True)
        self.setCurrentWidget(self.page)
        self.setFocusProxy(self.page)
        self.page.setFocus()
