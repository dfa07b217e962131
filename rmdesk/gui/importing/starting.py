"""The way into the wizard."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QWidget

from rmdesk.gui.dialogs.files import TABLES, choose_file
from rmdesk.gui.importing.wizard import ImportWizard
from rmdesk.gui.session import Session


def start_import(
    session: Session, window: QWidget, table: str | None = None, path: Path | None = None
) -> None:
    """`table` is "orders", "plant", "settings" or a plant table's name, and is guessed if None.

    Without a `path`, it asks for the file.
    """
    if path is None:
        choose_file(window, "Import", (TABLES,), lambda chosen: start_import(session, window, table, chosen))
    else:
        ImportWizard(session, window, path, table).open()
