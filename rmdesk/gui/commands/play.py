"""Play, pause and step through the orders that wait for an answer."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from rmdesk.domain.words import counted
from rmdesk.gui.commands.command import Command
from rmdesk.gui.session import Session
from rmdesk.gui.worker import Job, Worker

_PLAYING = "Answering orders"


def is_playing(session: Session) -> bool:
    return any(job.title == _PLAYING and not job.cancelled.is_set() for job in session.jobs)


def stop_playing(session: Session) -> None:
    """Pauses the play. For work whose result would not stay true for long while orders are being answered."""
    if is_playing(session):
        session.cancel()


def _can_play(session: Session) -> bool:
    return bool(session.figures and session.figures.waiting) and not is_playing(session)


def _play(session: Session, window: QWidget) -> None:
    before = len(session.figures.snapshot.decisions) if session.figures else 0
    total = session.figures.waiting if session.figures else 0

    def work(worker: Worker) -> int:
        def report(_: object) -> None:
            done = len(worker.project.snapshot().decisions) - before
            worker.report(done, max(done, total))

        worker.project.decide(should_stop=worker.should_stop, on_progress=report)
        return len(worker.project.snapshot().decisions) - before

    def then(answered: int) -> None:
        session.noted.emit(f"Answered {counted(answered, 'order')}.")

    session.submit(Job(_PLAYING, work, then, cancellable=True, gives_way=True, plans=True))


def _step(session: Session, window: QWidget) -> None:
    def work(worker: Worker) -> None:
        worker.project.decide(limit=1, should_stop=worker.should_stop)

    session.submit(Job("Answering the next order", work, cancellable=True, plans=True))


PLAY = Command("&Play", _play, "play", "F5", "Answer all waiting orders, day by day", _can_play)
PAUSE = Command(
    "P&ause",
    lambda session, _: session.cancel(),
    "pause",
    "F6",
    "Stop, and keep the answers so far",
    is_playing,
)
STEP = Command("&Step", _step, "skip-next", "F7", "Answer the next waiting order", _can_play)
FOLLOW = Command(
    "&Follow the latest answer",
    lambda session, _: session.select(None),
    "arrow-collapse-down",
    "Esc",
    "Let go of the selected order, and show each new answer",
    lambda session: session.selected is not None,
    needs_history=False,
)
