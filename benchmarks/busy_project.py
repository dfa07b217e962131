"""The large projects on which window.py measures.

python benchmarks/busy_project.py FILE CASE [ORDERS]
"""

import random
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from large_project import ORDERS_PER_DAY, PRODUCTS, START, make_large_project, save_answers
from order_file import write_orders

from rmdesk.app.actions import ChangePlant
from rmdesk.app.project import Project
from rmdesk.domain.calendar import Calendar
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables import rows
from rmdesk.domain.tables.demand_rows import ForecastRow
from rmdesk.domain.tables.settings import Settings

WAITING_DAYS = 250
FAB_GROUPS, FAB_STEPS, FAB_DAYS, FAB_LOTS = 105, (583, 343), 40, 1600
SCHEDULE_STEPS = 14_000


def make_busy_project(path: Path, orders: int = 100_000, shop: str = "fixed") -> None:
    """`orders` are answered, and a year's more wait. They ask for more hours than there are."""
    file = path.with_suffix(".csv")
    with Project.open(make_large_project(path, orders)) as project:
        plant, today = project.plant, project.snapshot().today
        first, day = plant.calendar.day(today), plant.calendar.date
        demand = {"orders_per_day": ORDERS_PER_DAY / len(PRODUCTS), "quantity": 16, "due_in_days": 7}
        forecast = tuple(
            ForecastRow(product=product, first=today, last=day(first + 400), margin=800 + 150 * at, **demand)
            for at, product in enumerate(PRODUCTS)
        )
        changed = replace(plant, forecast=forecast, settings=replace(plant.settings, shop=shop))
        project.apply(project.propose(ChangePlant(changed, "Added a forecast")))
        project.reprice()
        write_orders(_waiting(plant.calendar, first), file)
        project.import_orders(file)
    file.unlink()


def _waiting(calendar: Calendar, first: int) -> Iterator[OrderLine]:
    draw = random.Random(2)
    for number in range(WAITING_DAYS * ORDERS_PER_DAY):
        arrival = first + number // ORDERS_PER_DAY
        yield OrderLine(
            order=f"W-{number:06}",
            margin=draw.randint(600, 2600),
            customer=f"Customer {draw.randint(1, 400)}",
            product=draw.choice(PRODUCTS),
            quantity=16,
            arrival=calendar.date(arrival),
            due=calendar.date(arrival + 7),
        )


def make_fab(path: Path) -> None:
    """Has the size of the fab in wafer_fab.py, and needs no download. Half of its lots are on the floor."""
    draw, groups = random.Random(3), [f"Tool {at:03}" for at in range(FAB_GROUPS)]
    plant = Plant(
        settings=Settings(start=START, workdays=tuple(range(7)), horizon=2 * FAB_DAYS),
        machine_groups=tuple(rows.MachineGroup(group=name, machines=10, hours_per_day=24) for name in groups),
        routings=tuple(
            rows.Step(
                product=product,
                step=step + 1,
                group=draw.choice(groups),
                hours_per_unit=draw.uniform(0.02, 0.06),
            )
            for product, steps in zip(PRODUCTS, FAB_STEPS, strict=False)
            for step in range(steps)
        ),
    )
    lines = [
        OrderLine(
            order=f"W-{number:04}",
            product=PRODUCTS[number % len(FAB_STEPS)],
            quantity=25,
            arrival=START,
            due=plant.calendar.date(FAB_DAYS + 1 + number * FAB_DAYS // FAB_LOTS),
            margin=5000,
        )
        for number in range(FAB_LOTS)
    ]
    save_answers(path, plant, plant.calendar.date(FAB_DAYS), lines, lines)


def make_full_schedule(path: Path) -> None:
    from gantt import make_project

    make_project(path, SCHEDULE_STEPS)


if __name__ == "__main__":
    busy = partial(make_busy_project, orders=int(sys.argv[3]) if sys.argv[3:] else 100_000)
    makers = {
        "fixed": busy,
        "scheduled": partial(busy, shop="scheduled"),
        "fab": make_fab,
        "schedule": make_full_schedule,
    }
    makers[sys.argv[2]](Path(sys.argv[1]))
