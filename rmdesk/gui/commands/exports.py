"""Save the release plan, or all results."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from rmdesk.app.project import Project
from rmdesk.gui.commands.command import Command
from rmdesk.gui.dialogs.files import CSV, XLSX, choose_folder, choose_target, unused
from rmdesk.gui.session import Session
from rmdesk.gui.worker import Job


def _saver(session: Session, what: str, write: Callable[[Project, Path], None]) -> Callable[[Path], None]:
    def save(path: Path) -> None:
        def then(_: object) -> None:
            session.noted.emit(f"Saved {what} in {path}")

        session.submit(Job(f"Saving {what}", lambda worker: write(worker.project, path), then))

    return save


def _dated(session: Session, name: str) -> str:
    return f"{name}-{session.figures.snapshot.today}" if session.figures else name


def _releases(session: Session, window: QWidget) -> None:
    save = _saver(session, "the release plan", Project.export_releases)
    choose_target(window, "Export the release plan", _dated(session, "releases"), (XLSX, CSV), save)


def _workbook(session: Session, window: QWidget) -> None:
    save = _saver(session, "all results", Project.export)
    choose_target(window, "Export all results", _dated(session, "results"), (XLSX,), save)


def _folder(session: Session, window: QWidget) -> None:
    save = _saver(session, "all results", Project.export)
    # A folder of their own, since no dialog asks before the files in it are replaced.
    choose_folder(
        window, "Export all results", lambda folder: save(unused(folder / _dated(session, "results")))
    )


RELEASES = Command(
    "Export the &release plan…", _releases, "tray-arrow-up", "Ctrl+E", "Save every lot with its dates"
)
WORKBOOK = Command(
    "Export all results as a &workbook…",
    _workbook,
    "file-table-outline",
    "Ctrl+Shift+E",
    "Save the decisions, releases, prices and purchases in one workbook",
)
FOLDER = Command(
    "Export all results as CS&V files…",
    _folder,
    "folder-table-outline",
    help="Save the decisions, releases, prices and purchases in a new folder",
)
