"""Accepted lines and their lots."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date

from sqlite_utils import Database

from rmdesk.domain.commitments import Commitment, Lot, ResourceKind, Use
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.storage.cells import Row, cell, optional_date, put
from rmdesk.storage.order_tables import order_id

_CHOSEN = "order_id IN (SELECT value FROM json_each(?))"


def save_commitments(db: Database, commitments: Mapping[LineKey, Commitment | None]) -> None:
    heads: list[Row] = []
    lots: list[Row] = []
    for key, commitment in commitments.items():
        owner = order_id(db, key)
        if commitment is None:
            db.execute("DELETE FROM lots WHERE order_id = ?", [owner])
            db.execute("DELETE FROM commitments WHERE order_id = ?", [owner])
            continue
        heads.append(
            {
                "order_id": owner,
                "first_promised": commitment.first_promised,
                "promised": commitment.promised,
                "held_until": commitment.held_until,
            }
        )
        lots += (_lot_row(owner, number, lot) for number, lot in enumerate(commitment.lots, start=1))
        db.execute("DELETE FROM lots WHERE order_id = ? AND lot > ?", [owner, len(commitment.lots)])
    put(db, "commitments", heads, key=["order_id"])
    put(db, "lots", lots, key=["order_id", "lot"])


def load_commitments(
    db: Database, lines: Mapping[int, OrderLine], ids: Collection[int] | None
) -> dict[int, Commitment]:
    """Those of the given lines, by the lines' ids."""
    chosen = [cell(list(lines if ids is None else ids))]
    lots = defaultdict(list)
    for row in db.query(f"SELECT * FROM lots WHERE {_CHOSEN} ORDER BY order_id, lot", chosen):
        lots[row["order_id"]].append(_lot(row))
    heads = db.execute(
        f"SELECT order_id, first_promised, promised, held_until FROM commitments WHERE {_CHOSEN}", chosen
    )
    return {
        owner: Commitment(
            lines[owner],
            date.fromisoformat(first),
            date.fromisoformat(now),
            tuple(lots[owner]),
            optional_date(held),
        )
        for owner, first, now, held in heads.fetchall()
    }


def _lot_row(owner: int, number: int, lot: Lot) -> Row:
    return {
        "order_id": owner,
        "lot": number,
        "quantity": lot.quantity,
        "release_date": lot.release,
        "ready_date": lot.ready,
        "released": lot.released,
        "uses": lot.uses,
        "pinned": lot.pinned,
    }


def _lot(row: Row) -> Lot:
    uses = tuple(
        Use(ResourceKind(kind), resource, date.fromisoformat(when), amount)
        for kind, resource, when, amount in json.loads(row["uses"])
    )
    release, ready = optional_date(row["release_date"]), optional_date(row["ready_date"])
    return Lot(float(row["quantity"]), release, ready, bool(row["released"]), uses, bool(row["pinned"]))
