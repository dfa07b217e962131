"""Work whose result may no longer be wanted by the time that it comes."""

from __future__ import annotations

from collections.abc import Callable
from threading import Event
from typing import TypeVar

from PySide6.QtCore import QObject
from shiboken6 import isValid

from rmdesk.app.project import Project
from rmdesk.domain.errors import UserError
from rmdesk.gui.commands.play import stop_playing
from rmdesk.gui.session import Session
from rmdesk.gui.worker import Job, Worker

Result = TypeVar("Result")
_MOST_REPORTS = 200


def submit_for(
    owner: QObject,
    session: Session,
    title: str,
    work: Callable[[Project], Result],
    then: Callable[[Result], object] = lambda _: None,
) -> None:
    """Submits a job for a part of a page. It is skipped if another project is open by its turn."""
    path = session.path

    def guarded(worker: Worker) -> list[Result]:
        return [work(worker.project)] if worker.has_project and worker.project.glance().path == path else []

    def ended(results: list[Result]) -> None:
        if results and isValid(owner) and session.path == path:
            then(results[0])

    session.submit(Job(title, guarded, ended))


class Previews:
    """Runs previews. Once dropped, those not begun are skipped, and the rest are never shown."""

    def __init__(self, session: Session, title: str) -> None:
        self._session, self._title, self._dropped = session, title, Event()
        stop_playing(session)

    def drop(self) -> None:
        self._dropped.set()
        self._dropped = Event()

    def ask(
        self,
        work: Callable[[Project], Result],
        then: Callable[[Result], object],
        refused: Callable[[UserError], object],
    ) -> None:
        self.ask_in_steps(lambda project, _: work(project), then, refused)

    def ask_in_steps(
        self,
        work: Callable[[Project, Callable[[int, int], None]], Result],
        then: Callable[[Result], object],
        refused: Callable[[UserError], object],
    ) -> None:
        self.ask_worker(lambda worker, on_step: work(worker.project, on_step), then, refused)

    def ask_worker(
        self,
        work: Callable[[Worker, Callable[[int, int], None]], Result],
        then: Callable[[Result], object],
        refused: Callable[[UserError], object],
    ) -> None:
        """The work tells how many steps are done of how many, and ends at the next one once it is dropped."""
        dropped = self._dropped

        def run(worker: Worker) -> Result | None:
            def on_step(done: int, total: int) -> None:
                if dropped.is_set():
                    raise UserError("It was stopped.")
                if done % (total // _MOST_REPORTS + 1) == 0:
                    worker.progressed.emit(done, total)

            return None if dropped.is_set() else work(worker, on_step)

        def ask(error: UserError) -> bool:
            if not dropped.is_set():
                refused(error)
            return True

        job = Job(
            self._title,
            run,
            lambda result: dropped.is_set() or then(result),
            ask,
            plans=True,
            dropped=dropped,
        )
        self._session.submit(job)
