"""Starts the window."""

from __future__ import annotations

import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from rmdesk.gui.commands.projects import open_example, open_project
from rmdesk.gui.preferences import recall
from rmdesk.gui.responsiveness import stay_responsive
from rmdesk.gui.theme import application_icon
from rmdesk.gui.window import MainWindow


def open_window(project: Path | None = None, example: str | None = None) -> MainWindow:
    """Shows the example, or the project, or else the last project, or else the welcome page."""
    window, last = MainWindow(), recall("project")
    window.show()
    if example:
        open_example(window.session, example)
    elif project:
        open_project(window.session, project)
    elif last and Path(last).is_file():
        open_project(window.session, Path(last))
    return window


def main(project: Path | None, example: str | None) -> int:
    app = QApplication(sys.argv[:1])
    app.setApplicationName("rmdesk")
    app.setWindowIcon(application_icon())
    stay_responsive(app)
    window = open_window(project, example)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        window.show_error(error)

    sys.excepthook = report
    signal.signal(signal.SIGINT, lambda *_: window.close())
    try:
        return app.exec()
    finally:
        window.session.close()
