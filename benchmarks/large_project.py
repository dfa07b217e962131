"""Writes a project with years of answered orders, without solving.

python benchmarks/large_project.py FILE [ORDERS [COPIES]]
"""

from __future__ import annotations

import random
import sqlite3
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from datetime import date
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from rmdesk.domain.commitments import Commitment, Lot, ResourceKind, released
from rmdesk.domain.decisions import Decision, Reason, ResourceCost
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.domain.routing.profiles import lot_profile
from rmdesk.domain.tables import rows
from rmdesk.domain.tables.settings import Settings
from rmdesk.domain.totals import Totals
from rmdesk.planning.model.state import State
from rmdesk.storage.edits import Edit
from rmdesk.storage.log import Entry
from rmdesk.storage.project_file import ProjectFile

START = date(2027, 1, 4)
ORDERS_PER_DAY = 40
ACCEPTED_SHARE = 0.8
GROUPS = ("Saw", "Lathe", "Mill", "Grinder", "Paint", "Assembly")
PRODUCTS = tuple(f"Part {number:02}" for number in range(1, 13))
HORIZON = 20
UNIT_COST = 100


def make_large_project(path: Path, orders: int = 100_000, copies: int = 0) -> Path:
    """Four in five are accepted. All but those of the last few days are finished.

    So many `copies` of finished orders come on top, which takes a twentieth of the time of making them.
    """
    draw, plant = random.Random(1), _plant()
    today = plant.calendar.date(max(orders - 1, 0) // ORDERS_PER_DAY)
    lines = [_line(plant, number, draw) for number in range(orders)]
    save_answers(
        path, plant, today, lines, [line for line in lines if draw.random() < ACCEPTED_SHARE], copies
    )
    return path


def save_answers(
    path: Path, plant: Plant, today: date, lines: list[OrderLine], accepted: list[OrderLine], copies: int = 0
) -> None:
    """Makes a project in which each `accepted` line has one lot, which is ready just in time."""
    groups, materials = tuple(plant.groups), tuple(row.material for row in plant.materials)
    shape = len(groups) + len(materials), plant.settings.horizon + 1
    prices = Prices(today, groups, materials, np.random.default_rng(1).uniform(-60, 40, shape).clip(0))
    taken = {line.key: _commitment(plant, line, today) for line in accepted}
    book = {key: commitment for key, commitment in taken.items() if commitment.promised > today}
    originals = list(islice(cycle(at for at, line in enumerate(lines) if line.due <= today), copies))
    totals = Totals().plus(plant, taken.values())
    for at, count in Counter(originals).items():
        if commitment := taken.get(lines[at].key):
            totals = totals.plus(plant, [commitment], sign=count)
    edit = Edit(
        lines=lines,
        decisions=[(_decision(plant, line, line.key in taken), prices) for line in lines],
        commitments=taken,
        state=State(today=today, opened=True, book=book, prices=prices),
        totals=totals,
    )
    with closing(ProjectFile.create(path, plant, "dynamic", 0, State(today=START), Entry("new"))) as file:
        file.write(None, edit)
    _copy_orders(path, ((len(lines) + number, at + 1) for number, at in enumerate(originals, start=1)))


def _copy_orders(path: Path, ids: Iterable[tuple[int, int]]) -> None:
    """Each pair has the id that a copy gets in the table of orders, and that of its original."""
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("CREATE TEMP TABLE copies (copy INTEGER PRIMARY KEY, original INTEGER)")
        db.executemany("INSERT INTO copies VALUES (?, ?)", ids)
        for table in ("orders", "decisions", "commitments", "lots"):
            owner = "id" if table == "orders" else "order_id"
            fresh = {"id": "NULL", owner: "copy", "order": "printf('SO-%06d', copy)"}
            names = db.execute("SELECT name FROM pragma_table_info(?)", [table]).fetchall()
            values = ", ".join(fresh.get(name, f'"{name}"') for (name,) in names)
            db.execute(
                f"INSERT INTO {table} SELECT {values} FROM copies "
                f"CROSS JOIN {table} ON {owner} = original ORDER BY copy"
            )


def _plant() -> Plant:
    return Plant(
        settings=Settings(start=START, horizon=HORIZON),
        machine_groups=tuple(rows.MachineGroup(group=group, machines=4, hours_per_day=8) for group in GROUPS),
        routings=tuple(
            rows.Step(
                product=product, step=step, group=GROUPS[(at + step) % len(GROUPS)], hours_per_unit=0.125
            )
            for at, product in enumerate(PRODUCTS)
            for step in (1, 2, 3)
        ),
        materials=(rows.Material(material="Steel", on_hand=1e7),),
        bom=tuple(rows.Part(product=product, material="Steel", quantity=1) for product in PRODUCTS),
    )


def _line(plant: Plant, number: int, draw: random.Random) -> OrderLine:
    day, quantity = number // ORDERS_PER_DAY, draw.randint(1, 8)
    line = OrderLine(
        order=f"SO-{number + 1:06}",
        product=draw.choice(PRODUCTS),
        quantity=float(quantity),
        arrival=plant.calendar.date(day),
        due=plant.calendar.date(day + draw.randint(5, 8)),
        margin=round(quantity * draw.uniform(20, 200), 2),
        customer=f"Customer {draw.randint(1, 400)}",
    )
    return replace(line, unit_price=round(UNIT_COST + line.margin / quantity, 2))


def _commitment(plant: Plant, line: OrderLine, today: date) -> Commitment:
    lead = lot_profile(plant, line.product, line.quantity).lead
    release = plant.calendar.date(plant.calendar.day(line.due) - lead)
    lot = Lot(line.quantity, release, line.due)
    return Commitment(line, line.due, line.due, (released(plant, line, lot) if release <= today else lot,))


def _decision(plant: Plant, line: OrderLine, accepted: bool) -> Decision:
    cost, due = line.margin * (0.4 if accepted else 1.3), plant.calendar.day(line.due)
    steps = plant.steps[line.product][:3]
    refusal = Decision(
        key=line.key,
        decided_on=line.arrival,
        accepted=False,
        reason=Reason.UNPROFITABLE,
        explanation=f"It earns {line.margin:,.0f}, and costs {cost:,.0f} in later orders turned away.",
        margin=line.margin,
        earliest_date=line.due,
        opportunity_cost=cost,
        break_even_margin=cost,
        costs=tuple(
            ResourceCost(
                ResourceKind.GROUP, step.group, step.hours_per_unit * line.quantity, cost / len(steps)
            )
            for step in steps
        ),
        gains=tuple(
            (plant.calendar.date(due + late), line.margin * (1 - late / 50) - cost) for late in range(10)
        ),
    )
    if not accepted:
        return refusal
    return replace(
        refusal,
        accepted=True,
        reason=Reason.PROFITABLE,
        accepted_quantity=line.quantity,
        quoted_date=line.due,
        expected_date=line.due,
    )


if __name__ == "__main__":
    make_large_project(Path(sys.argv[1]), *map(int, sys.argv[2:4]))
