"""Decisions, in the order in which they were made, each with the prices that it was made on."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from datetime import date

from sqlite_utils import Database

from rmdesk.domain.commitments import ResourceKind
from rmdesk.domain.decisions import Decision, Reason, ResourceCost
from rmdesk.domain.orders import LineKey
from rmdesk.domain.prices import Prices
from rmdesk.storage.cells import Row, chosen, optional_date, put
from rmdesk.storage.order_tables import order_id
from rmdesk.storage.price_sets import load_prices, save_prices

_FIELDS = tuple(field.name for field in fields(Decision) if field.name != "key")
_DATES = ("decided_on", "quoted_date", "expected_date", "earliest_date")


def save_decisions(db: Database, decisions: Sequence[tuple[Decision, Prices | None]]) -> None:
    price_sets = {prices: save_prices(db, prices) for prices in dict.fromkeys(p for _, p in decisions)}
    rows = [
        {"order_id": order_id(db, decision.key), "price_set_id": price_sets[prices]}
        | {name: getattr(decision, name) for name in _FIELDS}
        for decision, prices in decisions
    ]
    put(db, "decisions", rows, key=["order_id"])


def load_decisions(
    db: Database, keys: Mapping[int, LineKey], ids: Collection[int] | None
) -> dict[LineKey, Decision]:
    rows = chosen(db, "decisions", ["order_id", *_FIELDS], "order_id", ids)
    return {keys[owner]: _decision(dict(zip(_FIELDS, row, strict=True)), keys[owner]) for owner, *row in rows}


def load_prices_of(db: Database, key: LineKey) -> Prices | None:
    decided = "decisions JOIN orders ON orders.id = order_id"
    found = db.execute(f'SELECT price_set_id FROM {decided} WHERE "order" = ? AND line = ?', key).fetchone()
    return load_prices(db, found[0] if found else None)


def _decision(row: Row, key: LineKey) -> Decision:
    values = {name: row[name] for name in _FIELDS}
    values.update(
        {name: optional_date(row[name]) for name in _DATES},
        accepted=bool(row["accepted"]),
        reason=Reason(row["reason"]),
        costs=tuple(ResourceCost(ResourceKind(kind), *rest) for kind, *rest in json.loads(row["costs"])),
        gains=tuple((date.fromisoformat(when), gain) for when, gain in json.loads(row["gains"])),
    )
    return Decision(key=key, **values)
