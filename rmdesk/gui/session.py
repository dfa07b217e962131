"""What every part of the window shares: the project as it stands, the selection, and the jobs."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from rmdesk.app.figures import Figures
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey
from rmdesk.gui.worker import Ending, Job, Worker

_REDRAW_MILLISECONDS = 30
_REPRICE_MILLISECONDS = 1200
"""A plant is changed cell after cell, and the next cell should not have to wait for a solve."""


class Session(QObject):
    """Lives on the window's thread. After any job, `figures` is current, whatever the job changed.

    A project that has no prices gets them in the background, once no other job waits.
    """

    opened = Signal()
    """Another project is open, or none. `changed` follows."""
    changed = Signal()
    selection_changed = Signal()
    jobs_changed = Signal()
    progressed = Signal(int, int)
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
        self._closed = False
        # Figures can come faster than they can be drawn, and only the newest matter.
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self.changed)
        self._unpriced = False
        self._pricing: Job | None = None
        self._lull = QTimer(self, singleShot=True, interval=_REPRICE_MILLISECONDS)
        self._lull.timeout.connect(self._reprice)
        self._worker = Worker(self)
        self._worker.published.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._worker.progressed.connect(self._progress, Qt.ConnectionType.QueuedConnection)
        self._worker.ended.connect(self._end, Qt.ConnectionType.QueuedConnection)

    @property
    def path(self) -> Path | None:
        return self.figures.snapshot.path if self.figures else None

    @property
    def can_cancel(self) -> bool:
        return any(job.cancellable and not job.cancelled.is_set() for job in self.jobs)

    @property
    def is_repricing(self) -> bool:
        """Whether new prices are being worked out, or soon will be."""
        return self._unpriced or self._pricing in self.jobs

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

    def select(self, key: LineKey | None) -> None:
        if key != self.selected:
            self.selected = key
            self.selection_changed.emit()

    def close(self) -> None:
        """Returns once the step under way is saved and the project's file is free."""
        if not self._closed:
            self.cancel()
            self._closed = True
            self._worker.finish()

    def _receive(self, figures: Figures | None) -> None:
        before, self.figures = self.path, figures
        self._unpriced = bool(figures and figures.snapshot.prices is None and figures.snapshot.plant.routings)
        self._lull.stop()
        if self.path != before:
            self.selected = None
            self.opened.emit()
            self.changed.emit()
            return
        if self._unpriced:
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

    def _reprice(self) -> None:
        """A pricing that fails is tried again only after the project's next change."""
        if not self._unpriced or self._closed or self.jobs or self._lull.isActive():
            return
        if QApplication.activeModalWidget():
            # It may be asking about a proposal, which new prices would make stale.
            self._lull.start()
        else:
            self._unpriced = False
            self._pricing = Job("Pricing hours and parts", _price, gives_way=True)
            self.submit(self._pricing)

    def _end(self, ending: Ending) -> None:
        job, result, error, stopped = ending
        self.jobs.remove(job)
        if self._closed:
            return
        if stopped and not job.cancelled.is_set():
            self.submit(job)
            return
        self._redraw_now()
        self.jobs_changed.emit()
        if error is None:
            job.then(result)
        elif not (isinstance(error, UserError) and job.ask(error)):
            self.failed.emit(error)
        self._reprice()


def _price(worker: Worker) -> None:
    if not worker.should_stop() and worker.has_project:
        worker.project.reprice()
