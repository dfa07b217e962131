"""What every part of the window shares: the project as it stands, the selection, and the jobs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from rmdesk.app.figures.hold_risk import HoldRisk
from rmdesk.app.figures.overview import Detail, Figures
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.errors import UserError
from rmdesk.domain.long_work import LongWork
from rmdesk.domain.orders import LineKey
from rmdesk.gui import background
from rmdesk.gui.queues.chances import Chances, Prospect
from rmdesk.gui.worker import Ending, Job, Worker

_REDRAW_MILLISECONDS = 30
_REPRICE_MILLISECONDS = 1200
"""A plant is changed cell after cell, and the next cell should not have to wait for a solve."""

_Value = TypeVar("_Value")
Leave = Callable[[], object]
Guard = Callable[[Leave], bool]
"""Whether it holds up the leaving of the project. If so, it leaves later or not at all."""


class Session(QObject):
    """The window's shared state.

    Lives on the window's thread. After any job, `figures` is current, whatever the job changed.

    Once no other job waits, the project gets what it lacks in the background: a long history, a
    scheduled shop's compiled search, the `curves` of a congested shop, prices, and the orders' `chances`.
    """

    opened = Signal()
    """Another project is open, or none. `changed` follows."""
    changed = Signal()
    selection_changed = Signal()
    jobs_changed = Signal()
    progressed = Signal(int, int)
    work_progressed = Signal()
    """See `working`: the long work under way, how much of it is done, and of how much."""
    failed = Signal(object)
    noted = Signal(str)
    """A sentence for the status bar."""
    sought = Signal(str, object)
    """Turns to the page with this title, which is given a subject to `seek`."""
    page_wanted = Signal(str)
    """Turns the window to the page of this title."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.figures: Figures | None = None
        self.selected: LineKey | None = None
        self.jobs: list[Job] = []
        self.curves: background.Curves | None = None
        self.chances: Chances | None = None
        self.working: tuple[LongWork, int, int] | None = None
        self.guard: Guard | None = None
        self._closed, self._is_warm, self._fit_key = False, False, ""
        # Figures can come faster than they can be drawn, and only the newest matter.
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self.changed)
        self._reading = Job(LongWork.READING, background.read_history, gives_way=True)
        self._measuring = Job(LongWork.MEASURING, background.measure, self._take_curves, gives_way=True)
        self._warming = Job("Loading the scheduler", background.warm_up, self._note_warm, gives_way=True)
        self._checking = Job(
            "Checking the open quotes", background.check_holds, self._take_risk, gives_way=True
        )
        self._pricing = Job("Pricing hours and parts", background.price, gives_way=True)
        self._testing = Job(
            "Working out the chances", background.stress_test, self.take_chances, gives_way=True
        )
        self._detailing = Job("Preparing the page", Worker.add_detail, lambda _: self.changed.emit())
        self._due: set[Job] = set()
        self._long: Job | None = None
        self._lull = QTimer(self, singleShot=True, interval=_REPRICE_MILLISECONDS)
        self._lull.timeout.connect(self._catch_up)
        self._worker = Worker(self)
        self._worker.published.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._worker.progressed.connect(self._progress, Qt.ConnectionType.QueuedConnection)
        self._worker.worked.connect(self._show_work, Qt.ConnectionType.QueuedConnection)
        self._worker.warned.connect(self.failed, Qt.ConnectionType.QueuedConnection)
        self._worker.ended.connect(self._end, Qt.ConnectionType.QueuedConnection)

    @property
    def path(self) -> Path | None:
        return self.figures.snapshot.path if self.figures else None

    @property
    def snapshot(self) -> Snapshot:
        """The project as it stands, for callers that exist only while one is open."""
        assert self.figures
        return self.figures.snapshot

    @property
    def lacks_history(self) -> bool:
        """Whether a project is open whose finished orders are not read yet."""
        return self.figures is not None and not self.figures.snapshot.is_whole

    @property
    def can_cancel(self) -> bool:
        return any((job.cancellable or job is self._long) and not job.cancelled.is_set() for job in self.jobs)

    @property
    def is_repricing(self) -> bool:
        """Whether new prices are being worked out, or soon will be."""
        return self._pricing in (*self._due, *self.jobs)

    @property
    def is_catching_up(self) -> bool:
        return any(job in (*self._due, *self.jobs) for job in self._background_jobs)

    @property
    def curves_are_old(self) -> bool:
        return self.curves is not None and self.curves.fit_key != self._fit_key

    @property
    def at_risk(self) -> list[Prospect]:
        if not (self.chances and self.figures):
            return []
        return [each for each in self.chances.worst_first(self.figures.snapshot) if each.is_at_risk]

    def prospect(self, key: LineKey) -> Prospect | None:
        return self.chances.of(key, self.figures.snapshot) if self.chances and self.figures else None

    def detail(self, wanted: Detail[_Value]) -> _Value | None:
        """Of a large plan it is None until `changed`. The worker then renews it, until the page is left."""
        figures = self.figures
        assert figures
        if not figures.is_large:
            return figures.detail(wanted)
        self._worker.wanted = wanted
        if wanted not in figures.details and self._detailing not in self.jobs:
            self.submit(self._detailing)
        return figures.details.get(wanted)

    def forget_detail(self) -> None:
        self._worker.wanted = None

    def take_chances(self, chances: Chances | None) -> None:
        """A plant whose times count as certain keeps none, since nothing would renew them."""
        now = self.figures.snapshot if self.figures else None
        if chances and chances.basis is now and chances.basis.plant.has_chances:
            self.chances = chances
            self._due.discard(self._testing)
            self.changed.emit()

    def submit(self, job: Job) -> None:
        """Jobs run one at a time, in the order in which they were submitted."""
        if not self._closed:
            self.jobs.append(job)
            self._worker.submit(job)
            self.jobs_changed.emit()

    def cancel(self) -> None:
        """Stops the jobs that can be stopped. What they have finished stays."""
        for job in self.jobs:
            if job.cancellable:
                job.cancelled.set()
        self.jobs_changed.emit()

    def interrupt(self) -> None:
        """Cancels, and stops any other job that has turned out to be long."""
        if self._long:
            self._long.cancelled.set()
        self.cancel()

    def select(self, key: LineKey | None) -> None:
        if key != self.selected:
            self.selected = key
            self.selection_changed.emit()

    def detains(self, leave: Leave) -> bool:
        """Comes before the project is left. A cell that is being typed in is saved as it loses the focus."""
        if typing := QApplication.focusWidget():
            typing.clearFocus()
        self.cancel()
        return not self._closed and self.guard is not None and self.guard(leave)

    def close(self) -> None:
        """Returns once the step under way is saved and the project's file is free."""
        if not self._closed:
            self.cancel()
            self._closed = True
            self._worker.finish()

    @property
    def _background_jobs(self) -> tuple[Job, ...]:
        return self._reading, self._warming, self._measuring, self._pricing, self._checking, self._testing

    def _take_curves(self, curves: background.Curves | None) -> None:
        self.curves = curves
        self.changed.emit()

    def _take_risk(self, risk: HoldRisk | None) -> None:
        if risk and self.figures:
            self.figures = replace(self.figures, hold_risk=risk)
            self.changed.emit()

    def _note_warm(self, _: None) -> None:
        self._is_warm = True

    def _show_work(self, work: LongWork, done: int, total: int) -> None:
        self.working = (work, done, total) if done < total else None
        if self.jobs and self.jobs[0] not in self._background_jobs and work is not LongWork.COMPILING:
            self._long = self.jobs[0]
        self.work_progressed.emit()

    def _receive(self, figures: Figures | None, fit_key: str) -> None:
        has_shares = figures and any(held.is_by_chance for held in figures.snapshot.book.values())
        if figures and has_shares and self.figures and figures.snapshot.path == self.path:
            figures = replace(figures, hold_risk=self.figures.hold_risk)
        before, self.figures, self._fit_key = self.path, figures, fit_key
        if self.path != before or not fit_key:
            self.curves = None
        now = figures.snapshot if figures else None
        if self.path != before or not (now and now.plant.has_chances):
            self.chances = None
        lacks = (
            now and not now.is_whole,
            now and now.plant.settings.abilities.clock_times and now.plant.routings and not self._is_warm,
            fit_key and (self.curves is None or self.curves_are_old),
            now and now.prices is None and now.plant.routings,
            has_shares,
            now and now.plant.has_chances and now.book,
        )
        self._due = {job for job, is_due in zip(self._background_jobs, lacks, strict=True) if is_due}
        self._lull.stop()
        if self.path != before:
            self.selected = self.guard = None
            self.opened.emit()
            self.changed.emit()
            return
        if self._due:
            self._lull.start()
        if not self._redraw.isActive():
            self._redraw.start()

    def _progress(self, done: int, total: int) -> None:
        self._redraw_now()
        self.progressed.emit(done, total)
        # A timer runs after the painting that has just been asked for.
        QTimer.singleShot(1, self, self._worker.go_on)

    def _redraw_now(self) -> None:
        if self._redraw.isActive():
            self._redraw.stop()
            self.changed.emit()

    def _catch_up(self) -> None:
        """A background job that fails is tried again only after the project's next change."""
        if not self._due or self._closed or self.jobs or self._lull.isActive():
            return
        if QApplication.activeModalWidget():
            # It may be asking about a proposal, which new prices would make stale.
            self._lull.start()
        else:
            job = next(job for job in self._background_jobs if job in self._due)
            self._due.remove(job)
            self.submit(job)

    def _end(self, ending: Ending) -> None:
        job, result, error, stopped, has_result = ending
        self.jobs.remove(job)
        self.working = self._long = None
        if self._closed:
            return
        if stopped and job in self._background_jobs:
            # More jobs tend to follow the one that it gave way to, such as the next Step.
            self._due.add(job)
            self._lull.start()
            self.jobs_changed.emit()
            return
        if stopped and not (job.cancelled.is_set() or job.dropped.is_set()):
            self.submit(job)
            return
        self._redraw_now()
        self.jobs_changed.emit()
        if error is None:
            if has_result:
                job.then(result)
        elif not (isinstance(error, UserError) and job.ask(error)):
            if job in self._background_jobs:
                # Those that follow build on it, and would fail in the same way.
                self._due.clear()
            self.failed.emit(error)
        self._catch_up()
