"""The main window. It only puts the parts together."""

from __future__ import annotations

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from rmdesk.gui.commands.command import CommandAction
from rmdesk.gui.commands.menus import MENUS
from rmdesk.gui.commands.view import restore_look
from rmdesk.gui.dialogs.messages import show_error
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.preferences import recall, remember
from rmdesk.gui.rail import Rail
from rmdesk.gui.session import Session
from rmdesk.gui.status import StatusBar
from rmdesk.gui.strip import Strip
from rmdesk.gui.theme import LIGHT, icon
from rmdesk.gui.welcome import Welcome
from rmdesk.gui.widgets.layouts import across, down

_USUAL_SIZE = QSize(1480, 900)


class Workspace(QWidget):
    """The rail, the strip and the pages of one project."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.pages = [page(session) for page in PAGES]
        self.rail, self.strip, self._stack = Rail(self.pages), Strip(session), QStackedWidget()
        for page in self.pages:
            self._stack.addWidget(page)
        self.rail.buttons.idClicked.connect(self.turn_to)
        self.setLayout(across(self.rail, down(self.strip, self._stack, gap=0, grow=self._stack), gap=0))

    def turn_to(self, position: int) -> None:
        self._stack.setCurrentIndex(position)
        self.pages[position].setFocus()


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self._restore_look()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restore_look)
        self.setWindowIcon(icon("factory", LIGHT.accent))
        self.setStatusBar(StatusBar(self.session))
        for title, sections in MENUS.items():
            menu = self.menuBar().addMenu(title)
            for section in sections:
                menu.addSeparator()
                menu.addActions([CommandAction(command, self.session, self) for command in section])
        if not self.restoreGeometry(QByteArray.fromHex(recall("geometry").encode())):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(_USUAL_SIZE))
            if room.width() <= _USUAL_SIZE.width() or room.height() <= _USUAL_SIZE.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.session.failed.connect(self.show_error)
        self.session.opened.connect(self._opened)
        self._show_project()

    def show_error(self, error: BaseException) -> None:
        show_error(self, error)

    def closeEvent(self, event: QCloseEvent) -> None:
        remember("geometry", bytes(self.saveGeometry().data()).hex())
        # The step under way may take seconds to end, and a window that stayed would look frozen.
        self.hide()
        self.session.close()
        super().closeEvent(event)

    def _restore_look(self) -> None:
        restore_look(self.session)

    def _opened(self) -> None:
        remember("project", str(self.session.path or ""))
        self._show_project()

    def _show_project(self) -> None:
        path = self.session.path
        self.setWindowTitle(f"{path.stem} – rmdesk" if path else "rmdesk")
        shown = Workspace(self.session) if path else Welcome(self.session)
        self.setCentralWidget(shown)
        shown.show()
        if isinstance(shown, Workspace):
            shown.turn_to(0)
