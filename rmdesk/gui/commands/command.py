"""Something that the planner can do. It is declared once, for menus, shortcuts and buttons."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget

from rmdesk.gui.session import Session
from rmdesk.gui.theme import NEUTRAL, icon


def has_project(session: Session) -> bool:
    return session.figures is not None


def always(session: Session) -> bool:
    return True


@dataclass(frozen=True)
class Command:
    """Something the planner can do. `run` gets the session and the window. `checked` gives it a tick."""

    text: str
    run: Callable[[Session, QWidget], object]
    icon: str = ""
    shortcut: str = ""
    help: str = ""
    enabled: Callable[[Session], bool] = has_project
    checked: Callable[[], bool] | None = None
    label: Callable[[Session], str] | None = None
    """What the menu says in place of `text`, where that changes."""
    needs_history: bool = True
    """Whether it waits until the finished orders are read. One that is `always` enabled never does."""

    def can_run(self, session: Session) -> bool:
        is_early = session.lacks_history and self.needs_history and self.enabled is not always
        return not is_early and self.enabled(session)


class CommandAction(QAction):
    """A command in a menu. It alone carries the shortcut."""

    def __init__(self, command: Command, session: Session, window: QWidget) -> None:
        super().__init__(command.text, window)
        self._command, self._session, self._window = command, session, window
        if command.icon:
            self.setIcon(icon(command.icon))
        self.setShortcuts(QKeySequence.listFromString(command.shortcut) if command.shortcut else [])
        self.setStatusTip(command.help)
        self.setCheckable(command.checked is not None)
        self.triggered.connect(self._run)
        _keep_current(session, self._refresh)

    @property
    def name(self) -> str:
        return self._command.text.replace("&", "").removesuffix("…")

    def _run(self) -> None:
        self._command.run(self._session, self._window)
        self._refresh()

    def _refresh(self) -> None:
        self.setEnabled(self._command.can_run(self._session))
        if self._command.label:
            self.setText(self._command.label(self._session))
        if self._command.checked:
            self.setChecked(self._command.checked())


class CommandButton(QPushButton):
    """A command as a button. `kind` picks a style of theme.qss."""

    def __init__(self, command: Command, session: Session, text: str = "", kind: str = "") -> None:
        super().__init__(text or command.text.replace("&", ""))
        self._command, self._session = command, session
        self.setProperty("kind", kind)
        self.setToolTip(f"{command.help} ({command.shortcut})" if command.shortcut else command.help)
        if command.icon:
            self.setIcon(icon(command.icon, "white" if kind == "primary" else NEUTRAL))
        self.clicked.connect(self._run)
        _keep_current(session, self._refresh)

    def _run(self) -> None:
        self._command.run(self._session, self.window())

    def _refresh(self) -> None:
        self.setEnabled(self._command.can_run(self._session))


def _keep_current(session: Session, refresh: Callable[[], None]) -> None:
    for signal in (session.changed, session.jobs_changed, session.selection_changed):
        signal.connect(refresh)
    refresh()
