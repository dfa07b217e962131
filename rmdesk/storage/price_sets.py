"""Sets of bid prices. Each is stored once, however many decisions were made on it."""

from __future__ import annotations

import hashlib
import json
from datetime import date

from sqlite_utils import Database

from rmdesk.domain.prices import Prices
from rmdesk.storage.cells import cell, packed, put, unpacked


def save_prices(db: Database, prices: Prices | None) -> int | None:
    if prices is None:
        return None
    heading = cell((prices.first, prices.groups, prices.materials, prices.table.shape))
    digest = hashlib.blake2b(heading.encode() + prices.table.tobytes(), digest_size=16).hexdigest()
    find = "SELECT id FROM price_sets WHERE digest = ?"
    if db.execute(find, [digest]).fetchone() is None:
        row = {"first_date": prices.first, "groups": prices.groups, "materials": prices.materials}
        put(db, "price_sets", [{"digest": digest, **row, "prices": packed(prices.table)}])
    return int(db.execute(find, [digest]).fetchone()[0])


def load_prices(db: Database, price_set_id: int | None) -> Prices | None:
    if price_set_id is None:
        return None
    first, groups, materials, table = db.execute(
        "SELECT first_date, groups, materials, prices FROM price_sets WHERE id = ?", [price_set_id]
    ).fetchone()
    return Prices(
        date.fromisoformat(first), tuple(json.loads(groups)), tuple(json.loads(materials)), unpacked(table)
    )


def drop_if_unused(db: Database, price_set_id: int | None) -> None:
    db.execute(
        "DELETE FROM price_sets WHERE id = :id "
        "AND NOT EXISTS (SELECT 1 FROM decisions WHERE price_set_id = :id) "
        "AND NOT EXISTS (SELECT 1 FROM state WHERE price_set_id = :id)",
        {"id": price_set_id},
    )
