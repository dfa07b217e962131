"""The menu of the projects that were open last."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from rmdesk.gui.commands.projects import open_project
from rmdesk.gui.preferences import forget_recent_projects, recent_projects
from rmdesk.gui.session import Session


class RecentMenu(QMenu):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__("Open recen&t", window)
        self._session = session
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        paths = recent_projects()
        for number, path in enumerate(paths, start=1):
            name = f"{path.stem} – {path.parent}".replace("&", "&&")
            self.addAction(f"&{number}  {name}", partial(open_project, self._session, path))
        self.addSeparator()
        self.addAction("&Clear this list", forget_recent_projects).setEnabled(bool(paths))
