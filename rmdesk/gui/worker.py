"""The one thread that holds the project, solves, and touches its file."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from threading import Event
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from rmdesk.app.bug_log import record
from rmdesk.app.figures.overview import Detail, Figures, figures_of
from rmdesk.app.project import Project
from rmdesk.domain.errors import UserError
from rmdesk.domain.long_work import LongWork, pause, watched_by
from rmdesk.domain.plant import Plant
from rmdesk.gui.responsiveness import RightOfWay
from rmdesk.simulation.fitting import fit_key

_PATIENCE_SECONDS = 0.15
_SEEN_THROUGH = LongWork.ANSWERING, LongWork.READING, LongWork.IMPORTING, LongWork.WRITING
"""Closing the window waits for these, since they are part of saving something."""
STOPPED = "It was stopped before it was done."


@dataclass(eq=False)
class Job:
    """Work for the worker.

    `work` runs on the worker and must touch no widget. `then` gets its result on the window's thread.

    `ask` gets a user's mistake first, and returns whether it has dealt with it.
    The work of a `cancellable` job asks `Worker.should_stop` now and then. If it also `gives_way`,
    it is told to stop whenever another job waits, and is run again after that one.
    A job that `plans` needs what long work brings, such as a congested shop's curves, so that does not give
    way to it. Once a job is `dropped` its search or its import ends. Other long work goes on, since the
    next job needs it. Any job can be cancelled in long work. Unless it is `cancellable`, it then fails.
    """

    title: str
    work: Callable[[Worker], Any]
    then: Callable[[Any], object] = lambda _: None
    ask: Callable[[UserError], bool] = lambda _: False
    cancellable: bool = False
    gives_way: bool = False
    plans: bool = False
    cancelled: Event = field(default_factory=Event)
    dropped: Event = field(default_factory=Event)


class Ending(NamedTuple):
    job: Job
    result: object = None
    error: Exception | None = None
    stopped: bool = False
    has_result: bool = True


class GivenUpError(Exception):
    """Ends a job in the middle of long work, which may take minutes."""


class Worker(QObject):
    """The project's thread. The window may `submit`, `go_on` and `finish`. The rest is for a job's work."""

    published = Signal(object, str)
    """The figures, and the key of the curves that their plant needs, if any."""
    worked = Signal(object, int, int)
    progressed = Signal(int, int)
    ended = Signal(object)
    warned = Signal(object)
    """A UserError that stopped nothing, as when no backup could be made."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.wanted: Detail[Any] | None = None
        """What the page on show needs beside the figures. The window sets it."""
        self._pause = RightOfWay(self).give
        self._thread = ThreadPoolExecutor(1, "project", partial(pause.set, self._pause))
        self._project: Project | None = None
        self._figures: Figures | None = None
        self._running: Job | None = None
        self._waiting: deque[Job] = deque()
        self._keyed: tuple[Plant | None, str] = None, ""
        self._stopped = self._finishing = False
        self._warnings_told = 0
        self._drawn = Event()

    def submit(self, job: Job) -> None:
        self._waiting.append(job)
        self._thread.submit(self._run, job)

    def go_on(self) -> None:
        """What was reported has been drawn."""
        self._drawn.set()

    def finish(self) -> None:
        """Waits for the jobs, closes the project and ends the thread."""
        self._finishing = True
        self._thread.submit(self.adopt, None)
        self._thread.shutdown()

    @property
    def has_project(self) -> bool:
        return self._project is not None

    @property
    def project(self) -> Project:
        if self._project is None:
            raise UserError("Open a project first.")
        return self._project

    def adopt(self, project: Project | None) -> None:
        """Closes the project that it held, and holds this one."""
        before, self._project = self._project, project
        if before:
            before.close()
        if project:
            project.watch_work(self.report_work)
            self._warnings_told = len(project.warnings)

    @property
    def fit_key(self) -> str:
        """Empty for a plant that needs no curves."""
        plant = self._project.plant if self._project else None
        if plant is not self._keyed[0]:
            self._keyed = (
                plant,
                fit_key(plant) if plant and plant.settings.abilities.queues and plant.routings else "",
            )
        return self._keyed[1]

    def should_stop(self) -> bool:
        job = self._running
        assert job
        self._pause()
        self._stopped = job.cancelled.is_set() or (job.gives_way and (self._finishing or bool(self._waiting)))
        return self._stopped

    @property
    def has_stopped(self) -> bool:
        """Whether the job was told to stop when it last asked."""
        return self._stopped

    def add_detail(self) -> None:
        if self._figures and (wanted := self.wanted) and not self._finishing:
            self._figures.detail(wanted)

    def report(self, done: int, total: int) -> None:
        """Shows how far a long job is, and the project as it now stands.

        It waits for the drawing, which takes twice as long if the two threads share the interpreter.
        """
        self._publish()
        self._drawn.clear()
        self.progressed.emit(done, total)
        self._drawn.wait(_PATIENCE_SECONDS)

    def report_work(self, work: LongWork, done: int, total: int) -> None:
        job = self._running
        assert job
        self._pause()
        is_in_the_way = job.gives_way and not all(each.plans for each in self._waiting.copy())
        is_unwanted = job.dropped.is_set() and work in (LongWork.SEARCHING, LongWork.IMPORTING)
        # The figures of a job that has saved may wait for the compiler.
        is_cancelled = job.cancelled.is_set() and (job.cancellable or work is not LongWork.COMPILING)
        is_too_late = self._finishing and (job.gives_way or work not in _SEEN_THROUGH)
        if done < total and (is_too_late or is_unwanted or is_cancelled or is_in_the_way):
            raise GivenUpError
        self.worked.emit(work, done, total)

    def _run(self, job: Job) -> None:
        self._running, self._stopped = self._waiting.popleft(), False
        try:
            try:
                with watched_by(self.report_work):
                    result = job.work(self)
            finally:
                self._warn()
                self._publish()
        except GivenUpError:
            if job.cancelled.is_set() and not job.cancellable:
                self.ended.emit(Ending(job, error=UserError(STOPPED)))
            else:
                self.ended.emit(Ending(job, stopped=True, has_result=False))
        except Exception as error:
            if self._finishing and not isinstance(error, UserError):
                # No window is left that could report it.
                record(error)
            damage = self._project.damage_behind(error) if self._project else None
            self.ended.emit(Ending(job, error=damage or error))
        else:
            self.ended.emit(Ending(job, result, stopped=self._stopped))

    def _warn(self) -> None:
        for warning in self._project.warnings[self._warnings_told :] if self._project else ():
            self._warnings_told += 1
            self.warned.emit(UserError(warning))

    def _publish(self) -> None:
        snapshot = self._project.glance() if self._project else None
        if snapshot is not (self._figures.snapshot if self._figures else None):
            figures = figures_of(snapshot, self._figures) if snapshot else None
            if figures and (corrections := self.project.corrections()):
                figures = replace(figures, corrections=corrections)
            if figures and (exports := self.project.exports()):
                figures = replace(figures, exports=exports)
            if figures and figures.late:
                # The window's own thread asks why they are late, and must not wait for a compiler.
                self.project.warm_up()
            self._figures = figures
            # Should it fail, the page asks again by a job of its own, which reports that.
            with suppress(Exception):
                self.add_detail()
            self.published.emit(self._figures, self.fit_key)
