"""The log of changes, and what each changed row was before, so that undoing needs no solver."""

from __future__ import annotations

import base64
import getpass
import json
from dataclasses import dataclass
from datetime import datetime

from sqlite_utils import Database, Migrations
from sqlite_utils.db import quote_identifier

from rmdesk.storage.cells import put

IMAGE_BYTES = 4_000_000
"""Beyond this the oldest entries lose their before-images. The latest always keeps its own."""

_BYTES_PER_ROW = 60
_UNTRACKED = ("log", "before_images", Migrations.migrations_table)


@dataclass
class Entry:
    """Writes that follow each other with the same entry share one row of the log, and are undone as one."""

    action: str
    what: str = ""
    note: str = ""
    id: int | None = None


def latest_entry(db: Database) -> Entry | None:
    row = db.execute("SELECT action, what, note, id FROM log ORDER BY id DESC LIMIT 1").fetchone()
    return Entry(*row) if row else None


def add_entry(db: Database, entry: Entry) -> None:
    latest = latest_entry(db)
    last_id = latest.id if latest and latest.id else 0
    if entry.id != last_id:
        entry.id = last_id + 1
    time = datetime.now().astimezone().isoformat(timespec="seconds")
    put(db, "log", [{**vars(entry), "time": time, "who": _user()}])


def keep_before_images(db: Database) -> None:
    """From now on, this connection records each row as it was before the latest entry first touched it.

    Triggers miss no write. They are temporary, so the file stays open to any SQLite tool.
    """
    db.conn.create_function("row_image", -1, _image, deterministic=True)
    for table in db.tables:
        if table.name in _UNTRACKED or table.name.startswith("sqlite_"):
            continue
        old = f"row_image({', '.join(f'old.{quote_identifier(column.name)}' for column in table.columns)})"
        for event, row, image in (("INSERT", "new", "NULL"), ("UPDATE", "old", old), ("DELETE", "old", old)):
            name = "'{}'".format(table.name.replace("'", "''"))
            db.execute(
                f"CREATE TEMP TRIGGER {quote_identifier(f'{table.name} {event}')} "
                f"AFTER {event} ON main.{quote_identifier(table.name)} BEGIN "
                "INSERT INTO before_images (log_id, table_name, row_id, image) "
                f"VALUES ((SELECT max(id) FROM log), {name}, {row}.rowid, {image}) "
                "ON CONFLICT (log_id, table_name, row_id) DO NOTHING; END"
            )


def drop_old_images(db: Database) -> None:
    sizes = db.execute(
        "SELECT log_id, total(length(image)) + ? * count(*) FROM before_images "
        "WHERE log_id < (SELECT max(id) FROM log) GROUP BY log_id ORDER BY log_id DESC",
        [_BYTES_PER_ROW],
    )
    kept = 0
    for log_id, size in sizes.fetchall():
        kept += size
        if kept > IMAGE_BYTES:
            db.execute("DELETE FROM before_images WHERE log_id <= ?", [log_id])
            return


def _image(*cells: object) -> str:
    return json.dumps(cells, default=lambda blob: {"base64": base64.b64encode(blob).decode()})


def _user() -> str:
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):
        return ""
