"""The ways into the wizard."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QWidget

from rmdesk.exchange.order_files import ReadOptions
from rmdesk.gui.commands.imports import IMPORT, import_orders
from rmdesk.gui.session import Session


def start_import(
    session: Session, window: QWidget, table: str | None = None, path: Path | None = None
) -> None:
    """`table` is "orders", "plant", "settings" or a plant table's name, and is guessed if None.

    Without a `path`, it asks for the file.
    """
    if path:
        import_orders(session, window, path, ReadOptions())
    else:
        IMPORT.run(session, window)
