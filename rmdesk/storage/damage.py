"""Looks for the damage that opening a project does not notice, since that would take too long each time."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path

from sqlite_utils import Database
from sqlite_utils.db import quote_identifier

from rmdesk.storage import schema
from rmdesk.storage.trouble import decoding

_COLUMNS = """
SELECT t.name, c.name, c.type, c.pk, k."table", k."to" FROM sqlite_master AS t, pragma_table_info(t.name) AS c
LEFT JOIN pragma_foreign_key_list(t.name) AS k ON k."from" = c.name WHERE t.type = 'table' ORDER BY 1, 2
"""
_KINDS = {"TEXT": "text", "REAL": "real", "INTEGER": "integer", "BLOB": "blob"}


def check_thoroughly(db: Database, path: Path) -> None:
    """Its tables and columns, its indexes, the links between its rows, and the kind of each value."""
    with closing(Database(memory=True, execute_plugins=False)) as model:
        schema.migrate(model)
        columns = model.execute(_COLUMNS).fetchall()
    with decoding(path):
        found = set(db.execute(_COLUMNS))
        for column in columns:
            table, name, kind = column[:3]
            if column not in found:
                raise ValueError(f"{table} lacks its column {name}")
            odd = f"SELECT 1 FROM {table} WHERE typeof({quote_identifier(name)}) NOT IN ('null', ?)"
            if kind in _KINDS and db.execute(odd, [_KINDS[kind]]).fetchone():
                raise ValueError(f"{table} has a value of the wrong kind in {name}")
        if (verdict := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise ValueError(verdict.splitlines()[-1])
        if loose := db.execute("PRAGMA foreign_key_check").fetchone():
            raise ValueError(f"a row of {loose[0]} belongs to none of {loose[2]}")
