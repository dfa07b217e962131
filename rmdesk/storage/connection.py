"""Opens a project file, and says in plain words why one cannot be used."""

from __future__ import annotations

import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from sqlite_utils import Database

from rmdesk.domain.errors import Place, UserError
from rmdesk.storage import schema
from rmdesk.storage.lock import WriteLock

# Readers and the writer keep each other out only for as long as one read or one save takes.
_PATIENCE_SECONDS = 30
_FOREIGN = "this is not an rmdesk project file."
_DAMAGED = "the project file is damaged ({}). Go back to a copy of it."
_READ_ONLY = "the project file or its folder is read-only. It can still be quoted from and exported."
_CAUSES = {
    "NOTADB": _FOREIGN,
    "CORRUPT": _DAMAGED,
    "READONLY": _READ_ONLY,
    "BUSY": "another program keeps the project file locked.",
    "FULL": "the disk is full. All that was saved before is safe.",
    "IOERR": "the disk cannot be read or written ({}). All that was saved before is safe.",
    "CANTOPEN": "the project file cannot be opened. Check its permissions, and those of its folder.",
}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns trouble with the file or the disk into a UserError. Other errors are bugs."""
    try:
        yield
    except sqlite3.Error as error:
        kind = getattr(error, "sqlite_errorname", "SQLITE_").split("_")[1]
        if kind not in _CAUSES:
            raise
        raise UserError(_CAUSES[kind].format(error), Place(str(path))) from error
    except OSError as error:
        raise UserError(f"{error.strerror or error}.", Place(str(path))) from error


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Takes a missing table, or a value that makes no sense, for damage."""
    try:
        with explained(path):
            yield
    except (sqlite3.DatabaseError, zlib.error, LookupError, TypeError, ValueError) as error:
        if isinstance(error, sqlite3.ProgrammingError):
            raise
        raise UserError(_DAMAGED.format(error), Place(str(path))) from error


@contextmanager
def new_file(path: Path) -> Iterator[Database]:
    """An empty file, which is removed again if the block fails."""
    with explained(path):
        if not path.parent.is_dir():
            raise UserError(f"there is no folder {path.parent}.", Place(str(path)))
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            raise UserError("it exists already, and is never overwritten.", Place(str(path))) from None
        try:
            with closing(_connect(path)) as db, db.atomic():
                schema.migrate(db)
                yield db
        except BaseException:
            path.unlink()
            raise


def open_to_write(path: Path, resources: ExitStack) -> Database:
    """The file itself, locked until `resources` is closed, and in the newest format."""
    with explained(path):
        db = resources.enter_context(closing(_connect(path)))
        _check_format(db, path)
        if not os.access(path, os.W_OK) or not os.access(path.resolve().parent, os.W_OK):
            raise UserError(_READ_ONLY, Place(str(path)))
        resources.enter_context(closing(WriteLock(path)))
        return _ready(db, path)


def open_to_read(path: Path, resources: ExitStack) -> Database:
    """A private copy of the file as it is now, so that no writer waits for it or changes it midway."""
    with explained(path):
        copy = resources.enter_context(Database(sqlite3.connect(""), execute_plugins=False))
        with closing(_connect(path)) as db, db.atomic():
            _check_format(db, path)
            db.conn.backup(copy.conn)
        return _ready(copy, path)


def _connect(path: Path) -> Database:
    """`mode=rw` never creates a file, and falls back to reading one that is write-protected."""
    if not path.is_file():
        cause = "this is a folder, not a project file." if path.is_dir() else "there is no such project file."
        raise UserError(cause, Place(str(path)))
    # SQLite takes no host name in a URI, so that of a Windows share goes into the path.
    address = path.resolve().as_uri().removeprefix("file:")
    uri = f"file:{'' if address.startswith('///') else '//'}{address}?mode=rw"
    db = Database(sqlite3.connect(uri, uri=True, timeout=_PATIENCE_SECONDS), execute_plugins=False)
    db.execute("PRAGMA foreign_keys = ON")
    return db


def _pragma(db: Database, name: str) -> int:
    return int(db.execute(f"PRAGMA {name}").fetchone()[0])


def _check_format(db: Database, path: Path) -> None:
    if _pragma(db, "application_id") != schema.APPLICATION_ID:
        raise UserError(_FOREIGN, Place(str(path)))
    if (version := _pragma(db, "user_version")) > schema.newest_version():
        raise UserError(
            f"a newer rmdesk saved this project, in format {version}. "
            f"This one reads up to format {schema.newest_version()}: update rmdesk.",
            Place(str(path)),
        )


def _ready(db: Database, path: Path) -> Database:
    with decoding(path):
        if (verdict := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise ValueError(verdict.splitlines()[-1])
    if _pragma(db, "user_version") < schema.newest_version():
        schema.migrate(db)
    return db
