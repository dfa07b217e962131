"""Remakes the pictures of the docs from the examples: python docs/screenshots.py

With --out it saves every page and the main dialogs there instead, in each size and look.
"""

import gc
import json
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir
from itertools import product
from pathlib import Path

import click
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QWidget

from rmdesk.app.examples import example_folder
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import LineKey
from rmdesk.gui.commands import floor, help, orders, projects, quotes, trouble
from rmdesk.gui.commands.view import restore_look
from rmdesk.gui.frame.window import MainWindow
from rmdesk.gui.importing.wizard import start_import
from rmdesk.gui.launch import open_window
from rmdesk.gui.plant.sections import SECTIONS
from rmdesk.gui.preferences import remember
from rmdesk.gui.worker import Job

IMAGES = Path(__file__).parent / "images"
IN_THE_DOCS = {
    "machine-gantt": "light",
    "quote-prices": "light",
    "orders": "light",
    "plan-gantt": "light",
    "plan-queues": "light",
    "prices": "dark",
    "plant-routings": "light",
    "quote": "light",
    "import": "light",
    "forecast": "light",
    "replay": "light",
}
ANSWERED = 140

Scenes = Iterator[tuple[str, QWidget]]


def settle(window: MainWindow) -> None:
    QTest.qWait(60)
    while window.session.jobs or (window.session.is_catching_up and not QApplication.activeModalWidget()):
        time.sleep(0.05)
        QApplication.processEvents()
    QTest.qWait(60)


def play(window: MainWindow, example: str) -> None:
    projects.open_example(window.session, example)
    window.session.submit(Job("Answering", lambda worker: worker.project.decide(limit=ANSWERED)))
    settle(window)
    window.session.select(telling_order(list(window.session.figures.snapshot.decisions.values())))


def telling_order(decisions: list[Decision]) -> LineKey:
    """An order with a full card, among neighbours that got different answers."""

    def variety(at: int) -> tuple[int, int, int]:
        near = decisions[max(0, at - 9) : at + 10]
        return (
            len({each.reason for each in near}),
            sum(not each.accepted for each in near),
            len(decisions[at].gains),
        )

    priced = [at for at, each in enumerate(decisions) if each.accepted and each.opportunity_cost]
    return decisions[max(priced, key=variety)].key


def page(window: MainWindow, title: str) -> QWidget:
    window.session.page_wanted.emit(title)
    return window.centralWidget().page


def dialog(window: MainWindow, name: str) -> Scenes:
    """The one that is open, which is closed afterwards."""
    settle(window)
    (shown,) = (each for each in window.findChildren(QDialog) if each.isVisible())
    yield name, shown
    shown.reject()


def welcome(window: MainWindow) -> Scenes:
    yield "welcome", window
    for name, command in {"new-project": projects.NEW, "terms": help.GLOSSARY, "keys": help.KEYS}.items():
        command.run(window.session, window)
        yield from dialog(window, name)


def quoting(window: MainWindow, name: str, *typed: str) -> Scenes:
    quotes.QUOTE.run(window.session, window)
    for _, quote in dialog(window, name):
        form = quote.form
        fields = (form.customer, form.product, form.quantity, form.due, form.margin)
        for field, text in zip(fields, typed, strict=False):
            field.selectAll()
            QTest.keyClicks(field, text)
            if popup := QApplication.activePopupWidget():
                popup.hide()
        yield name, quote


def replay(window: MainWindow) -> Scenes:
    results = page(window, "Results")
    settle(window)
    if not results.proof:
        results.start.click()
        settle(window)
    while results.running:
        time.sleep(0.05)
        QApplication.processEvents()
    yield "replay", window
    page(window, "Orders")


def machine_shop(window: MainWindow) -> Scenes:
    session, plant = window.session, page(window, "Plant")
    for section in SECTIONS:
        plant.turn_to(section.title)
        yield f"plant-{section.title}", window
    what_if = page(window, "What if")
    what_if.ranking.rank()
    settle(window)
    yield "what-if", window
    page(window, "Plan").seek("Gantt")
    yield "machine-gantt", window
    for title in ("Today", "Results", "Log", "Orders"):
        page(window, title)
        yield title, window
    yield from replay(window)
    yield from quoting(window, "quote", "Pellam Conveyors", "Impeller", "6", "+7", "700")
    yield from quoting(window, "quote-prices", "Pellam Conveyors", "Impeller", "6", "+12")
    trouble.MACHINE_DOWN.run(session, window)
    yield from dialog(window, "machine-down")
    orders.CLOSE_DAY.run(session, window)
    yield from dialog(window, "close-the-day")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "new orders.csv"
        known = (example_folder("machine-shop") / "orders.csv").read_text("utf-8").splitlines()
        new = (row.replace("SO-2", "SO-3") for row in known[-30:])
        file.write_text("\n".join([known[0], *known[-4:], *new]), "utf-8")
        start_import(session, window, path=file)
        yield from dialog(window, "import")


def views(window: MainWindow, *, queues: bool) -> Scenes:
    for tab in page(window, "Plan").findChildren(QPushButton):
        if tab.property("kind") == "tab" and (tab.accessibleName() == "Queues") == queues:
            tab.click()
            yield f"plan-{tab.accessibleName()}", window


def backend(window: MainWindow) -> Scenes:
    yield from views(window, queues=True)
    for name, command in {"stress-test": floor.STRESS_TEST, "report-progress": floor.REPORT}.items():
        command.run(window.session, window)
        yield from dialog(window, name)


def assembler(window: MainWindow) -> Scenes:
    yield from views(window, queues=False)
    for title in ("Prices", "Forecast"):
        page(window, title)
        yield title, window


@click.command(help=__doc__)
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), help="A folder for all pictures.")
@click.option("--size", "sizes", multiple=True, default=["1366x768"], help="Such as 1920x1080. Repeatable.")
@click.option(
    "--look", "looks", multiple=True, default=["light", "dark"], type=click.Choice(["light", "dark"])
)
def main(out: Path | None, sizes: tuple[str, ...], looks: tuple[str, ...]) -> None:
    (out or IMAGES).mkdir(parents=True, exist_ok=True)
    window = open_window()
    window.showNormal()
    tours = {None: welcome, "machine-shop": machine_shop, "assembler": assembler, "backend": backend}
    for example, scenes in tours.items():
        if example:
            play(window, example)
        for size, look in product(sizes, looks):
            window.resize(*map(int, size.split("x")))
            remember("look", look)
            restore_look(window.session, window)
            for title, widget in scenes(window):
                name = title.lower().replace(" ", "-")
                if out or IN_THE_DOCS.get(name) == look:
                    settle(window)
                    file = out / f"{name}-{size}-{look}.png" if out else IMAGES / f"{name}.png"
                    widget.grab().save(str(file))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        # Dialogs fit themselves to the screen, and Qt's usual one without a display is 800 pixels wide.
        screen = {"name": "screen", "width": 3840, "height": 2160, "logicalDpi": 96, "logicalBaseDpi": 96}
        (Path(home) / "screen.json").write_text(json.dumps({"screens": [screen]}), "utf-8")
        os.environ["RMDESK_HOME"] = home
        with chdir(home):
            app = QApplication(["rmdesk", "-platform", "offscreen:configfile=screen.json"])
        # As in the application, Qt's objects must not be collected on the worker thread.
        gc.disable()
        main()
