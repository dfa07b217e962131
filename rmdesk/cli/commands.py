"""The commands. A line with only \\b keeps click from rewrapping the paragraph after it."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rmdesk.app.examples import EXAMPLES
from rmdesk.cli import floor_reports, quotations, reports, results, what_if
from rmdesk.cli.erp import confirm
from rmdesk.cli.floor import dispatch, stress, update
from rmdesk.cli.forecast import forecast
from rmdesk.cli.group import INTERRUPTED, Commands
from rmdesk.cli.opening import fit_ahead, open_project
from rmdesk.cli.options import PATH, json_option, policy_options, typed_option
from rmdesk.cli.printing import print_json, warn
from rmdesk.cli.progress import counting_bar, progress_bar, stop_request, until_stopped
from rmdesk.cli.reading import reading_options, table_options
from rmdesk.cli.restore import restore
from rmdesk.cli.study import study
from rmdesk.cli.window import open_window

if TYPE_CHECKING:
    from rmdesk.exchange.reading.read_options import ReadOptions


@click.group(
    cls=Commands,
    invoke_without_command=True,
    subcommand_metavar="[PROJECT | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--example",
    type=click.Choice([example.name for example in EXAMPLES], case_sensitive=False),
    help="Open the window on an example. With no display, run it here.",
)
@click.version_option(package_name="rmdesk", message="rmdesk %(version)s")
@click.pass_context
def rmdesk(ctx: click.Context, example: str | None) -> None:
    """Which orders to take, what dates to quote and when to release, for a make-to-order plant.

    With no command it opens the window, on PROJECT if that is given.

    \b
    Examples:
      rmdesk --example machine-shop
      rmdesk run plant/ orders.csv --out results
      rmdesk results/project.rmdesk
      rmdesk quote --help
    """
    if ctx.invoked_subcommand is None:
        open_window(None, example)
    elif example:
        raise click.UsageError("--example takes no project and no command.")


@rmdesk.command("run")
@click.argument("plant", type=PATH)
@click.argument("orders", type=PATH)
@click.option("--out", type=PATH, metavar="DIR", required=True, help="The folder for the results.")
@policy_options
@reading_options
def run_all(
    plant: Path,
    orders: Path,
    out: Path,
    policy: str,
    seed: int,
    history: Path | None,
    options: ReadOptions,
    strict: bool,
) -> None:
    """Do new, import, decide and export in one go.

    PLANT is a folder of CSV files or a workbook, and ORDERS a CSV file or a workbook. DIR also gets
    project.rmdesk. If it has one that was worked in since its run, that is kept under a numbered name.

    \b
    Examples:
      rmdesk run plant/ orders.csv --out results
      rmdesk run plant.xlsx orders.xlsx --out fcfs --policy fcfs --map "due=Delivery Date"
    """
    from rmdesk.app.run import run

    with progress_bar() as (show, show_work):
        done = run(plant, orders, out, policy, seed, options, strict, show, show_work, history)
    reports.run_result(done, out)


@rmdesk.command()
@click.argument("project", type=PATH)
@click.argument("plant", type=PATH, metavar="FOLDER")
@typed_option("--start", "DATE", "The morning that an ERP's exports describe.", required=False)
@policy_options
@reading_options
def new(
    project: Path,
    plant: Path,
    start: date | None,
    policy: str,
    seed: int,
    history: Path | None,
    options: ReadOptions,
    strict: bool,
) -> None:
    """Make a project file from a plant, or from an ERP's exports.

    FOLDER holds CSV files or workbooks, or is one workbook. PROJECT is never overwritten.

    With --start, each file is known by its name and headers: the plant's tables, open orders, progress,
    stock, purchases and history. Correct one as in update. Without it, FOLDER is a plant with its settings,
    and the options for reading apply to the history, but for --encoding and --answer.

    \b
    Examples:
      rmdesk new shop.rmdesk exports/ --start 2027-03-01
      rmdesk new shop.rmdesk plant/
      rmdesk new shop.rmdesk plant/ --history last-year.xlsx --map "due=Delivery Date"
      rmdesk new trial.rmdesk plant.xlsx --policy fcfs
    """
    from rmdesk.app.morning.starting import rehearse_start
    from rmdesk.app.project import Project

    if start:
        with counting_bar() as show:
            given = plant, start, policy, seed, history, options, strict
            begun = rehearse_start(*given, partial(show, "Planning"), show, target=project)
        with begun.save(project) as made:
            floor_reports.start_result(begun, made.snapshot(), project)
            reports.shop_notes(made.plant, made.shop_note)
            fit_ahead(made)
        return
    with Project.create(
        project, plant, policy, seed, history=history, options=options, strict=strict
    ) as made:
        reports.columns_read(made.columns)
        warn(made.warnings)
        click.echo(f"Made {project}. Its today is {made.snapshot().today}.")
        reports.shop_notes(made.plant, made.shop_note)
        fit_ahead(made)


@rmdesk.command("import")
@click.argument("project", type=PATH)
@click.argument("file", type=PATH)
@reading_options
@table_options
def import_file(
    project: Path,
    file: Path,
    options: ReadOptions,
    strict: bool,
    replacing: bool,
    forget: bool,
    dry_run: bool,
) -> None:
    """Add orders or plant data from a CSV file or a workbook.

    Orders are matched by order and line, so the same file twice changes nothing. A changed row of a decided
    order is reported, not applied. A row that cannot be used is set aside, and the rest goes on.
    The project remembers how a file was read, and reads the next one with the same headers likewise.

    \b
    Examples:
      rmdesk import shop.rmdesk orders.csv
      rmdesk import shop.rmdesk export.csv --map order=ID --date-format %d/%m/%Y --strict
      rmdesk import shop.rmdesk lines.csv --heads heads.csv --rename "Flange DN50=Flange" --dry-run
      rmdesk import shop.rmdesk times.xlsx --table routings --unit hours_per_unit=min/100
    """
    from rmdesk.app.importing.dry_run import carry_out, rehearse

    with open_project(project, write=not dry_run) as opened:
        run = rehearse(opened, file, options, recall=not forget, replacing=replacing, strict=strict)
        reports.recalled(run)
        report = run.checked() if dry_run else carry_out(opened, run)
        if run.proposal and not dry_run:
            fit_ahead(opened)
    warn(run.broken_texts)
    reports.import_notes(report, is_listed=run.orders is not None and not dry_run)
    click.echo(f"{file}: {report}.{' This was a dry run, and nothing has changed.' * dry_run}")


@rmdesk.command()
@click.argument("project", type=PATH)
@typed_option("--until", "DATE", "Play through this date. The default is the last arrival.", required=False)
def decide(project: Path, until: date | None) -> None:
    """Answer the waiting orders, day by day.

    After Ctrl+C, what was decided is saved, and the next decide goes on from there.

    \b
    Examples:
      rmdesk decide shop.rmdesk
      rmdesk decide shop.rmdesk --until 2027-03-31
    """
    with open_project(project, write=True) as opened:
        with progress_bar() as (show, show_work), stop_request() as stopped:
            opened.watch_work(until_stopped(show_work, stopped))
            answered = opened.decide(until, should_stop=stopped, on_progress=show)
        reports.decided(answered, opened.snapshot(), until)
    if stopped():
        click.echo("Stopped. What was decided is saved.", err=True)
        click.get_current_context().exit(INTERRUPTED)


@rmdesk.command()
@click.argument("project", type=PATH)
@click.option("--product", metavar="NAME", required=True, help="What is asked for.")
@typed_option("--quantity", "NUMBER", "How many.")
@typed_option("--due", "DATE", "When the customer wants it.")
@typed_option("--margin", "NUMBER", "The contribution of the whole line.")
@click.option("--class", "order_class", metavar="NAME", default="", help="The order's class.")
@click.option("--customer", metavar="NAME", default="", help="Who asks, for terms of their own.")
@json_option("Print the columns of decisions.csv as JSON.")
def quote(
    project: Path,
    product: str,
    quantity: float,
    due: date,
    margin: float,
    order_class: str,
    customer: str,
    as_json: bool,
) -> None:
    """Answer one inquiry, and change nothing.

    The answer is as of the project's today.

    \b
    Examples:
      rmdesk quote shop.rmdesk --product Flange --quantity 40 --due 2027-04-16 --margin 1800
      rmdesk quote shop.rmdesk --product Flange --quantity 40 --due 2027-04-16 --margin 1800 --json
    """
    from rmdesk.app.inquiry import class_warnings, typed_line
    from rmdesk.domain.orders import OrderLine
    from rmdesk.exchange.writing.results import decision_record

    with open_project(project, write=False) as opened:
        decision = opened.quote(product, quantity, due, margin, order_class, customer)
        warn(class_warnings(opened.plant, order_class))
        snapshot = opened.glance()
        asked = OrderLine(
            order="inquiry",
            product=product,
            quantity=quantity,
            arrival=snapshot.today,
            due=due,
            margin=margin,
        )
        line = typed_line(opened.plant, replace(asked, customer=customer))
        prices = snapshot.price_book.rates.prices_of(line, decision)
        # Only a price is worth reading the project's sales for.
        book = (opened.snapshot() if prices else snapshot).price_book
    judgement = book.judge(line, prices)
    if as_json:
        print_json(decision_record(decision, quantity, prices))
        warn([judgement.sentence] * judgement.is_low)
    else:
        reports.answer(decision, quantity, prices, judgement, str(book.paid(line)))
        reports.demand_notes(snapshot, compares=False)


@rmdesk.command()
@click.argument("project", type=PATH)
@click.option("--out", type=PATH, metavar="DIR|FILE.xlsx", required=True, help="A folder, or one workbook.")
@click.option("--plant", is_flag=True, help="Write the plant instead, as a workbook that new can read.")
@click.option("--erp", is_flag=True, help="Write only what your ERP must change, under its own numbers.")
def export(project: Path, out: Path, plant: bool, erp: bool) -> None:
    """Write decisions, releases, schedule, prices and purchases.

    \b
    Examples:
      rmdesk export shop.rmdesk --out results
      rmdesk export shop.rmdesk --out plan.xlsx
      rmdesk export shop.rmdesk --erp --out to-erp
      rmdesk export shop.rmdesk --plant --out plant.xlsx
    """
    from rmdesk.app.erp_changes import export_for_erp
    from rmdesk.exchange.writing.plant_workbook import write_plant

    if plant and erp:
        raise click.UsageError("Give --plant or --erp, and not both.")
    with open_project(project, write=False) as opened:
        if erp:
            click.echo(f"{export_for_erp(opened, out)} are in {out}.")
        elif plant:
            write_plant(opened.plant, out)
            click.echo(f"The plant is in {out}.")
        else:
            opened.export(out)
            click.echo(f"The results are in {out}.")


for command in (
    *quotations.COMMANDS,
    confirm,
    update,
    dispatch,
    stress,
    forecast,
    *results.COMMANDS,
    *what_if.COMMANDS,
    restore,
    study,
):
    rmdesk.add_command(command)
