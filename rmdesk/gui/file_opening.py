"""macOS hands over a double-clicked file as an event, where other systems give it as an argument."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    """The file that started it comes before there is a session to open it in, and waits for that."""

    _open_file: Callable[[Path], None] | None = None
    _waiting: Path | None = None

    def open_files_with(self, open_file: Callable[[Path], None]) -> None:
        self._open_file = open_file
        if self._waiting:
            open_file(self._waiting)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return super().event(event)
        if self._open_file:
            self._open_file(Path(event.file()))
        else:
            self._waiting = Path(event.file())
        return True
