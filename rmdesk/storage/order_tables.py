"""Order lines, numbered in the order of import, and the rows that were set aside."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable

from sqlite_utils import Database

from rmdesk.domain.columns import columns_of
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow
from rmdesk.storage.cells import chosen, declared_row, from_declared_row, listed, put, put_list


def save_lines(db: Database, lines: Iterable[OrderLine]) -> None:
    """A line that is there already keeps its place."""
    put(db, "orders", [declared_row(line) for line in lines], key=LineKey._fields)


def load_lines(db: Database, ids: Collection[int] | None = None) -> dict[int, OrderLine]:
    names = ["id", *(column.name for column in columns_of(OrderLine))]
    rows = chosen(db, "orders", names, "id", ids)
    return {row[0]: from_declared_row(OrderLine, dict(zip(names, row, strict=True))) for row in rows}


def load_keys(db: Database, ids: Collection[int]) -> list[LineKey]:
    return [LineKey(*row) for row in chosen(db, "orders", LineKey._fields, "id", ids)]


def order_id(db: Database, key: LineKey) -> int:
    return int(db.execute('SELECT id FROM orders WHERE "order" = ? AND line = ?', key).fetchone()[0])


def save_skipped(db: Database, skipped: Iterable[SkippedRow]) -> None:
    put_list(db, "skipped", map(vars, skipped))


def load_skipped(db: Database) -> tuple[SkippedRow, ...]:
    return tuple(
        SkippedRow(row["file"], row["row"], row["cause"], tuple(map(tuple, json.loads(row["cells"]))))
        for row in listed(db, "skipped")
    )
