"""One open project, and all that can be done with it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Self

from rmdesk.app.importing import ImportReport, match_orders
from rmdesk.app.inquiry import inquiry
from rmdesk.app.sitting import Sitting
from rmdesk.app.snapshot import Change, Progress, Snapshot
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import LineKey
from rmdesk.domain.prices import Prices
from rmdesk.exchange.order_files import ReadOptions
from rmdesk.exchange.plant_files import read_plant
from rmdesk.exchange.result_files import write_releases, write_results
from rmdesk.exchange.results import Results
from rmdesk.planning.desk import Desk, in_turn
from rmdesk.storage.log import Entry
from rmdesk.storage.project_file import Edit, ProjectFile

USUAL_OPTIONS = ReadOptions()


class Project:
    """Use it from the thread that opened it. One open for writing holds the write lock until closed."""

    def __init__(self, file: ProjectFile, warnings: tuple[str, ...] = ()) -> None:
        self.warnings = warnings
        self.plant = file.plant
        self._file = file
        self._desk = Desk(file.plant, file.policy, file.seed)
        self._snapshot: Snapshot | None = None

    @classmethod
    def create(cls, path: Path, plant_path: Path, policy: str = "dynamic", seed: int = 0) -> Self:
        """Never overwrites a file, and leaves none if it fails."""
        read = read_plant(plant_path)
        start = Desk(read.plant, policy, seed).start()
        entry = Entry("new", f"Made the project from {plant_path.absolute().name}.")
        return cls(ProjectFile.create(path, read.plant, policy, seed, start, entry), read.warnings)

    @classmethod
    def open(cls, path: Path, write: bool = True) -> Self:
        return cls(ProjectFile(path, write))

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def snapshot(self) -> Snapshot:
        if self._snapshot is None:
            file = self._file
            history = file.history()
            found = Snapshot(
                path=file.path,
                plant=file.plant,
                policy=file.policy,
                today=file.state.today,
                lines=tuple(in_turn(history.lines)),
                decisions=history.decisions,
                commitments=history.commitments,
                prices=file.state.prices,
                purchases=self._desk.purchases(file.state),
                skipped=history.skipped,
            )
            self._snapshot = replace(found, summary=_results(found).summary())
        return self._snapshot

    def prices_of(self, key: LineKey) -> Prices | None:
        """The prices that a line's decision was made on."""
        return self._file.prices_of(key)

    def import_orders(
        self, path: Path, options: ReadOptions = USUAL_OPTIONS, strict: bool = False
    ) -> ImportReport:
        """The report's `change` is None if the file held nothing new."""
        before = self.snapshot()
        report, edit = match_orders(path, options, strict, before)
        if not edit.lines and edit.skipped is None:
            return report
        lines = {line.key: line for line in (*self._file.lines(), *edit.lines)}
        change = Change(today=before.today, lines=tuple(in_turn(list(lines.values()))), skipped=edit.skipped)
        entry = Entry("import", f"Imported {path.name}: {report}.")
        return replace(report, change=self._write(entry, edit, change))

    def decide(
        self,
        until: date | None = None,
        *,
        limit: int | None = None,
        should_stop: Callable[[], bool] = lambda: False,
        on_progress: Callable[[Progress], None] = lambda _: None,
    ) -> int:
        """Answers waiting lines, at most `limit` of them but a backlog whole, and returns how many.

        However it ends, the steps that were finished are saved.
        """
        self._file.check_writable()
        sitting = Sitting(self._desk, self._file.state, self.snapshot().waiting, until, limit)
        entry = Entry("decide")

        def save(edit: Edit) -> None:
            state = sitting.state
            change = Change(
                today=state.today,
                decisions={decision.key: decision for decision, _ in edit.decisions},
                commitments=edit.commitments,
                prices=None if state.prices is self._file.state.prices else state.prices,
                purchases=self._desk.purchases(state),
            )
            entry.what = str(sitting)
            on_progress(Progress(sitting.done, sitting.total, state.today, self._write(entry, edit, change)))

        sitting.play(should_stop, save)
        return sitting.done

    def quote(
        self, product: str, quantity: float, due: date, margin: float, order_class: str = ""
    ) -> Decision:
        """Answers one inquiry, and changes nothing. The backlog and lines that came by today go first."""
        state = self._file.state
        line = inquiry(self.plant, state.today, product, quantity, due, margin, order_class)
        waiting = self.snapshot().waiting
        while step := self._desk.next_step(state, waiting, state.today):
            state, waiting = step[0].state, waiting[step[1] :]
        return self._desk.quote(state, line)

    def export(self, out: Path) -> None:
        """Writes all results, to a folder or to FILE.xlsx."""
        found = self.snapshot()
        write_results(_results(replace(found, prices=self._desk.priced(self._file.state).prices)), out)

    def export_releases(self, file: Path) -> None:
        write_releases(_results(self.snapshot()), file)

    def log(self, action: str, what: str) -> None:
        """Records something that changed nothing else."""
        self._write(Entry(action, what), Edit(), Change(today=self.snapshot().today))

    def _write(self, entry: Entry, edit: Edit, change: Change) -> Change:
        """The one way to change a project."""
        after = self.snapshot().after(change)
        summary = _results(after).summary()
        # Should the write be cut short, the file alone knows what stands.
        self._snapshot = None
        self._file.write(entry, edit)
        self._snapshot = replace(after, summary=summary)
        return replace(change, summary=summary)


def _results(found: Snapshot) -> Results:
    decisions = tuple(found.decisions.values())
    return Results(
        found.plant, found.today, decisions, found.commitments, found.prices, found.purchases, found.skipped
    )
