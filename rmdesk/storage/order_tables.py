"""Order lines, numbered in the order of import, and the rows that were set aside."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from functools import cache, partial

from sqlite_utils import Database

from rmdesk.domain.decisions import RECENT_ANSWERS
from rmdesk.domain.orders import CLOSED, LineKey, OrderLine, SkippedRow
from rmdesk.domain.tables.columns import Kind, columns_of
from rmdesk.storage.bulk import Chosen, batches, built
from rmdesk.storage.cells import column_value, declared_row, listed, put, put_list


def save_lines(db: Database, lines: Iterable[OrderLine]) -> None:
    """Adds or updates lines. A line that is there already keeps its place."""
    put(db, "orders", map(declared_row, lines), key=LineKey._fields)


def renumber_lines(db: Database, moves: Mapping[LineKey, LineKey]) -> None:
    """Whatever refers to a line by its id follows it."""
    rows = ([*new, *old] for old, new in moves.items())
    db.conn.executemany('UPDATE orders SET "order" = ?, line = ? WHERE "order" = ? AND line = ?', rows)


def load_lines(db: Database, chosen: Chosen) -> dict[int, OrderLine]:
    columns, lines = columns_of(OrderLine), dict[int, OrderLine]()
    # Lines share the few products, customers and dates that they name.
    shared = {
        column.name: cache(partial(column_value, column))
        for column in columns
        if column.kind is not Kind.NUMBER and column.name != "order"
    }
    for batch in batches(db, "orders", ["id", *(column.name for column in columns)], chosen):
        values = batch | {name: map(value, batch[name]) for name, value in shared.items()}
        made = built(OrderLine, {column.attribute: values[column.name] for column in columns})
        lines.update(zip(batch["id"], made, strict=True))
    return lines


def order_id(db: Database, key: LineKey) -> int:
    return int(db.execute('SELECT id FROM orders WHERE "order" = ? AND line = ?', key).fetchone()[0])


def count_rows(db: Database, table: str) -> int:
    return int(db.execute(f"SELECT count(*) FROM {table}").fetchone()[0])


def waiting_ids(db: Database) -> list[int]:
    """Of the open lines without an answer. Those tend to be the newest, so the search begins at the end."""
    unanswered = "SELECT id, status FROM orders WHERE id NOT IN (SELECT order_id FROM decisions)"
    count = count_rows(db, "orders") - count_rows(db, "decisions")
    rows = db.execute(f"{unanswered} ORDER BY id DESC LIMIT ?", [count])
    return [owner for owner, status in rows if status not in CLOSED]


def current_ids(db: Database) -> set[int]:
    """Of the lines that wait, that are in the book, or that were among the last to be answered."""
    rows = db.execute(
        "SELECT value FROM state, json_each(book) "
        "UNION SELECT * FROM (SELECT order_id FROM decisions ORDER BY id DESC LIMIT ?)",
        [RECENT_ANSWERS],
    )
    return {*waiting_ids(db), *(owner for (owner,) in rows)}


def save_skipped(db: Database, skipped: Iterable[SkippedRow]) -> None:
    put_list(db, "skipped", map(vars, skipped))


def load_skipped(db: Database) -> tuple[SkippedRow, ...]:
    return tuple(
        SkippedRow(row["file"], row["row"], row["cause"], tuple(map(tuple, json.loads(row["cells"]))))
        for row in listed(db, "skipped")
    )
