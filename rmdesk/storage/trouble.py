"""Says in plain words why a project file cannot be used."""

from __future__ import annotations

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rmdesk.domain.errors import Place, UnusableProject, UserError

FOREIGN = "this is not an rmdesk project file."
READ_ONLY = "the project file or its folder is read-only. It can still be quoted from and exported."
_DAMAGED = "the project file is damaged ({})."
_UNUSABLE = {"NOTADB": FOREIGN, "CORRUPT": _DAMAGED}
_CAUSES = {
    "READONLY_DBMOVED": "the project file was moved, deleted or replaced while it was open. Open it again.",
    "READONLY_ROLLBACK": "its last save was cut short. Someone who may write to it must open it first.",
    "READONLY": READ_ONLY,
    "BUSY": "another program keeps the project file locked.",
    "FULL": "the disk is full. All that was saved before is safe.",
    "IOERR": "the disk cannot be read or written ({}). All that was saved before is safe.",
    "CANTOPEN": "the project file cannot be opened. Check its permissions, and those of its folder.",
}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns trouble with the file or the disk into a UserError. Other errors are bugs."""
    place = Place(str(path))
    try:
        yield
    except sqlite3.Error as error:
        name = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_")
        kind = name.partition("_")[0]
        if kind in _UNUSABLE:
            raise UnusableProject(_UNUSABLE[kind].format(error), place) from error
        if kind in _CAUSES:
            raise UserError(_CAUSES.get(name, _CAUSES[kind]).format(error), place) from error
        raise
    except OSError as error:
        raise UserError(f"{error.strerror or error}.", place) from error


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Takes a missing table, or a value that makes no sense, for damage."""
    try:
        with explained(path):
            yield
    except (sqlite3.DatabaseError, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        if isinstance(error, sqlite3.ProgrammingError):
            raise
        raise damaged(path, error) from error


def damaged(path: Path, sign: object) -> UnusableProject:
    return UnusableProject(_DAMAGED.format(sign), Place(str(path)))


def check_whole(connection: sqlite3.Connection, path: Path) -> None:
    """Reads every page of the project, or of a copy of it."""
    with decoding(path):
        if (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise ValueError(verdict.splitlines()[-1])
