"""A project's file and its snapshot, kept in step at the cost of only what changes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from rmdesk.app.fits import Fits
from rmdesk.app.importing.renumbered_lines import RenumberedLines
from rmdesk.app.snapshot import Change, Snapshot
from rmdesk.domain.commitments import Commitment
from rmdesk.domain.long_work import LongWork, OnWork, unwatched
from rmdesk.domain.one_offs import with_new_products
from rmdesk.domain.orders import LineKey
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.domain.totals import Totals, add_up_alike
from rmdesk.planning import Desk
from rmdesk.simulation.congestion import Simulated
from rmdesk.storage.bulk import without_collecting
from rmdesk.storage.edits import Edit
from rmdesk.storage.log import Entry
from rmdesk.storage.project_file import History, ProjectFile


class ProjectStore:
    def __init__(self, file: ProjectFile) -> None:
        self.file = file
        self.on_work: OnWork = unwatched
        self.fits = Fits(file, self._tell)
        self._desk = self._new_desk()
        self._snapshot: Snapshot | None = None
        self._glance: Snapshot | None = None
        self._puts_history_off = file.has_long_history

    def catch_up(self) -> None:
        """Brings a reader up to the file. Call it between answers, since one answer must see one moment."""
        if self.file.reload():
            self._desk = self._new_desk()
            self._snapshot = self._glance = None
            self._puts_history_off = self.file.has_long_history

    @property
    def desk(self) -> Desk:
        self._desk = self.desk_for(self.file.plant)
        return self._desk

    def desk_for(self, plant: Plant) -> Desk:
        return self._desk.on(plant)

    def _new_desk(self) -> Desk:
        file = self.file
        simulator = partial(Simulated, fit=self.fits.curves)
        return Desk(file.plant, file.policy, file.seed, simulator=simulator, on_work=self._tell)

    def _tell(self, work: LongWork, done: int, total: int) -> None:
        self.on_work(work, done, total)

    def snapshot(self) -> Snapshot:
        if self._snapshot is None:
            on_work = self._tell if self._puts_history_off else unwatched
            self._follow(self._blank(), partial(self.file.history, on_work))
            self._glance, self._puts_history_off = None, False
        assert self._snapshot
        return self._snapshot

    @without_collecting()
    def glance(self) -> Snapshot:
        if self._glance is None and self._puts_history_off and self.file.totals():
            blank = replace(self._blank(), is_whole=False)
            self._glance = blank.after(self._change(blank, self.file.current()))
        return self._glance or self.snapshot()

    def _blank(self) -> Snapshot:
        file = self.file
        return Snapshot(path=file.path, plant=file.plant, policy=file.policy, today=file.state.today)

    def write(self, entry: Entry | None, edit: Edit) -> Change:
        """The one way to change a project. With no entry, the edit joins the latest undo step."""
        renumbered = RenumberedLines(self.snapshot(), edit.renumbered)
        before = renumbered.snapshot()
        if edit.renumbered:
            marks = renumbered.marks(self.file.marks()) | dict(edit.marks) | renumbered.marks(edit.marks)
            edit = replace(edit, marks=marks)
        lines = {line.key: line for line in edit.lines}
        # A line that is ready is in no book, so no step has told its commitment of a change.
        commitments = {
            key: replace(taken, line=line)
            for key, line in lines.items()
            if (taken := before.commitments.get(key))
        } | dict(edit.commitments)
        plant = edit.plant or before.plant
        won = (taken.line for taken in commitments.values() if taken and taken.line.earns)
        if (grown := with_new_products(plant, won, before.quotations)) is not plant:
            edit = replace(edit, plant=grown)
        edit = replace(edit, totals=_totals(before, grown, commitments))

        def save() -> History:
            self.file.write(entry, edit)
            if edit.renames:
                return self.file.last_touched()
            decisions = {decision.key: decision for decision, _ in edit.decisions}
            return History(lines, decisions, commitments, edit.skipped)

        return self._follow(before, save)

    def undo(self) -> Change:
        return self._swap(self.file.undo)

    def redo(self) -> Change:
        return self._swap(self.file.redo)

    def _swap(self, act: Callable[[], History]) -> Change:
        change = self._follow(before := self.snapshot(), act)
        # A line that gets another number keeps its turn among the others, which only the file knows.
        if None in change.lines.values() and not all(key in before.by_key for key in change.lines):
            self._snapshot = None
        return change

    def show(self, prices: Prices | None) -> None:
        """Puts prices that are not saved into the snapshot."""
        self._snapshot = replace(self.snapshot(), prices=prices)

    @without_collecting()
    def _follow(self, before: Snapshot, act: Callable[[], History]) -> Change:
        # Should a write be cut short, the file alone knows what stands.
        self._snapshot = None
        change = self._change(before, act())
        self._snapshot = before.after(change)
        return change

    def _change(self, before: Snapshot, touched: History) -> Change:
        file = self.file
        undo_text, redo_text = file.step_texts()
        return Change(
            lines=touched.lines,
            decisions=touched.decisions,
            commitments=touched.commitments,
            plant=file.plant,
            today=file.state.today,
            prices=file.state.prices,
            purchases=self.desk.purchases(file.state) if file.plant.routings else (),
            skipped=before.skipped if touched.skipped is None else touched.skipped,
            book=file.state.book,
            drawn=file.state.drawn,
            perishables=file.state.perishables,
            experience=file.state.experience,
            totals=file.totals() or _totals(before, file.plant, touched.commitments),
            notes=file.floor_notes(),
            quotations=file.quotations,
            undo_text=undo_text,
            redo_text=redo_text,
        )


def _totals(before: Snapshot, plant: Plant, changed: Mapping[LineKey, Commitment | None]) -> Totals:
    if not add_up_alike(plant, before.plant):
        return Totals().plus(plant, filter(None, {**before.commitments, **changed}.values()))
    gone = filter(None, map(before.commitments.get, changed))
    return before.totals.plus(plant, gone, sign=-1).plus(plant, filter(None, changed.values()))
