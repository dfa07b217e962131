"""Decisions, in the order in which they were made, each with the prices that it was made on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from datetime import date
from functools import cache, partial
from typing import Any

from sqlite_utils import Database

from rmdesk.domain.commitments import ResourceKind
from rmdesk.domain.decisions import Decision, Reason, ResourceCost
from rmdesk.domain.orders import LineKey
from rmdesk.domain.prices import Prices
from rmdesk.storage.bulk import Chosen, StoredList, batches, built
from rmdesk.storage.cells import optional_date, put
from rmdesk.storage.order_tables import order_id
from rmdesk.storage.price_sets import load_prices, save_prices

_FIELDS = tuple(field.name for field in fields(Decision) if field.name != "key")
_VALUES: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(("decided_on", "quoted_date", "expected_date", "earliest_date"), optional_date),
    "accepted": bool,
    "reason": cache(Reason),
    "costs": partial(StoredList, lambda kind, *rest: ResourceCost(ResourceKind(kind), *rest)),
    "gains": partial(StoredList, lambda when, gain: (date.fromisoformat(when), gain)),
}


def save_decisions(db: Database, decisions: Sequence[tuple[Decision, Prices | None]]) -> None:
    price_sets = {prices: save_prices(db, prices) for prices in dict.fromkeys(p for _, p in decisions)}
    rows = [
        {"order_id": order_id(db, decision.key), "price_set_id": price_sets[prices]}
        | {name: getattr(decision, name) for name in _FIELDS}
        for decision, prices in decisions
    ]
    put(db, "decisions", rows, key=["order_id"])


def load_decisions(db: Database, keys: Mapping[int, LineKey], chosen: Chosen) -> dict[LineKey, Decision]:
    decisions: dict[LineKey, Decision] = {}
    for batch in batches(db, "decisions", ["order_id", *_FIELDS], chosen):
        owners = list(map(keys.__getitem__, batch["order_id"]))
        values = batch | {name: map(value, batch[name]) for name, value in _VALUES.items()}
        decisions.update(zip(owners, built(Decision, {"key": owners, **values}), strict=True))
    return decisions


def load_prices_of(db: Database, key: LineKey) -> Prices | None:
    decided = "decisions JOIN orders ON orders.id = order_id"
    row = db.execute(f'SELECT price_set_id FROM {decided} WHERE "order" = ? AND line = ?', key).fetchone()
    return load_prices(db, row[0] if row else None)
