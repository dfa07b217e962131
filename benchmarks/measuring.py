"""What the benchmarks share: the cost of a step in a process of its own, and a table for the docs."""

import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import click
from rich import box
from rich.console import Console
from rich.table import Table

_OPEN = """
import pathlib, sys
from rmdesk.app.project import Project
with Project.open(pathlib.Path(sys.argv[1])) as project:
    project.{}()
"""
_WINDOW = """
import gc, os, pathlib, sys
os.environ.update(QT_QPA_PLATFORM="offscreen", RMDESK_HOME=sys.argv[1] + "-home")
from PySide6.QtWidgets import QApplication
from rmdesk.gui.launch import open_window
gc.disable()
app = QApplication([])
window = open_window(pathlib.Path(sys.argv[1]))
window.session.failed.connect(lambda error: (print(error, flush=True), os._exit(1)))
window.session.changed.connect(lambda: (window.repaint(), os._exit(0)))
app.exec()
"""


class Cost(NamedTuple):
    """Processor time, and the most memory at any moment."""

    seconds: float
    megabytes: float


def cost_of(*arguments: object) -> Cost:
    """Of `python` with these arguments, on Linux or macOS.

    Linux counts a child's peak from its parent's, so large inputs are streamed or made in another process.
    """
    words = [str(each) for each in arguments]
    with tempfile.TemporaryFile("w+") as said:
        process = subprocess.Popen([sys.executable, *words], stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            said.seek(0)
            raise click.ClickException(f"python {' '.join(words)} failed:\n{said.read()}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


def command_cost(*arguments: object) -> Cost:
    return cost_of("-m", "rmdesk", *arguments)


def opening_cost(project: object) -> Cost:
    """Of reading what is open."""
    return cost_of("-c", _OPEN.format("glance"), project)


def history_cost(project: object) -> Cost:
    """Of reading the finished orders too, as the window does after its first page."""
    return cost_of("-c", _OPEN.format("snapshot"), project)


def window_cost(project: object) -> Cost:
    """Of starting the window, until it has painted the project's first page."""
    return cost_of("-c", _WINDOW, project)


def collected(title: str, steps: Iterable[tuple[str, Cost]]) -> dict[str, Cost]:
    """Tells of each step as it ends, since the whole takes minutes."""
    costs = {}
    for name, cost in steps:
        click.echo(f"{title}, {name}: {cost.seconds:.1f} s, {cost.megabytes:,.0f} MB", err=True)
        costs[name] = cost
    return costs


def print_growth(sizes: dict[str, dict[str, Cost]]) -> None:
    """A row for each step. The ratios are of the last size to the first."""
    every = list(sizes.values())
    first, last = every[0], every[-1]
    rows = []
    for step in first:
        costs = (f"{each[step].seconds:,.1f} s, {each[step].megabytes:,.0f} MB" for each in every)
        ratios = (f"{large / small:.1f}" for small, large in zip(first[step], last[step], strict=True))
        rows.append([step, *costs, *ratios])
    print_table(["step", *sizes, "times the time", "times the memory"], rows)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """In Markdown, for the docs, and with the machine that it was measured on."""
    table = Table(*headers, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console(width=160).print(table)
    click.echo(f"{os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}")
