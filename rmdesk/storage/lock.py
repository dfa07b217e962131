"""Lets one process at a time write to a project."""

from __future__ import annotations

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

from rmdesk.domain.errors import Place, UserError


class WriteLock:
    """SQLite's own lock on an empty file beside the project: it works everywhere, and dies with the process.

    Locking the project itself would keep readers out.
    """

    def __init__(self, project: Path) -> None:
        real = project.resolve()
        self._path = real.with_name(f"{real.name}-lock")
        self._connection: sqlite3.Connection | None = None
        place = Place(str(project))
        try:
            while not self._acquire():
                pass
        except (sqlite3.Error, OSError) as error:
            self._unlock()
            if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                cause = "another window or command has this project open. Close it, or let it finish."
                raise UserError(cause, place) from error
            cause = f"cannot make {self._path.name} ({error}). Is the folder read-only, or the disk full?"
            raise UserError(cause, place) from error

    def close(self) -> None:
        """Removes the file while it is locked, lest it be someone else's by then.

        Windows removes only files that nobody has open, so there it is as safe to do it afterwards.
        """
        if self._connection is None:
            return
        try:
            self._path.unlink()
        except OSError:
            self._unlock()
            with suppress(OSError):
                self._path.unlink()
        self._unlock()

    def _acquire(self) -> bool:
        """False if the file that was locked may not be the one that now has the name."""
        self._unlock()
        before = self._identity()
        self._connection = sqlite3.connect(self._path, timeout=0, check_same_thread=False)
        self._connection.execute("PRAGMA journal_mode = OFF")
        self._connection.execute("BEGIN EXCLUSIVE")
        if before is not None and before == self._identity() and not os.access(self._path, os.W_OK):
            # Another user's crash left it. SQLite takes only a shared lock on it, which keeps nobody out.
            self._path.unlink()
        return before is not None and before == self._identity()

    def _identity(self) -> int | None:
        try:
            return self._path.stat().st_ino
        except OSError:
            return None

    def _unlock(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None
