"""The commands about the floor: what it has done, and how the plan would fare on it."""

from __future__ import annotations

import json
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rmdesk.cli import floor_reports
from rmdesk.cli.opening import open_project
from rmdesk.cli.options import PATH, typed_option
from rmdesk.cli.reading import reading_options

if TYPE_CHECKING:
    from rmdesk.exchange.read_options import ReadOptions


@click.command()
@click.argument("project", type=PATH)
@click.argument("files", type=PATH, metavar="FILE...", nargs=-1, required=True)
@typed_option("--as-of", "DATE", "The morning that the files describe: the project's today, or later.")
@reading_options
def update(project: Path, files: tuple[Path, ...], as_of: date, options: ReadOptions, strict: bool) -> None:
    """Take in the floor's progress, and move on to that morning.

    Each FILE has the columns order, line, lot, step, quantity_done and as_of, of which only order and
    quantity_done are always needed. Orders that came before DATE are answered first. Lots that no row
    names are taken to be on plan. The same files twice change nothing.

    \b
    Examples:
      rmdesk update shop.rmdesk progress.csv --as-of 2027-03-15
      rmdesk update shop.rmdesk hall1.xlsx hall2.xlsx --as-of 2027-03-15 --map "quantity_done=Yield"
    """
    from rmdesk.app import updating

    with open_project(project, write=True) as opened:
        done = updating.update(opened, files, as_of, options, strict)
        found = opened.snapshot()
        floor_reports.update_result(done, found)
        if done.proposal and found.plant.settings.congested and found.book:
            floor_reports.lines_at_risk(opened.stress_test(), found)


@click.command()
@click.argument("project", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON, with every open line.")
def stress(project: Path, as_json: bool) -> None:
    """Simulate the plan many times, and say which dates hold.

    Times swing and machines fail as machine_groups and routings say, in a fixed shop too. It changes
    nothing, and works while the project is open in the window.

    \b
    Examples:
      rmdesk stress shop.rmdesk
      rmdesk stress shop.rmdesk --json
    """
    with open_project(project, write=False) as opened:
        result, found = opened.stress_test(), opened.snapshot()
    floor_reports.left_out(found)
    if as_json:
        click.echo(json.dumps(floor_reports.stress_record(result, found), indent=2))
    else:
        floor_reports.stress_result(result, found)
