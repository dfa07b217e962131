"""What the window remembers for its user, and where it keeps the copies of examples."""

from __future__ import annotations

import os
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QSettings


def data_folder() -> Path:
    return Path(os.environ.get("RMDESK_HOME") or user_data_path("rmdesk", appauthor=False))


def recall(name: str, default: str = "") -> str:
    return str(_settings().value(name, default))


def remember(name: str, value: str) -> None:
    _settings().setValue(name, value)


def _settings() -> QSettings:
    return QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)
