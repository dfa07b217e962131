"""The planning state, kept exactly, so that a reopened project goes on as if never closed."""

from __future__ import annotations

import json
from dataclasses import asdict
from datetime import date
from typing import Any

from sqlite_utils import Database

from rmdesk.domain.commitments import Purchase
from rmdesk.domain.orders import LineKey
from rmdesk.domain.stock import Batch, Count
from rmdesk.domain.stores import Perishables
from rmdesk.domain.tables.demand_rows import PastOrder
from rmdesk.planning import Arrival, State, Tally, plan_of
from rmdesk.planning.demand.experience import Experience
from rmdesk.planning.demand.kinds import Asked, OrderKind
from rmdesk.storage.bulk import Chosen
from rmdesk.storage.cells import declared_row, from_declared_row, listed, packed, put, put_list, unpacked
from rmdesk.storage.commitment_tables import load_commitments
from rmdesk.storage.order_tables import load_lines, order_id
from rmdesk.storage.price_sets import load_prices, save_prices


def save_state(db: Database, state: State, saved: State | None) -> None:
    """Saves what differs from `saved`, the file's state. The book's commitments are saved on their own."""
    row = {
        "id": 1,
        "today": state.today,
        "opened": state.opened,
        "book": [order_id(db, key) for key in state.book],
        "drawn": dict(state.drawn),
        "families": dict(state.families),
        "perishables": _perishables_cell(state.perishables),
        "tally": asdict(state.tally),
        "price_set_id": save_prices(db, state.prices),
        "plan_date": state.plan.first if state.plan else None,
    }
    put(db, "state", [row])
    if saved is None or state.purchases is not saved.purchases:
        put_list(db, "purchases", map(asdict, state.purchases))
    if saved is None or state.plan is not saved.plan:
        arrays = state.plan.arrays if state.plan else {}
        put_list(
            db, "plan_arrays", ({"name": name, "array": packed(array)} for name, array in arrays.items())
        )
    if saved is None or state.experience is not saved.experience:
        _save_experience(db, state.experience)
    if saved is None or state.arrived is not saved.arrived:
        arrived = [(*key, declared_row(order), held) for key, (order, held) in state.arrived.items()]
        _save_part(db, "arrived", arrived)


def load_state(db: Database) -> State:
    (row,) = listed(db, "state")
    owners = json.loads(row["book"])
    book = load_commitments(db, load_lines(db, Chosen(owners)), Chosen(owners))
    arrays = {array["name"]: unpacked(array["array"]) for array in listed(db, "plan_arrays")}
    return State(
        today=date.fromisoformat(row["today"]),
        opened=bool(row["opened"]),
        book={book[owner].line.key: book[owner] for owner in owners},
        drawn=json.loads(row["drawn"]),
        families={machine: tuple(left) for machine, left in json.loads(row["families"]).items()},
        purchases=_purchases(db),
        perishables=_perishables(*json.loads(row["perishables"])),
        prices=load_prices(db, row["price_set_id"]),
        plan=plan_of(date.fromisoformat(row["plan_date"]), arrays) if row["plan_date"] else None,
        tally=Tally(**json.loads(row["tally"])),
        experience=_load_experience(db),
        arrived=_load_arrived(db),
    )


def _perishables_cell(perishables: Perishables) -> object:
    return dict(perishables.counts), [(*key, amount) for key, amount in perishables.drawn_late.items()]


def _perishables(counts: dict[str, list[Any]], drawn_late: list[list[Any]]) -> Perishables:
    day = date.fromisoformat
    return Perishables(
        {
            name: Count(quantity, day(morning), tuple(Batch(day(last), size) for last, size in batches))
            for name, (quantity, morning, batches) in counts.items()
        },
        {(name, day(when)): amount for name, when, amount in drawn_late},
    )


def _purchases(db: Database) -> tuple[Purchase, ...]:
    rows = db.execute("SELECT material, quantity, order_date, needed_date FROM purchases ORDER BY id")
    return tuple(
        Purchase(material, float(quantity), date.fromisoformat(ordered), date.fromisoformat(needed))
        for material, quantity, ordered, needed in rows.fetchall()
    )


def _save_experience(db: Database, experience: Experience) -> None:
    _save_part(db, "kinds", experience.kinds)
    _save_part(db, "days", [(day, *counts) for day, counts in experience.days.items()])
    _save_part(db, "held", [(*key, order_class) for key, order_class in experience.held.items()])
    _save_part(db, "quotes", [*map(declared_row, experience.quotes)])
    _save_part(db, "wins", [(order_class, *record) for order_class, record in experience.wins.items()])


def _load_experience(db: Database) -> Experience:
    days = {date.fromisoformat(day): (orders, inquiries) for day, orders, inquiries in _load_part(db, "days")}
    return Experience(
        max(days, default=None),
        tuple(OrderKind(*kind)._replace(asked=Asked(kind[2])) for kind in _load_part(db, "kinds")),
        days,
        {LineKey(order, line): order_class for order, line, order_class in _load_part(db, "held")},
        {order_class: (won, ended) for order_class, won, ended in _load_part(db, "wins")},
        tuple(from_declared_row(PastOrder, row) for row in _load_part(db, "quotes")),
    )


def _load_arrived(db: Database) -> dict[LineKey, Arrival]:
    return {
        LineKey(order, line): Arrival(from_declared_row(PastOrder, row), held)
        for order, line, row, held in _load_part(db, "arrived")
    }


def _save_part(db: Database, part: str, value: object) -> None:
    put(db, "experience", [{"part": part, "value": json.dumps(value, default=date.isoformat)}], key=["part"])


def _load_part(db: Database, part: str) -> Any:
    row = db.execute("SELECT value FROM experience WHERE part = ?", [part]).fetchone()
    return json.loads(row[0]) if row else []
