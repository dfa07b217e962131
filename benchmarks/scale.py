"""How the time and memory of import, open, quote and export grow with the number of orders.

Each step is a command in a process of its own, so its figures include starting rmdesk. Orders are imported
into an empty project. The other steps get one whose orders are answered, four in five of them with a lot.
The exit status is 1 if the time or memory of opening more than doubles from the first size to the last.
"""

import random
import sys
import tempfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import click
from large_project import PRODUCTS, START
from measuring import (
    Cost,
    collected,
    command_cost,
    cost_of,
    history_cost,
    opening_cost,
    print_growth,
    window_cost,
)
from order_file import write_orders

from rmdesk.domain.orders import OrderLine

MAKER = Path(__file__).with_name("large_project.py")
DISTINCT_ANSWERS = 10_000
ARRIVAL_DAYS = 3650
OPENINGS = {"open": opening_cost, "the window, until its first page": window_cost}
MOST_OPENING_GROWTH = 2


def order_lines(orders: int) -> Iterator[OrderLine]:
    draw = random.Random(1)
    for number in range(orders):
        arrival, quantity = START + timedelta(number * ARRIVAL_DAYS // orders), draw.randint(1, 80)
        yield OrderLine(
            order=f"W-{number:07}",
            customer=f"Customer {draw.randint(1, 400)}",
            product=draw.choice(PRODUCTS),
            quantity=quantity,
            arrival=arrival,
            due=arrival + timedelta(draw.randint(7, 40)),
            margin=round(quantity * draw.uniform(20, 200), 2),
        )


def steps(folder: Path, orders: int, workbooks: bool, only_opening: bool) -> Iterator[tuple[str, Cost]]:
    empty, answered = folder / "empty.rmdesk", folder / "answered.rmdesk"
    file, distinct = folder / ("orders.xlsx" if workbooks else "orders.csv"), min(orders, DISTINCT_ANSWERS)
    cost_of(MAKER, answered, distinct, orders - distinct)
    if not workbooks:
        yield from ((name, cost(answered)) for name, cost in OPENINGS.items())
    if only_opening:
        return
    write_orders(order_lines(orders), file)
    cost_of(MAKER, empty, 0)
    if workbooks:
        yield "import a workbook", command_cost("import", empty, file, "--strict")
        yield "export to a workbook", command_cost("export", answered, "--out", folder / "results.xlsx")
        return
    yield "import", command_cost("import", empty, file, "--strict")
    yield "import the same file again", command_cost("import", empty, file, "--strict")
    yield "read all finished orders", history_cost(answered)
    inquiry = ("--product", PRODUCTS[0], "--quantity", 8, "--due", START + timedelta(366), "--margin", 900)
    yield "quote", command_cost("quote", answered, *inquiry)
    yield "export to a folder", command_cost("export", answered, "--out", folder / "results")


@click.command(help=__doc__)
@click.option(
    "--orders",
    "sizes",
    type=click.IntRange(min=1),
    multiple=True,
    default=(100_000, 1_000_000),
    show_default=True,
    help="A size to measure. Repeatable.",
)
@click.option("--workbooks", is_flag=True, help="Measure import and export with .xlsx files instead.")
@click.option("--opening", "only_opening", is_flag=True, help="Measure nothing but opening.")
def main(sizes: tuple[int, ...], workbooks: bool, only_opening: bool) -> None:
    costs = {}
    for orders in sizes:
        with tempfile.TemporaryDirectory() as folder:
            title = f"{orders:,} orders"
            costs[title] = collected(title, steps(Path(folder), orders, workbooks, only_opening))
    print_growth(costs)
    first, last = (list(costs.values())[at] for at in (0, -1))
    pairs = (pair for name in OPENINGS if name in first for pair in zip(first[name], last[name], strict=True))
    sys.exit(any(large > MOST_OPENING_GROWTH * small for small, large in pairs))


if __name__ == "__main__":
    main()
