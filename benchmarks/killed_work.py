"""The kinds of work that kills.py interrupts. Each is a few steps on `shop.rmdesk` in a folder of its own."""

from __future__ import annotations

import csv
import hashlib
import shutil
import sqlite3
import zipfile
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from large_project import PRODUCTS, make_large_project

from rmdesk.app import actions
from rmdesk.app.examples import example_folder
from rmdesk.app.figures.lot_steps import steps_of
from rmdesk.app.morning.starting import rehearse_start
from rmdesk.app.morning.updating import update
from rmdesk.app.project import Project
from rmdesk.app.trouble.responses import Responses
from rmdesk.app.trouble.troubles import MachineDown
from rmdesk.domain.dispatching import Tick
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.quotations import Quotation, QuotedLine
from rmdesk.domain.renaming import Rename, renamed
from rmdesk.exchange.writing.result_files import write_table
from rmdesk.exchange.writing.results import ResultTable
from rmdesk.exchange.writing.staging import staged
from rmdesk.storage.restoring import restore

PROJECT = "shop.rmdesk"
SHOP = example_folder("machine-shop")
_LINES_PER_FILE = 300
_OLD = b"An earlier export."
_RESULTS = ("decisions.csv", "releases.csv", "prices.csv", "purchases.csv", "skipped.csv", "summary.json")
_FORMAT_1 = Path(__file__).parents[1] / "tests" / "fixtures"

Steps = Callable[[Path, int], Iterator[object]]
"""Leaves out so many steps, does the others in the folder, and yields whenever one has been saved."""


def contents(folder: Path) -> object:
    """A digest of every row of the project, but for the times on the clock."""
    if not (folder / PROJECT).exists():
        return None
    digest = hashlib.sha256()
    with closing(sqlite3.connect(folder / PROJECT)) as db:
        digest.update(repr(db.execute("PRAGMA user_version").fetchone()).encode())
        for table, sql in db.execute("SELECT name, sql FROM sqlite_schema WHERE type = 'table' ORDER BY 1"):
            names = [name for _, name, *_ in db.execute(f"PRAGMA table_info({table})")]
            columns = ", ".join(f'"{name}"' for name in names if name not in ("time", "applied_at"))
            digest.update(repr((sql, db.execute(f"SELECT {columns} FROM {table}").fetchall())).encode())
    return digest.hexdigest()


def answers(folder: Path) -> object:
    """Deciding may also save between two answers, as when a day has been opened."""
    with closing(sqlite3.connect(folder / PROJECT)) as db:
        return db.execute("SELECT order_id, reason, quoted_date, opportunity_cost FROM decisions").fetchall()


def exported(folder: Path) -> object:
    """A folder that lacks summary.json counts as not exported yet, unless it mixes old files and new."""
    contents: list[object] = []
    for out in (folder / "fresh", folder / "again"):
        files = {each.name: each.read_bytes() for each in out.glob("[!.]*")}
        is_unmixed = len({content == _OLD for content in files.values()}) <= 1
        is_between = out.name == "again" and "summary.json" not in files and is_unmixed
        contents.append(dict.fromkeys(_RESULTS, _OLD) if is_between else files)
    with zipfile.ZipFile(folder / "plan.xlsx") as book:
        contents.append([book.read(name) for name in book.namelist() if "worksheets" in name])
    return contents


def _in_one_sitting(*steps: Callable[[Project, Path], object]) -> Steps:
    def work(folder: Path, done: int) -> Iterator[object]:
        with Project.open(folder / PROJECT) as project:
            for step in steps[done:]:
                yield step(project, folder)

    return work


def _each_by_itself(*steps: Callable[[Path], object]) -> Steps:
    return lambda folder, done: (step(folder / PROJECT) for step in steps[done:])


def _doing(action: Callable[[Project], actions.Action]) -> Callable[[Project, Path], object]:
    return lambda project, _: project.apply(project.propose(action(project)))


def _more_machines(project: Project) -> actions.Action:
    first, *others = project.plant.machine_groups
    groups = (replace(first, machines=first.machines + 1), *others)
    return actions.ChangePlant(replace(project.plant, machine_groups=groups), "One more machine")


def _new_name(project: Project) -> actions.Action:
    rename = Rename("group", "Mill", "Milling")
    return actions.ChangePlant(renamed(project.plant, rename), "A new name", [rename])


def _dragged(project: Project) -> actions.Action:
    key, taken = max(project.state.book.items(), key=lambda item: item[1].promised)
    at, step = [(at, step) for at, step in enumerate(taken.lots[0].steps) if step.machine][-1]
    return actions.MoveStep(key, 1, at, step.machine, step.stretches[0].start + timedelta(hours=1))


def _ticked(project: Project) -> actions.Action:
    snapshot = project.snapshot()
    started = next(taken for taken in snapshot.book.values() if taken.lots[0].released)
    return actions.TickOff(steps_of(snapshot, started, 1)[-1].key, Tick(snapshot.today))


def _breakdown(project: Project, _: Path) -> object:
    trouble = MachineDown("Lathes", "", project.state.today, project.state.today + timedelta(2))
    return project.apply(Responses(project, trouble).alone.proposal)


def _offered(number: str, quantity: float, part: str) -> Callable[[Project], actions.Action]:
    """A quotation for a new part, which is made as the first product is."""

    def action(project: Project) -> actions.Action:
        today, steps = project.state.today, next(iter(project.plant.steps.values()))
        rows = [replace(step, product=part) for step in steps]
        asked = OrderLine(
            order=number, product=part, quantity=quantity, arrival=today, due=date(2027, 4, 30), margin=0
        )
        offer = project.asking_after((), asked, rows, 10.0).soonest()
        assert offer
        line = QuotedLine(line="", product=part, options=(offer,), new_part=True)
        return actions.HoldOffers(Quotation(number=number, issued=today, lines=(line,)), rows)

    return action


def _note(path: Path) -> None:
    with Project.open(path) as project:
        project.log("note", "A small change, before which a sitting makes a backup.")


def _write_orders(path: Path, arrival: date, count: int) -> None:
    due = arrival.replace(year=arrival.year + 1, day=1)
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ((f"{path.stem}-{n}", PRODUCTS[n % len(PRODUCTS)], arrival, due, 90 + n) for n in range(count))
        csv.writer(file).writerows([("order", "product", "arrival", "due", "margin"), *rows])


def _nothing(folder: Path) -> None:
    pass


def _shop(folder: Path) -> None:
    """A short horizon keeps the pricing quick."""
    with Project.create(folder / PROJECT, SHOP / "plant") as project:
        plant = replace(project.plant, settings=replace(project.plant.settings, horizon=6))
        project.apply(project.propose(actions.ChangePlant(plant, "A short horizon")))
        project.import_orders(SHOP / "orders.csv")


def _shop_under_way(folder: Path) -> None:
    with Project.create(folder / PROJECT, SHOP / "plant", "fcfs") as project:
        project.import_orders(SHOP / "orders.csv")
        project.decide(date(2027, 3, 3))
    for day in (4, 5, 8):
        changes = f"group,from,to,machines\nLathes,2027-03-{day:02},2027-03-{day:02},1\n"
        (folder / f"morning-{day}").mkdir()
        (folder / f"morning-{day}" / "capacity_changes.csv").write_text(changes, encoding="utf-8")


def _exports(folder: Path) -> None:
    """The example's tables, with six promised jobs."""
    shutil.copytree(SHOP / "plant", folder / "exports")
    rows = (f"J{day},Bracket,10,2027-02-22,2027-03-{day},500,2027-03-{day}\n" for day in range(10, 22, 2))
    jobs = "order,product,quantity,arrival,due,margin,promised\n" + "".join(rows)
    (folder / "exports" / "orders.csv").write_text(jobs, encoding="utf-8")


def _start(path: Path) -> None:
    rehearse_start(path.with_name("exports"), None, "fcfs").save(path).close()


def _of_format_1(shop: str) -> Callable[[Path], object]:
    return lambda folder: shutil.copyfile(_FORMAT_1 / f"version-1-{shop}.rmdesk", folder / PROJECT)


def _redo(path: Path) -> None:
    with Project.open(path) as project:
        project.redo()


def _long_history(folder: Path) -> None:
    _note(make_large_project(folder / PROJECT, 800))
    for number in range(3):
        _write_orders(folder / f"orders{number}.csv", date(2027, 6, 1), _LINES_PER_FILE)
    with staged(folder / "again") as stage:
        for name in _RESULTS:
            (stage / name).write_bytes(_OLD)
    write_table(ResultTable("earlier", ("export",), ()), folder / "plan.xlsx", "")


class Work(NamedTuple):
    """`state` is what a step changes. After a kill it must be as some step left it."""

    name: str
    prepare: Callable[[Path], object]
    steps: Steps
    state: Callable[[Path], object] = contents
    migrates: bool = False


def _importing(name: str) -> Callable[[Project, Path], object]:
    return lambda project, folder: project.import_orders(folder / name)


def _updating(day: int) -> Callable[[Project, Path], object]:
    return lambda project, folder: update(project, [folder / f"morning-{day}"], date(2027, 3, day))


def _exporting(name: str) -> Callable[[Project, Path], object]:
    return lambda project, folder: project.export(folder / name)


def _deciding(folder: Path, done: int) -> Iterator[object]:
    with Project.open(folder / PROJECT) as project:
        while len(project.snapshot().decisions) < 18:
            yield project.decide(limit=1)


_EDITS = (
    _doing(_new_name),
    _doing(_more_machines),
    _doing(lambda project: actions.Cancel(list(project.state.book)[-1])),
    lambda project, _: project.undo(),
    lambda project, _: project.undo(),
    lambda project, _: project.redo(),
)
_CREATING = _each_by_itself(lambda path: Project.create(path, SHOP / "plant", "fcfs").close())
_MIGRATING = _each_by_itself(lambda path: Project.open(path).close(), _redo)
_ON_THE_FLOOR = _doing(_dragged), _doing(_ticked), _breakdown, _doing(lambda _: actions.CloseDay())
_QUOTING = (
    _doing(_offered("Q-1", 5, "Spacer")),
    _doing(_offered("Q-1", 8, "Spacer")),
    _doing(lambda _: actions.Confirm(LineKey("Q-1"), job="J-1")),
    _doing(_offered("Q-2", 5, "Washer")),
    _doing(lambda _: actions.Lose(LineKey("Q-2"), reason="Price")),
)

WORKS = (
    Work("importing", _long_history, _in_one_sitting(*(_importing(f"orders{n}.csv") for n in range(3)))),
    Work("deciding", _shop, _deciding, answers),
    Work("editing", _long_history, _in_one_sitting(*_EDITS)),
    Work("migrating a fixed shop", _of_format_1("fixed"), _MIGRATING, migrates=True),
    Work("dragging, ticking, trouble", _shop_under_way, _in_one_sitting(*_ON_THE_FLOOR)),
    Work("updating", _shop_under_way, _in_one_sitting(*map(_updating, (4, 5, 8)))),
    Work("creating", _nothing, _CREATING),
    Work(
        "backing up, restoring", _long_history, _each_by_itself(_note, lambda path: restore(path, 1), _note)
    ),
    Work(
        "exporting",
        _long_history,
        _in_one_sitting(*map(_exporting, ("fresh", "again", "plan.xlsx"))),
        exported,
    ),
    Work("quoting", _shop_under_way, _in_one_sitting(*_QUOTING)),
    Work("starting from exports", _exports, _each_by_itself(_start)),
    Work("migrating a congested shop", _of_format_1("congested"), _MIGRATING, migrates=True),
)
