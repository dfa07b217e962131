"""The command that runs a study, and prints its tables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from rmdesk.cli.options import PATH, json_option
from rmdesk.cli.printing import print_json, table
from rmdesk.cli.progress import counting_bar

NAMES = (
    *("assembly", "multistage", "congestion", "backend", "promises"),
    *("jobshops", "machine-shops", "floor", "pricing"),
    *("forecast", "learning", "ingredients", "exact", "speed"),
)
_ONLY_IN_FILES = ("streams", "plants")
_HEADINGS = {
    "changed": "tomorrow's steps changed",
    "changed_machine": "to another machine",
    "lead": "lead of dynamic over CF-RM",
    "no_feedback_lead": "without feedback",
}
_Row = Mapping[str, Any]


@click.command()
@click.argument("name", type=click.Choice(NAMES))
@click.option(
    "--instances",
    type=click.IntRange(1),
    metavar="N",
    help="Streams for each plant. Variants and slow beds get fewer.",
)
@click.option(
    "--policy",
    "policies",
    multiple=True,
    metavar="NAME",
    help="Compare dynamic with this one only. Repeatable.",
)
@click.option("--bed", "beds", multiple=True, metavar="NAME", help="Run this test bed only. Repeatable.")
@click.option("--seed", type=int, default=0, metavar="N", help="Which streams are drawn. The default is 0.")
@click.option(
    "--out", type=PATH, metavar="DIR", default="studies", help="For CSV and charts. Default: studies."
)
@click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler, not on this machine's cores."
)
@json_option("Print the main table as a list of rows.")
def study(
    name: str,
    instances: int | None,
    policies: tuple[str, ...],
    beds: tuple[str, ...],
    seed: int,
    out: Path,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Run a published experiment, or one of ours.

    After an interruption, the same command goes on from the runs that DIR holds.

    \b
    assembly       chapter 2's assembler and its variants
    multistage     chapter 3's six plants
    congestion     chapter 4's nine flow shops, where lots queue
    backend        chapter 4's semiconductor back end
    promises       how often firm dates hold where lots queue
    jobshops       generated job shops
    machine-shops  policies and kinds of shop, on generated shops of single machines
    floor          scheduled and congested shops, on a floor whose times swing
    pricing        recommended prices beside single markups
    forecast       a forecast that is 30% too high or too low
    learning       a forecast that is learnt from 60 days of orders
    ingredients    the policy dynamic, with one ingredient left out
    exact          the true optimum on tiny plants
    speed          beside the textbook method; N is the number of quotes timed

    Where lots queue, each plan is executed 20 times in the simulator, on random numbers that no policy has
    seen. dynamic hears from the floor each morning, and so has one execution. Those studies write:

    \b
    profit                  the margin of what is ready half a window before the end, less all costs
    profit_at_mean_demand   less the luck of the streams, to compare with published_profit; needs six
    first_profit            that of dynamic's one execution; its profit is this, less CF-RM's luck there
    holding, wip, lateness  costs for each accepted order, in continuous time
    no_feedback_...         dynamic's figures without the floor's reports
    lead                    how much more dynamic earns than CF-RM on the same executions, in percent
    accepted, quoted_later  the percentage of orders taken, and of those quoted after their due date
    met, met_if_later       the percentage of dates that held: of all, and of the later ones
    ..._interval            half the width of the 95% interval over streams

    \b
    Examples:
      rmdesk study assembly --instances 12
      rmdesk study multistage --scheduler tcp://127.0.0.1:8786 --json
    """
    from rmdesk.app import studying
    from rmdesk.studies.reports import Request

    with counting_bar() as show:
        request = Request(
            name, instances, seed, policies, beds, scheduler=scheduler, on_progress=partial(show, name)
        )
        report = studying.study(request, out)
    if as_json:
        print_json(report.tables["summary"])
        return
    for title, rows in report.tables.items():
        if title not in _ONLY_IN_FILES:
            _print_rows(_by_level(rows) if title == "factors" else [*map(_shortened, rows)])
    click.echo(f"Gaps, leads and shares are in percent, and ± is a 95% interval. All figures are in {out}.")


def _with_interval(row: _Row, name: str) -> str:
    half = row[f"{name}_interval"]
    return f"{row[name]:z.2f}" + ("" if half is None else f" ± {half:.2f}")


def _joined(row: _Row, *names: str) -> str:
    return "" if row[names[0]] is None else "/".join(f"{row[name]:.1f}" for name in names)


def _fill_rates(row: _Row) -> str:
    return _joined(row, "fill_high", "fill_medium", "fill_low")


def _money(row: _Row, name: str) -> str:
    half = row.get(f"{name}_interval")
    return "" if row.get(name) is None else f"{row[name]:z,.0f}" + ("" if half is None else f" ± {half:,.0f}")


_PROFITS: dict[str, Callable[[_Row], Any]] = {
    "bed": lambda row: row["bed"],
    "policy": lambda row: row["policy"],
    "streams": lambda row: row["streams"],
    "profit": lambda row: _money(row, "profit"),
    "at mean demand": lambda row: _money(row, "profit_at_mean_demand"),
    "(published)": lambda row: _money(row, "published_profit"),
    "without feedback": lambda row: _money(row, "no_feedback_profit"),
    "fill high/medium/low": _fill_rates,
    "(published) ": lambda row: row["published_fill_rates"],
    "holding/wip/lateness": lambda row: _joined(row, "holding", "wip", "lateness"),
    "(published)  ": lambda row: row["published_costs"],
    "fit seconds": lambda row: row.get("fit_seconds"),
}

_MACHINE_SHOPS: dict[str, Callable[[_Row], Any]] = {
    **{name: _PROFITS[name] for name in ("bed", "policy", "streams", "profit")},
    "behind dynamic": lambda row: _with_interval(row, "behind"),
    "accepted": lambda row: _joined(row, "accepted"),
    "dates met": lambda row: _joined(row, "dates_met"),
    "fill high/medium/low": _fill_rates,
    "caveat": lambda row: row["caveat"],
}

_COMPARED: dict[str, Callable[[_Row], Any]] = {
    "bed": lambda row: row["variant"] or row["bed"],
    "policy": lambda row: row["policy"],
    "streams": lambda row: row["streams"],
    "gap": lambda row: _with_interval(row, "gap"),
    "(published)": lambda row: row["published_gap"],
    "behind dynamic": lambda row: _with_interval(row, "behind_dynamic"),
    "fill high/medium/low": _fill_rates,
    "(published) ": lambda row: row["published_fill_rates"],
    "holding/lateness": lambda row: _joined(row, "holding", "lateness"),
    "(published)  ": lambda row: row["published_costs"],
    "planned gap/holding/lateness": lambda row: _joined(
        row, "planned_gap", "planned_holding", "planned_lateness"
    ),
}


def _shortened(row: _Row) -> _Row:
    for mark, cells in (
        ("behind_dynamic", _COMPARED),
        ("published_profit", _PROFITS),
        ("caveat", _MACHINE_SHOPS),
    ):
        if mark in row:
            return {name: cell(row) for name, cell in cells.items()}
    return {
        _HEADINGS.get(name, name.replace("_", " ")): (_money if name == "profit" else _with_interval)(
            row, name
        )
        if f"{name}_interval" in row and value is not None
        else value
        for name, value in row.items()
        if not name.endswith("_interval")
    }


def _by_level(rows: Sequence[_Row]) -> list[_Row]:
    """A column for each policy, with the published gap in brackets."""
    by_level: dict[tuple[str, ...], dict[str, Any]] = {}
    for row in rows:
        level = {name: row[name] for name in ("bed", "factor", "level")}
        printed = "" if row["published_gap"] is None else f" ({row['published_gap']})"
        by_level.setdefault(tuple(level.values()), level)[row["policy"]] = f"{row['gap']:z.1f}{printed}"
    return list(by_level.values())


def _print_rows(rows: Sequence[_Row]) -> None:
    """Columns that are empty throughout are left out."""
    names = dict.fromkeys(name for row in rows for name in row)
    columns = [
        (name.strip(), *cells) for name in names if any(cells := [_plain(row.get(name)) for row in rows])
    ]
    words = [
        at
        for at, (name, *cells) in enumerate(columns)
        if name == "bed" or any(cell[:1].isalpha() for cell in cells)
    ]
    table(list(zip(*columns, strict=True)), words, indent=0)
    click.echo()


def _plain(value: object) -> str:
    return f"{value:z,.2f}" if isinstance(value, float) else "" if value is None else str(value)
