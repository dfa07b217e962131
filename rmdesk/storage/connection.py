"""Makes and opens project files."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sqlite_utils import Database

from rmdesk.domain.errors import Place, UnusableProject, UserError
from rmdesk.storage import backups, log, schema
from rmdesk.storage.errors import FOREIGN, READ_ONLY, check_whole, decoding, explained
from rmdesk.storage.lock import WriteLock

# Readers and the writer keep each other out only for as long as one read or one save takes.
_PATIENCE_SECONDS = 30


@contextmanager
def new_file(path: Path) -> Iterator[Database]:
    """The file appears when the block has filled it, and not before."""
    with explained(path):
        check_vacant(path)
        with closing(WriteLock(path)), replacing(path) as draft:
            draft.write_bytes(schema.empty_project())
            with closing(connect(draft)) as db:
                db.execute("PRAGMA journal_mode = MEMORY")
                with db.atomic():
                    yield db
            check_vacant(path)


def put_in_place(path: Path, content: bytes) -> None:
    """Makes a new file of a project that was worked out elsewhere."""
    with explained(path):
        check_vacant(path)
        with closing(WriteLock(path)), replacing(path) as draft, draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
            check_vacant(path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft that takes the project's place after the block, in one step. Hold the write lock meanwhile."""
    real = path.resolve()
    draft = real.with_name(f"{real.name}-unfinished")
    try:
        draft.unlink(missing_ok=True)
        yield draft
        # SQLite would play the journal of an earlier file of this name into the new one.
        backups.journal_of(real).unlink(missing_ok=True)
        draft.replace(real)
    finally:
        with suppress(OSError):
            draft.unlink()


def open_to_write(path: Path, resources: ExitStack) -> Database:
    """The file itself, locked until `resources` is closed, and in the newest format."""
    with explained(path):
        # The lock is for projects only. Until it is held, the file may still be replaced or migrated.
        with closing(connect(path)) as db:
            check_format(db, path)
        check_changeable(path)
        resources.enter_context(closing(WriteLock(path)))
        db = resources.enter_context(closing(connect(path)))
        if check_format(db, path) < schema.newest_version():
            check_whole(db.conn, path)
            _back_up_before_migrating(db, path)
            with decoding(path):
                schema.migrate(db)
        return db


def open_to_read(path: Path, resources: ExitStack) -> Database:
    """A private copy of the file as it is now, so that no writer waits for it or changes it midway."""
    with explained(path):
        copy = resources.enter_context(closing(Database(sqlite3.connect(""), execute_plugins=False)))
        with closing(connect(path)) as db, db.atomic():
            is_older = check_format(db, path) < schema.newest_version()
            db.conn.backup(copy.conn)
        if is_older:
            check_whole(copy.conn, path)
            with decoding(path):
                schema.migrate(copy)
        return copy


def revision_of(path: Path) -> tuple[object, ...]:
    """A value that tells whether the file has changed.

    It differs once the file has been written to or replaced. The log makes up for a disk's coarse clock.
    `PRAGMA data_version` needs a connection that stays open, and on Windows that would block a restore.
    """
    with explained(path), closing(connect(path)) as db:
        check_format(db, path)
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, log.latest_entry(db)


def connect(path: Path) -> Database:
    """Opens a file. `mode=rw` never creates one, and falls back to reading one that is write-protected."""
    if path.is_dir():
        raise UserError("this is a folder, not a project file.", Place(str(path)))
    if not path.is_file():
        raise UnusableProject("there is no such project file.", Place(str(path)))
    # SQLite takes no host name in a URI, so that of a Windows share goes into the path.
    address = path.resolve().as_uri().removeprefix("file:")
    uri = f"file:{'' if address.startswith('///') else '//'}{address}?mode=rw"
    db = Database(sqlite3.connect(uri, uri=True, timeout=_PATIENCE_SECONDS), execute_plugins=False)
    db.execute("PRAGMA foreign_keys = ON")
    return db


def check_format(db: Database, path: Path) -> int:
    """Checks that this rmdesk can read the file, and gives its version."""
    if _pragma(db, "application_id") != schema.APPLICATION_ID or (version := _pragma(db, "user_version")) < 1:
        raise UnusableProject(FOREIGN, Place(str(path)))
    if version > schema.newest_version():
        raise UnusableProject(
            f"a newer rmdesk saved this project, in format {version}. "
            f"This one reads up to format {schema.newest_version()}: update rmdesk.",
            Place(str(path)),
        )
    return version


def check_changeable(path: Path) -> None:
    place, exists = Place(str(path)), path.exists()
    if (exists and not os.access(path, os.W_OK)) or not os.access(path.resolve().parent, os.W_OK):
        raise UserError(READ_ONLY, place)
    if backups.is_backup(path):
        raise UserError("a backup is never changed. Restore it, or copy it to another folder.", place)
    # The lock and SQLite's journal go by the name, so neither would be seen under the other one.
    if exists and path.stat().st_nlink > 1:
        cause = "the file has a second name (a hard link), so it cannot be changed safely."
        raise UserError(f"{cause} Remove that name, or work on a copy.", place)


def check_vacant(path: Path) -> None:
    place = Place(str(path))
    if not path.parent.is_dir():
        raise UserError(f"there is no folder {path.parent}.", place)
    if os.path.lexists(path):
        raise UserError("it exists already, and is never overwritten.", place)
    if not os.access(path.parent, os.W_OK):
        raise UserError("its folder is read-only.", place)


def _back_up_before_migrating(db: Database, path: Path) -> None:
    try:
        backups.back_up(db.conn, path, backups.Occasion.MIGRATION)
    except UserError as error:
        cause = f"it stays in its older format until a backup can be made in {backups.folder_of(path)}"
        raise UserError(f"{cause}: {error.cause}", Place(str(path))) from error


def _pragma(db: Database, name: str) -> int:
    return int(db.execute(f"PRAGMA {name}").fetchone()[0])
