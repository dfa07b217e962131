"""The commands about the floor: what it has done, and how the plan would fare on it."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rmdesk.cli import floor_reports
from rmdesk.cli.opening import open_project
from rmdesk.cli.options import PATH, json_option, typed_option, with_wildcards
from rmdesk.cli.printing import print_json
from rmdesk.cli.progress import work_bar
from rmdesk.cli.reading import reading_options

if TYPE_CHECKING:
    from rmdesk.exchange.reading.read_options import ReadOptions


@click.command()
@click.argument("project", type=PATH)
@click.argument("files", type=PATH, metavar="[FILE...]", nargs=-1, callback=with_wildcards)
@typed_option(
    "--as-of", "DATE", "The morning that the files describe: the project's today, or later.", required=False
)
@click.option(
    "--snapshot", "is_whole", is_flag=True, help="The files hold all open orders: list those that they lack."
)
@reading_options
def update(
    project: Path,
    files: tuple[Path, ...],
    as_of: date | None,
    is_whole: bool,
    options: ReadOptions,
    strict: bool,
) -> None:
    """Take in what has happened, and move on to that morning.

    Each FILE holds the floor's progress, orders, a stock count (materials), receipts, or another table
    of the plant, and is known by its name or its headers. It may be a folder or a workbook of them.
    The promises that break are listed with new dates and causes. Your own edits stay, and the same
    files twice change nothing.

    With no FILE, it takes in what is new in the folder that the project remembers, or in dated folders
    in or beside it. Without --as-of, the morning is the date in the folder's name, or the day on which its
    files were saved, or else the next working day.

    To correct one file, say what it holds with --answer FILE=TABLE, or name a column with
    --map FILE:FIELD=COLUMN. That is remembered for the next file with the same headers.

    \b
    Examples:
      rmdesk update shop.rmdesk
      rmdesk update shop.rmdesk exports/2027-03-15 --strict
      rmdesk update shop.rmdesk progress.csv stock.csv --as-of 2027-03-15
      rmdesk update shop.rmdesk open-orders.xlsx --as-of 2027-03-15 --snapshot
      rmdesk update shop.rmdesk hall1.xlsx hall2.xlsx --as-of 2027-03-15 --map "quantity_done=Yield"
      rmdesk update shop.rmdesk ops.csv --as-of 2027-03-15 --answer ops.csv=progress --map ops.csv:step=Nr
    """
    from rmdesk.app.morning import updating
    from rmdesk.app.morning.dating import waiting_mornings

    with open_project(project, write=True) as opened:
        for paths, morning in [(files, as_of)] if files else waiting_mornings(opened, as_of):
            with work_bar(opened, "Updating") as show:
                done = updating.update(opened, paths, morning, options, strict, is_whole, show)
            floor_reports.update_result(done, snapshot := opened.snapshot())
        floor_reports.standards(opened.corrections())
        if done.proposal and snapshot.plant.has_chances and snapshot.book:
            floor_reports.lines_at_risk(opened.stress_test(), snapshot)


@click.command()
@click.argument("project", type=PATH)
@json_option("Print it as JSON, with every open line.")
def stress(project: Path, as_json: bool) -> None:
    """Simulate the plan many times, and say which dates hold.

    Times swing and machines fail as machine_groups and routings say, in any kind of shop. It changes
    nothing, and works while the project is open in the window.

    \b
    Examples:
      rmdesk stress shop.rmdesk
      rmdesk stress shop.rmdesk --json
    """
    with open_project(project, write=False) as opened:
        result, snapshot = opened.stress_test(), opened.snapshot()
    floor_reports.left_out(snapshot)
    if as_json:
        print_json(floor_reports.stress_record(result, snapshot))
    else:
        floor_reports.stress_result(result, snapshot)


@click.command()
@click.argument("project", type=PATH)
@click.option("--out", type=PATH, metavar="FILE.xlsx", required=True, help="The workbook.")
@click.option(
    "--days", type=click.IntRange(1, 250), metavar="N", help="Working days, with today. Default: 3."
)
def dispatch(project: Path, out: Path, days: int | None) -> None:
    """Write what each machine and operator does next.

    The workbook has a sheet by machine, one by operator, and one of what changed since yesterday. Only a
    scheduled shop has such lists. For PDF, use the window.

    \b
    Examples:
      rmdesk dispatch shop.rmdesk --out lists.xlsx
      rmdesk dispatch shop.rmdesk --out week.xlsx --days 5
    """
    from rmdesk.app.dispatch_workbook import write_dispatch_lists
    from rmdesk.app.figures.dispatch import dispatch_lists
    from rmdesk.app.figures.moves import NEXT_DAYS
    from rmdesk.domain.errors import UserError
    from rmdesk.domain.words import counted, dates_text

    with open_project(project, write=False) as opened:
        snapshot = opened.snapshot()
    lists = dispatch_lists(snapshot, days or NEXT_DAYS)
    if not lists.days:
        raise UserError("Only a scheduled shop has dispatch lists. rmdesk export writes this one's releases.")
    floor_reports.left_out(snapshot)
    write_dispatch_lists(lists, out)
    steps = counted(len({entry.step for entries in lists.by_machine.values() for entry in entries}), "step")
    click.echo(f"The dispatch lists are in {out}: {steps} {dates_text(lists.days[0], lists.days[-1])}.")
