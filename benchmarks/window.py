"""How long the window of a large project takes to open, and how long anything blocks it.

    python benchmarks/window.py --case fixed

A heartbeat timer runs on the window's thread, and the longest gap between its beats is what a planner
would feel. The exit status is 1 if opening takes over 3 s, or a gap is over 100 ms.

\b
fixed, scheduled  such a shop with 100,000 answered orders, and 10,000 that wait
fab               a fixed shop with 1,600 open lots, of 583 and 343 steps
schedule          a scheduled shop with 2,800 open lots, and 14,000 steps
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from time import perf_counter, process_time, thread_time

import click
from measuring import print_table
from PySide6.QtCore import QEventLoop, QSortFilterProxyModel, Qt, QTimer
from PySide6.QtWidgets import QApplication, QPushButton

from rmdesk.app.actions import Cancel
from rmdesk.gui.commands.play import PAUSE, PLAY
from rmdesk.gui.commands.projects import open_project
from rmdesk.gui.launch import open_window
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.pages.orders import FILTERS
from rmdesk.gui.plant.sections import SECTIONS
from rmdesk.gui.responsiveness import stay_responsive
from rmdesk.gui.widgets.rows_model import RowsModel
from rmdesk.gui.worker import Job, Worker

MOST_OPENING_SECONDS, MOST_GAP_SECONDS = 3.0, 0.1
SCROLL_STOPS = 20
CASES = "fixed", "scheduled", "fab", "schedule"

Step = Callable[[], object]


class Heartbeat:
    """Keeps the longest gap by the clock, and by the processor time of the window's thread."""

    def __init__(self) -> None:
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._beat)
        self._timer.start()
        self.restart()

    def restart(self) -> None:
        self.gap = self.busy = 0.0
        self._last = perf_counter(), thread_time()

    def _beat(self) -> None:
        now = perf_counter(), thread_time()
        self.gap, self.busy = max(self.gap, now[0] - self._last[0]), max(self.busy, now[1] - self._last[1])
        self._last = now


def run_until(done: Callable[[], bool]) -> None:
    """A real event loop, which lets the worker run, for at least as long as a repaint needs to begin."""
    loop, poll = QEventLoop(), QTimer(interval=20)
    poll.timeout.connect(lambda: done() and loop.quit())
    poll.start()
    loop.exec()


class Bench:
    def __init__(self, path: Path) -> None:
        self.window, self.heart = open_window(), Heartbeat()
        self.window.showNormal()
        self.window.resize(1920, 1080)
        self.session = self.window.session
        run_until(self.window.isVisible)
        start, used = perf_counter(), process_time()
        open_project(self.session, path)
        run_until(lambda: self.session.figures is not None)
        self.workspace = self.window.centralWidget()
        self.session.page_wanted.emit("Orders")
        self.orders = self.workspace.page
        run_until(lambda: bool(self.orders.table.listed.rows))
        self.window.repaint()
        self.opening, self.opening_cpu = perf_counter() - start, process_time() - used
        self.heart.restart()
        run_until(lambda: not self.session.lacks_history and not self.orders.table.listed.is_arranging)
        self.reading = self.heart.gap, self.heart.busy, perf_counter() - start
        self.heart.restart()
        run_until(lambda: not (self.session.jobs or self.session.is_catching_up))
        self.catching_up = self.heart.gap, self.heart.busy, 0.0

    def follow_a_change(self, title: str) -> tuple[float, float, float]:
        """The wait is from the saving of a cancelled order until this page shows it."""
        session, saved = self.session, list[float]()
        key = next(reversed(session.snapshot.book))

        def cancel(worker: Worker) -> None:
            proposal = worker.project.propose(Cancel(key))
            saved.append(perf_counter())
            worker.project.apply(proposal)

        session.page_wanted.emit(title)
        run_until(lambda: not session.jobs)
        self.heart.restart()
        session.submit(job := Job("Cancelling", cancel))
        run_until(lambda: job not in session.jobs)
        self.window.repaint()
        return self.heart.gap, self.heart.busy, perf_counter() - saved[0]

    def measure(self, steps: Iterable[Step]) -> tuple[float, float, float]:
        """The longest gap, the most processor time in one gap, and the longest wait for a result."""
        self.heart.restart()
        longest = 0.0
        for step in steps:
            start = perf_counter()
            step()
            run_until(lambda: not self.orders.table.listed.is_arranging)
            longest = max(longest, perf_counter() - start)
            run_until(lambda: True)
        return self.heart.gap, self.heart.busy, longest

    def actions(self) -> Iterator[tuple[str, Iterable[Step]]]:
        page = self.orders
        yield "return to Orders", [partial(self.session.page_wanted.emit, page.title)]
        table, sort = page.table, page.table.horizontalHeader().setSortIndicator
        sorts = [partial(sort, at, way) for at in range(len(table.listed.fields)) for way in Qt.SortOrder]
        yield "sort, each column both ways", [*sorts, partial(sort, -1, Qt.SortOrder.AscendingOrder)]
        yield (
            "filter, each verdict",
            [partial(page.filter.setCurrentText, name) for name in reversed(FILTERS)],
        )
        word = table.listed.rows[0].product
        typing = [partial(page.search.setText, word[:count]) for count in (1, 2, 3, len(word), 0)]
        yield "search, key by key", typing
        rows, bar = len(table.listed.rows), table.verticalScrollBar()
        stops = range(0, rows, rows // SCROLL_STOPS)
        yield "scroll", [partial(bar.setValue, at) for at in stops]
        yield "select an order", [partial(table.selectRow, at) for at in stops]
        for listed in reversed(PAGES):
            yield f"turn to {listed.title}", self._tour(listed.title)

    def _tour(self, title: str) -> Iterator[Step]:
        """A page, and then each of its views."""
        yield partial(self.session.page_wanted.emit, title)
        page = self.workspace.page
        if title == "Plant":
            yield from (partial(page.turn_to, section.title) for section in SECTIONS)
        else:
            yield from (
                each.click for each in page.findChildren(QPushButton) if each.property("kind") == "tab"
            )

    def all_actions(self) -> Iterator[tuple[str, tuple[float, float, float]]]:
        yield "read the finished orders", self.reading
        yield "work in the background", self.catching_up
        for name, steps in self.actions():
            yield name, self.measure(steps)
        for title in ("Plan", "Orders", "Today"):
            yield f"follow a change on {title}", self.follow_a_change(title)
        if self.session.figures.waiting:
            yield from self._while_solving()

    def _while_solving(self) -> Iterator[tuple[str, tuple[float, float, float]]]:
        # Results and Forecast may still be adding up, and the solver would wait for them.
        run_until(lambda: not self.session.jobs)
        answered = len(self.session.figures.snapshot.decisions)

        def has_answered() -> bool:
            return len(self.session.figures.snapshot.decisions) > answered

        self.session.select(None)
        self.heart.restart()
        start = perf_counter()
        PLAY.run(self.session, self.window)
        run_until(lambda: perf_counter() > start + 3 and (has_answered() or not self.session.jobs))
        yield "solving", (self.heart.gap, self.heart.busy, 0.0)
        for name, steps in self.actions():
            yield f"solving: {name}", self.measure(steps)
        if not PAUSE.enabled(self.session) or not has_answered():
            raise click.ClickException("The solver was not at work for the whole of the measurement.")
        self.session.cancel()
        run_until(lambda: not self.session.jobs)

    def proxy_sort(self) -> float:
        """The usual way in Qt, on the same rows. It blocks for as long as it takes."""
        listed = self.orders.table.listed
        model, proxy = RowsModel(listed.fields, self.window), QSortFilterProxyModel()
        model.set_rows(self.session.figures.snapshot.lines)
        proxy.setSourceModel(model)
        start = perf_counter()
        proxy.sort([field.title for field in listed.fields].index("Product"))
        proxy.rowCount()
        return perf_counter() - start


@click.command(help=__doc__)
@click.option("--case", type=click.Choice(CASES), default=CASES[0], show_default=True)
@click.option("--orders", default=100_000, show_default=True, help="How many answered orders it holds.")
@click.option("--project", type=click.Path(exists=True, path_type=Path), help="Use a copy of this project.")
@click.option(
    "--proxy/--no-proxy", default=False, help="Compare with a QSortFilterProxyModel, which is slow."
)
@click.option("--cpu", is_flag=True, help="Judge by processor time, as on a machine that has other work.")
def main(case: str, orders: int, project: Path | None, proxy: bool, cpu: bool) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["RMDESK_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        path = Path(home) / "large.rmdesk"
        if project:
            shutil.copy(project, path)
        else:
            # In a process of its own, so that this one opens the project as a planner's would.
            maker = Path(__file__).with_name("busy_project.py")
            subprocess.run([sys.executable, maker, path, case, str(orders)], check=True)
        stay_responsive(QApplication([]))
        bench = Bench(path)
        try:
            count = len(bench.session.figures.lines)
            timings = {}
            for name, times in bench.all_actions():
                click.echo(f"{name}: {1000 * times[0]:,.0f} ms, {1000 * times[1]:,.0f} on the CPU", err=True)
                timings[name] = times
            naive = bench.proxy_sort() if proxy else 0.0
        finally:
            bench.window.close()
    rows = [
        [name, *(f"{1000 * each:,.0f}" if each else "" for each in times), f"{naive / times[0]:,.0f}" * proxy]
        for name, times in timings.items()
    ]
    if proxy:
        rows.append(
            ["sort in a QSortFilterProxyModel", f"{1000 * naive:,.0f}", "", f"{1000 * naive:,.0f}", "1"]
        )
    print_table(["action", "longest gap, ms", "of it on the CPU", "result after, ms", "proxy ÷ gap"], rows)
    gap, busy, _ = map(max, zip(*timings.values(), strict=True))
    print(f"Opening {count:,} orders took {bench.opening:.2f} s, {bench.opening_cpu:.2f} s of it on the CPU.")
    print(f"The longest gap was {1000 * gap:.0f} ms, and on the CPU {1000 * busy:.0f} ms.")
    opening, worst = (bench.opening_cpu, busy) if cpu else (bench.opening, gap)
    sys.exit(opening > MOST_OPENING_SECONDS or worst > MOST_GAP_SECONDS)


if __name__ == "__main__":
    main()
