"""Go back to a backup."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from rmdesk.domain.errors import UnusableProject, UserError
from rmdesk.gui.commands.command import Command, always
from rmdesk.gui.commands.projects import close_project, is_open, open_project
from rmdesk.gui.dialogs.files import PROJECT, choose_file
from rmdesk.gui.dialogs.messages import show_error, tell
from rmdesk.gui.dialogs.restore import RestoreDialog
from rmdesk.gui.session import Session
from rmdesk.gui.worker import Job
from rmdesk.storage.backups import Backup, backups_of
from rmdesk.storage.restoring import NO_BACKUPS, Listed, list_backups, restore, restored_text


def show_failure(session: Session, window: QWidget, error: BaseException) -> None:
    """A project that cannot be used is offered its backups."""
    project = Path(error.place.file) if isinstance(error, UnusableProject) and error.place else None
    if project and backups_of(project):
        box = tell(window, str(error), ["It has backups."], QMessageBox.Icon.Warning)
        box.setStandardButtons(QMessageBox.StandardButton.Cancel)
        button = box.addButton("Restore…", QMessageBox.ButtonRole.AcceptRole)
        button.clicked.connect(lambda: _offer(session, window, project))
    else:
        show_error(window, error)


def _start(session: Session, window: QWidget) -> None:
    if session.path:
        _offer(session, window, session.path)
    else:
        choose_file(window, "Choose the project to restore", (PROJECT,), partial(_offer, session, window))


def _offer(session: Session, window: QWidget, project: Path) -> None:
    def show(listed: list[Listed]) -> None:
        if listed:
            RestoreDialog(window, project, listed, partial(_restore, session, window, project)).open()
        else:
            tell(window, f"{project.name} {NO_BACKUPS}")

    session.cancel()
    session.submit(Job("Reading the backups", lambda _: list_backups(project), show))


def _restore(session: Session, window: QWidget, project: Path, number: int) -> None:
    """The project is closed meanwhile, since Windows replaces no file that is open."""

    def restored(kept: Backup | None) -> None:
        open_project(session, project)
        tell(window, restored_text(number, kept))

    def reopen(_: UserError) -> bool:
        if was_open:
            open_project(session, project)
        return False

    if was_open := is_open(session, project):
        if session.detains(partial(_restore, session, window, project, number)):
            return
        close_project(session)
    session.submit(Job("Restoring", lambda _: restore(project, number), restored, reopen))


RESTORE = Command("Restore a bac&kup…", _start, "backup-restore", help="Go back to a backup", enabled=always)
