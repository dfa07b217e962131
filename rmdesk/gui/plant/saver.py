"""Saves each valid change as one step, and keeps the rest as a draft in the project."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from rmdesk.app.plant_edits import DRAFT
from rmdesk.app.project import Project
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.delays import Delay
from rmdesk.domain.errors import UserError
from rmdesk.domain.words import counted, some
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.dialogs.questions import ask
from rmdesk.gui.plant.cell_editor import CellEditor
from rmdesk.gui.plant.draft import Draft, Note
from rmdesk.gui.plant.questions import ask_about_promises
from rmdesk.gui.plant.step import Step
from rmdesk.gui.plant.validation import validate
from rmdesk.gui.previews import submit_for
from rmdesk.gui.session import Leave, Session
from rmdesk.gui.worker import STOPPED, GivenUpError

_SAVING, _KEEPING = "Saving the plant", "Keeping the draft"
_PATIENCE_MILLISECONDS = 50
_MOST_NAMED = 5

Delays = tuple[Delay, ...]


@dataclass
class _Queue:
    """Steps that each build on the one before. The worker halts it by adding to `unsaved`."""

    steps: list[Step] = field(default_factory=list)
    unsaved: list[Note] = field(default_factory=list)


class Saver(QObject):
    """Saves the `draft`, when told to `save` after an edit. `trouble` says why the file lacks the drafts."""

    changed = Signal()

    def __init__(self, session: Session, page: QWidget) -> None:
        super().__init__(page)
        self.session, self.page = session, page
        self._path, self.draft = self.snapshot.path, Draft(self.snapshot.plant, lambda: self.snapshot.today)
        self._queue, self._is_asking = _Queue(), False
        self._kept: list[Note] | None = []
        self.trouble = ""
        session.guard = self._detains
        validate(self.draft)
        self.submit("Opening the plant", lambda project: project.remembered(DRAFT), self._restore)

    @property
    def snapshot(self) -> Snapshot:
        return self.session.snapshot

    def save(self, agreed: Delays = ()) -> None:
        """`agreed` are the broken promises that the planner has accepted."""
        if self.session.path != self._path:
            return
        self.draft.tidy()
        trial = validate(self.draft)
        step = Step(trial) if trial.taken and not self._is_asking else None
        notes = self.draft.notes()
        if step:
            self._queue.steps.append(step)
            work = partial(_apply, step, self._queue, agreed, notes)
            self.submit(_SAVING, work, partial(self._answered, step, self._queue))
        elif notes != self._kept:
            self.submit(_KEEPING, partial(_keep, self._queue, notes), self._note_keeping)
        self._kept = notes
        self.changed.emit()

    @property
    def can_try_again(self) -> bool:
        return bool(self.trouble) or any(row.refusal for row in self.draft.unsaved())

    def try_again(self) -> None:
        """Offers what the project did not take once more, as it stands."""
        for row in self.draft.unsaved():
            row.refusal = ""
        self._kept = None
        self.save()

    def follow(self) -> None:
        """Takes up changes that were made elsewhere, once its own are through."""
        if not self._queue.steps and not self._is_asking and self.snapshot.plant != self.draft.plant:
            self.draft.follow(self.snapshot.plant)
            # A draft that saved itself after an undo would be a change nobody made, and would end Redo.
            for row in validate(self.draft).taken if self.snapshot.redo_text else ():
                row.refusal = "it fits only since the undo. Type it again to save it"
            self.save()

    def submit(
        self, title: str, work: Callable[[Project], Any], then: Callable[[Any], object] = lambda _: None
    ) -> None:
        if self.session.path == self._path:
            submit_for(self, self.session, title, work, then)

    def tell(self, text: str, notes: Sequence[str] = ()) -> None:
        tell(self.page, text, notes)

    def _detains(self, leave: Leave) -> bool:
        """Waits for the saves under way. Drafts that the file lacks get another try, and then a question."""

        def give_up() -> None:
            self.trouble = ""
            leave()

        def tried(error: UserError | None) -> None:
            self._note_keeping(error)
            if error is None or not self.draft.unsaved():
                leave()
                return
            ask(
                self.page.window(),
                f"{counted(len(self.draft.unsaved()), 'row')} of the plant could not be saved.",
                [self.trouble],
                ("Close anyway", "Give up what is typed in them. What is saved stays.", give_up),
                ("Stay", "Keep the project open, to try again.", lambda: None),
            )

        is_saving = any(job.title in (_SAVING, _KEEPING) for job in self.session.jobs)
        if is_at_stake := is_saving or bool(self.trouble and self.draft.unsaved()):
            self.submit("Saving what is typed", partial(_keep, self._queue, self.draft.notes()), tried)
        return is_at_stake

    def _note_keeping(self, error: UserError | None) -> None:
        self.trouble = str(error or "")
        if error:
            self._kept = None
        self.changed.emit()

    def _restore(self, notes: list[Note] | None) -> None:
        if notes:
            self.draft.restore(notes)
            self._kept = None
            self.save()

    def _answered(self, step: Step, queue: _Queue, obstacle: Delays | Exception | None) -> None:
        if queue is not self._queue:
            return
        if obstacle is None:
            queue.steps.remove(step)
            self.trouble = ""
            self.session.noted.emit(step.action.what)
            self.follow()
            return
        for each in reversed(queue.steps):
            each.roll_back()
        self._queue, self._kept = _Queue(), None
        if isinstance(obstacle, Exception):
            self._hold(step, str(obstacle))
            self.session.failed.emit(obstacle)
        elif obstacle:
            self._is_asking = True
            self.save()
            self._ask(step, obstacle)
        else:
            self._go_on()

    def _ask(self, step: Step, broken: Delays) -> None:
        def take_back() -> None:
            self.draft.discard(step.rows)
            self._go_on()

        # The question waits for a cell that is being typed in, of which half would be saved otherwise.
        if isinstance(QApplication.focusWidget(), CellEditor):
            QTimer.singleShot(_PATIENCE_MILLISECONDS, self, partial(self._ask, step, broken))
            return
        orders = some((delay.key for delay in broken), _MOST_NAMED)
        keep = partial(self._hold, step, f"it would break the promise of order {orders}")
        ask_about_promises(self.page, step.action.what, broken, partial(self._go_on, broken), take_back, keep)

    def _hold(self, step: Step, cause: str) -> None:
        for row in step.rows:
            if row.is_blank:
                row.revert()
            elif row.is_draft:
                row.refusal = cause
        self._go_on()

    def _go_on(self, agreed: Delays = ()) -> None:
        self._is_asking = False
        self.draft.follow(self.snapshot.plant)
        self.save(agreed)


def _apply(
    step: Step, queue: _Queue, agreed: Delays, notes: list[Note], project: Project
) -> Delays | Exception | None:
    """What kept the step from being saved, if anything. No delays: it was made for another plant."""
    obstacle: Delays | Exception | None = ()
    try:
        if not queue.unsaved and project.snapshot().plant == step.base:
            proposal = project.propose(step.action)
            obstacle = proposal.impact.broken
            if set(obstacle) <= set(agreed):
                project.apply(proposal)
                obstacle = None
    except GivenUpError:
        obstacle = UserError(STOPPED)
    except Exception as error:
        obstacle = error
    if obstacle is not None:
        queue.unsaved += step.notes
    # The window may be gone before it hears of an obstacle, so the draft is kept from here.
    _keep(queue, notes, project)
    return obstacle


def _keep(queue: _Queue, notes: list[Note], project: Project) -> UserError | None:
    """The page shows the error: a message for each cell would stop the typing."""
    try:
        project.remember(DRAFT, queue.unsaved + notes)
    except UserError as error:
        return error
    return None
