"""Makes a plant and orders of the SMT2020 wafer fab, from a download of its high-volume, low-mix model.

The model is by Kopp, Hassoun, Kalir and Mönch, "SMT2020 - A Semiconductor Manufacturing Testbed", IEEE
Transactions on Semiconductor Manufacturing, 2020. Its files are datasets/SMT2020_HVLM in the GitHub
repository prosysscience/PySCFabSim-release.

A step that only some lots take counts with its mean time. Setups, rework and maintenance are left out.
The model has no money and no single orders, so margins, due dates and demand are invented.
"""

import csv
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import chain
from pathlib import Path

import numpy as np

from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.routing.profiles import lot_profile
from rmdesk.domain.tables.demand_rows import ForecastRow
from rmdesk.domain.tables.rows import MachineGroup, Product, Step
from rmdesk.domain.tables.settings import Settings

START = date(2027, 1, 4)
WAFERS_PER_LOT = 25
LOTS_PER_ORDER = 2
OVERLOAD = 1.3
"""What is asked of the busiest group, over what it has."""

_TRANSPORT_DAYS = 7.5 / 60 / 24
_WAITING_AREA = "Delay_32"
_MARGIN_PER_HOUR = 100
_TERMS = ((1.6, 1.3), (1.0, 1.6), (0.6, 2.0))
"""Each is a third of the orders: a factor on the usual margin, and the time until due over the lead time."""

Row = dict[str, str]


def fab(folder: Path, size: float, shop: str) -> Plant:
    """`size` scales each group's machines, to one at least. Demand follows the busiest group."""
    routes = {part["PART"]: _rows(folder / part["ROUTEFILE"]) for part in _rows(folder / "part.txt")}
    tools = [row for row in _rows(folder / "tool.txt.1l") if row["STNFAM"] != _WAITING_AREA]
    groups = [_group(tool, size) for tool in tools]
    if shop == "congested":
        failures, steps = _failures(folder), chain(*routes.values())
        batches = {row["STNFAM"]: float(row["BATCHMX"]) for row in steps if row["BATCHMX"]}
        groups = [
            replace(group, batch_size=batches.get(group.group), **failures.get(tool["STNGRP"], {}))
            for group, tool in zip(groups, tools, strict=True)
        ]
    plant = Plant(
        settings=Settings(start=START, workdays=tuple(range(7)), shop=shop, max_delay=20),
        machine_groups=tuple(groups),
        routings=tuple(_step(part, row, shop) for part, rows in routes.items() for row in rows),
        products=tuple(Product(product=part, max_lot=WAFERS_PER_LOT) for part in routes),
    )
    return replace(plant, forecast=tuple(_forecast(plant)))


def orders(plant: Plant, days: int) -> Iterator[OrderLine]:
    """Drawn from the forecast. Their sizes and margins scatter around its own."""
    draw, rates = np.random.default_rng(1), [row.orders_per_day for row in plant.forecast]
    for day in range(days):
        arrival = START + timedelta(day)
        kinds = draw.permutation(np.repeat(np.arange(len(rates)), draw.poisson(rates)))
        for number, row in enumerate((plant.forecast[kind] for kind in kinds), start=1):
            wafers = WAFERS_PER_LOT * int(draw.integers(1, 2 * LOTS_PER_ORDER))
            yield OrderLine(
                order=f"W-{day + 1:03}-{number:03}",
                product=row.product,
                quantity=wafers,
                arrival=arrival,
                due=arrival + timedelta(row.due_in_days),
                margin=round(row.margin * wafers / row.quantity * draw.uniform(0.85, 1.15)),
            )


def _rows(file: Path) -> list[Row]:
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t", restval=""))


def _group(tool: Row, size: float) -> MachineGroup:
    machines = max(round(size * float(tool["STNQTY"])), 1)
    return MachineGroup(group=tool["STNFAM"], machines=machines, hours_per_day=24, queue_days=_TRANSPORT_DAYS)


def _failures(folder: Path) -> dict[str, dict[str, float]]:
    """By area, as the fields of a machine group."""
    calendars = {
        row["DOWNCALNAME"]: {
            "hours_between_failures": float(row["MTTF"]) / 60,
            "repair_hours": float(row["MTTR"]) / 60,
        }
        for row in _rows(folder / "downcal.txt")
    }
    links = _rows(folder / "attach.txt")
    return {row["RESNAME"]: calendars[row["CALNAME"]] for row in links if row["CALNAME"] in calendars}


def _step(product: str, row: Row, shop: str) -> Step:
    """Times are in minutes. Where wafers or lots overlap on a machine, it is busy for less than they stay."""
    step = Step(product=product, step=float(row["STEP"]), group=row["STNFAM"])
    share, hours = float(row["StepPercent"] or 100) / 100, float(row["PTIME"]) / 60
    if step.group == _WAITING_AREA:
        return replace(step, group="", days=share * hours / 24)
    if row["PTPER"] == "per_piece":
        return replace(step, hours_per_unit=share * float(row["PartInterval"] or row["PTIME"]) / 60)
    if row["PTPER"] == "per_batch" and shop != "congested":
        return replace(
            step, hours_per_unit=hours / float(row["BATCHMX"]), days=hours / 24 if shop == "fixed" else None
        )
    return replace(step, hours_per_lot=share * float(row["BatchInterval"] or row["PTIME"]) / 60)


def _forecast(plant: Plant) -> Iterator[ForecastRow]:
    """As many lots of one product as of the other."""
    profiles = {product: lot_profile(plant, product, WAFERS_PER_LOT) for product in plant.steps}
    hours = Counter[str]()
    for profile in profiles.values():
        for need in profile.hours:
            hours[need.resource] += need.amount
    lots_per_day = OVERLOAD * min(24 * plant.groups[group].machines / each for group, each in hours.items())
    for product, profile in profiles.items():
        margin = _MARGIN_PER_HOUR * LOTS_PER_ORDER * sum(need.amount for need in profile.hours)
        for worth, leeway in _TERMS:
            yield ForecastRow(
                product=product,
                first=START,
                last=START + timedelta(365),
                orders_per_day=lots_per_day / LOTS_PER_ORDER / len(_TERMS),
                quantity=WAFERS_PER_LOT * LOTS_PER_ORDER,
                margin=round(worth * margin),
                due_in_days=math.ceil(leeway * profile.lead),
            )
