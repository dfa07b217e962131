"""Finds damage in a project file, and says in plain words why one cannot be used."""

from __future__ import annotations

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database
from sqlite_utils.db import quote_identifier

from rmdesk.domain.errors import Place, UnusableProject, UserError
from rmdesk.storage import schema

FOREIGN = "this is not an rmdesk project file."
READ_ONLY = "the project file or its folder is read-only. It can still be quoted from and exported."
_DAMAGED = "the project file is damaged ({})."
_NO_TEXT = "Could not decode to UTF-8"
"""Python raises this itself, and gives it no code."""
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
_COLUMNS = """
SELECT t.name, c.name, c.type, c.pk, k."table", k."to" FROM sqlite_master AS t, pragma_table_info(t.name) AS c
LEFT JOIN pragma_foreign_key_list(t.name) AS k ON k."from" = c.name WHERE t.type = 'table' ORDER BY 1, 2
"""
_KINDS = {"TEXT": "text", "REAL": "real", "INTEGER": "integer", "BLOB": "blob"}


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
        if str(error).startswith(_NO_TEXT):
            raise damaged(path, error) from error
        if kind in _CAUSES:
            raise UserError(_CAUSES.get(name, _CAUSES[kind]).format(error), place) from error
        raise
    except UnicodeDecodeError as error:
        # SQLite's message quotes a damaged name.
        raise damaged(path, error.object.decode(errors="replace")) from error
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


def check_thoroughly(db: Database, path: Path) -> None:
    """Checks tables, columns, indexes, links and kinds of values, which is too slow for every opening."""
    with closing(Database(memory=True, execute_plugins=False)) as model:
        schema.migrate(model)
        columns = model.execute(_COLUMNS).fetchall()
    with decoding(path):
        present = set(db.execute(_COLUMNS))
        for column in columns:
            table, name, kind = column[:3]
            if column not in present:
                raise ValueError(f"{table} lacks its column {name}")
            odd = f"SELECT 1 FROM {table} WHERE typeof({quote_identifier(name)}) NOT IN ('null', ?)"
            if kind in _KINDS and db.execute(odd, [_KINDS[kind]]).fetchone():
                raise ValueError(f"{table} has a value of the wrong kind in {name}")
        if (verdict := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise ValueError(verdict.splitlines()[-1])
        if loose := db.execute("PRAGMA foreign_key_check").fetchone():
            raise ValueError(f"a row of {loose[0]} belongs to none of {loose[2]}")
