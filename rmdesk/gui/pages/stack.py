"""Pages of which one is on show."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QButtonGroup, QStackedWidget

from rmdesk.gui.pages.page import Page
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.splitter import Splitter


class PageStack(QStackedWidget):
    """A page is made when it is first turned to, since making them all takes a second.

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
