"""Accepted lines and their lots."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache, partial
from itertools import compress
from typing import Any

from sqlite_utils import Database

from rmdesk.domain.commitments import (
    Commitment,
    Lot,
    Overtime,
    Pause,
    Position,
    ResourceKind,
    ScheduledStep,
    Stretch,
    Use,
)
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.storage.bulk import Chosen, StoredList, batches, built
from rmdesk.storage.cells import Row, optional_date, put
from rmdesk.storage.order_tables import order_id

_DATES = ("first_promised", "promised", "held_until", "stock_date", "ready_by")
_NUMBERS = ("share", "from_stock", "chance")
_LOT_COLUMNS = (
    *("order_id", "quantity", "release_date", "ready_date", "released", "uses", "pinned"),
    *("sequence", "position", "route", "extra_cost", "overtime", "pauses", "steps"),
)


def save_commitments(db: Database, commitments: Mapping[LineKey, Commitment | None]) -> None:
    heads: list[Row] = []
    lots: list[Row] = []
    for key, commitment in commitments.items():
        owner = order_id(db, key)
        if commitment is None:
            db.execute("DELETE FROM lots WHERE order_id = ?", [owner])
            db.execute("DELETE FROM commitments WHERE order_id = ?", [owner])
            continue
        heads.append({"order_id": owner} | {name: getattr(commitment, name) for name in (*_DATES, *_NUMBERS)})
        lots += (_lot_row(owner, number, lot) for number, lot in enumerate(commitment.lots, start=1))
        db.execute("DELETE FROM lots WHERE order_id = ? AND lot > ?", [owner, len(commitment.lots)])
    put(db, "commitments", heads, key=["order_id"])
    put(db, "lots", lots, key=["order_id", "lot"])


def load_commitments(db: Database, lines: Mapping[int, OrderLine], chosen: Chosen) -> dict[int, Commitment]:
    lots, commitments = _load_lots(db, chosen), dict[int, Commitment]()
    for batch in batches(db, "commitments", ["order_id", *_DATES, *_NUMBERS], chosen):
        owners = batch["order_id"]
        values: dict[str, Iterable[object]] = {name: map(optional_date, batch[name]) for name in _DATES}
        values |= {name: map(float, batch[name]) for name in _NUMBERS}
        for owner in compress(owners, batch["from_stock"]):
            lots.setdefault(owner, ())
        values |= {"line": map(lines.__getitem__, owners), "lots": map(lots.__getitem__, owners)}
        commitments.update(zip(owners, built(Commitment, values), strict=True))
    return commitments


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
        "sequence": lot.sequence,
        "position": lot.position,
        "route": lot.route,
        "extra_cost": lot.extra_cost,
        # Groups are spelt as in a use, so that a new name reaches them in the same way.
        "overtime": [(ResourceKind.GROUP, *each) for each in lot.overtime] or None,
        "pauses": lot.pauses or None,
        "steps": lot.steps or None,
    }


def _load_lots(db: Database, chosen: Chosen) -> dict[int, tuple[Lot, ...]]:
    lots: dict[int, tuple[Lot, ...]] = {}
    for batch in batches(db, "lots", _LOT_COLUMNS, chosen, by="order_id, lot"):
        values = {
            "quantity": batch["quantity"],
            "release": map(optional_date, batch["release_date"]),
            "ready": map(optional_date, batch["ready_date"]),
            "released": map(bool, batch["released"]),
            "uses": map(partial(StoredList, _use), batch["uses"]),
            "pinned": map(bool, batch["pinned"]),
            "sequence": batch["sequence"],
            "position": map(_position, batch["position"]),
            "route": batch["route"],
            "extra_cost": batch["extra_cost"],
            "overtime": map(partial(_listed, _overtime), batch["overtime"]),
            "pauses": map(partial(_listed, _pause), batch["pauses"]),
            "steps": map(partial(_listed, stored_step), batch["steps"]),
        }
        for owner, lot in zip(batch["order_id"], built(Lot, values), strict=True):
            lots[owner] = (*lots.get(owner, ()), lot)
    return lots


def _position(text: str | None) -> Position | None:
    if text is None:
        return None
    saved = Position(*json.loads(text))
    return saved._replace(
        as_of=date.fromisoformat(str(saved.as_of)),
        return_date=saved.return_date and date.fromisoformat(str(saved.return_date)),
    )


def _listed(make: Callable[..., object], text: str | None) -> Sequence[object]:
    return StoredList(make, text) if text else ()


def _pause(kind: str, resource: str, when: str) -> Pause:
    return Pause(ResourceKind(kind), resource, date.fromisoformat(when))


def stored_step(
    product: str,
    step: float,
    group: str,
    machine: str,
    stretches: list[list[Any]],
    family: str,
    is_pinned: bool,
) -> ScheduledStep:
    timed = (
        Stretch(kind, datetime.fromisoformat(start), datetime.fromisoformat(end), *rest)
        for kind, start, end, *rest in stretches
    )
    return ScheduledStep(product, step, group, machine, tuple(timed), family, is_pinned)


def _overtime(_kind: str, group: str, when: str, hours: float, cost: float) -> Overtime:
    return Overtime(group, date.fromisoformat(when), hours, cost)


@lru_cache(maxsize=50_000, typed=True)
def _use(kind: str, resource: str, when: str, amount: float) -> Use:
    """Like lots that went on the same day have the same uses, and on a long routing hundreds of them."""
    return Use(ResourceKind(kind), resource, date.fromisoformat(when), amount)
