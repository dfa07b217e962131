"""The main window. It only puts the parts together."""

from __future__ import annotations

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow

from rmdesk.gui.commands.command import CommandAction
from rmdesk.gui.commands.menus import MENUS
from rmdesk.gui.commands.projects import OPEN
from rmdesk.gui.commands.view import restore_look
from rmdesk.gui.dialogs.messages import show_error
from rmdesk.gui.importing.dropping import FileDrops
from rmdesk.gui.preferences import recall, remember, remember_project
from rmdesk.gui.recent import RecentMenu
from rmdesk.gui.session import Session
from rmdesk.gui.status import StatusBar
from rmdesk.gui.theme import application_icon
from rmdesk.gui.welcome import Welcome
from rmdesk.gui.workspace import Workspace

_USUAL_SIZE = QSize(1480, 900)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self._restore_look()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restore_look)
        self.setWindowIcon(application_icon())
        FileDrops(self.session, self)
        self.setStatusBar(StatusBar(self.session))
        for title, sections in MENUS.items():
            menu = self.menuBar().addMenu(title)
            for section in sections:
                menu.addSeparator()
                for command in section:
                    menu.addAction(CommandAction(command, self.session, self))
                    if command is OPEN:
                        menu.addMenu(RecentMenu(self.session, self))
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
        remember_project(self.session.path)
        self._show_project()

    def _show_project(self) -> None:
        path = self.session.path
        self.setWindowTitle(f"{path.stem} – rmdesk" if path else "rmdesk")
        if before := self.centralWidget():
            # Hiding makes it save its layout, which the next one reads.
            before.hide()
        shown = Workspace(self.session) if path else Welcome(self.session)
        self.setCentralWidget(shown)
        shown.show()
        if isinstance(shown, Workspace):
            shown.page.setFocus()
