"""The time and memory of each command on a wafer fab of 105 groups, whose routings have 583 and 343 steps.

FOLDER is your download of datasets/SMT2020_HVLM, from the GitHub repository prosysscience/PySCFabSim-release.
smt2020.py credits it, and says what is made of it. Each step is a command in a process of its own.
"""

import tempfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import click
import smt2020
from measuring import Cost, collected, command_cost, opening_cost, print_growth
from order_file import write_orders

from rmdesk.domain.plant import Plant
from rmdesk.exchange.writing.plant_workbook import write_plant


def steps(folder: Path, plant: Plant, days: int) -> Iterator[tuple[str, Cost]]:
    project, last = folder / "fab.rmdesk", smt2020.START + timedelta(days - 1)
    write_plant(plant, folder / "plant.xlsx")
    write_orders(smt2020.orders(plant, days), folder / "orders.csv")
    yield "new", command_cost("new", project, folder / "plant.xlsx")
    yield "import", command_cost("import", project, folder / "orders.csv", "--strict")
    yield f"decide {days} days", command_cost("decide", project, "--until", last)
    yield (
        "one more morning's prices and plan",
        command_cost("decide", project, "--until", last + timedelta(1)),
    )
    usual = plant.forecast[0]
    inquiry = ("--product", usual.product, "--quantity", usual.quantity, "--margin", usual.margin)
    yield "quote", command_cost("quote", project, *inquiry, "--due", last + timedelta(usual.due_in_days))
    yield "open", opening_cost(project)
    yield "export", command_cost("export", project, "--out", folder / "results")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--size",
    "sizes",
    type=click.FloatRange(min=0, min_open=True),
    multiple=True,
    default=(0.5, 1.0),
    show_default=True,
    help="A share of the fab's machines, and so of its orders. Repeatable.",
)
@click.option("--days", type=click.IntRange(1, 365), default=10, show_default=True, help="Of orders.")
@click.option(
    "--shop", type=click.Choice(["fixed", "congested", "scheduled"]), default="fixed", show_default=True
)
@click.option("--keep", type=click.Path(path_type=Path), help="A new folder for the plants and projects.")
def main(folder: Path, sizes: tuple[float, ...], days: int, shop: str, keep: Path | None) -> None:
    if keep and keep.exists():
        raise click.UsageError(f"{keep} exists already.")
    costs = {}
    with tempfile.TemporaryDirectory() as scratch:
        for size in sizes:
            try:
                plant = smt2020.fab(folder, size, shop)
            except FileNotFoundError as error:
                raise click.UsageError(f"{error.filename} is missing.") from None
            machines = sum(group.machines for group in plant.machine_groups)
            title = f"{machines:,} machines, {len(list(smt2020.orders(plant, days))):,} orders"
            costs[title] = collected(title, steps((keep or Path(scratch)) / f"size-{size:g}", plant, days))
    print_growth(costs)


if __name__ == "__main__":
    main()
