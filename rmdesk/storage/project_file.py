"""An open project file: what can be read from it, and the one way to write to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.decisions import Decision
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.planning.state import State
from rmdesk.storage import log
from rmdesk.storage.cells import put
from rmdesk.storage.commitment_tables import load_commitments, save_commitments
from rmdesk.storage.connection import decoding, explained, new_file, open_to_read, open_to_write
from rmdesk.storage.decision_table import load_decisions, load_prices_of, save_decisions
from rmdesk.storage.order_tables import load_lines, load_skipped, save_lines, save_skipped
from rmdesk.storage.plant_tables import load_plant, save_plant
from rmdesk.storage.state_tables import load_state, save_state


@dataclass(frozen=True, kw_only=True, eq=False)
class Edit:
    """What one transaction adds or replaces. `skipped` and `state` are whole, or None if unchanged."""

    lines: Sequence[OrderLine] = ()
    skipped: tuple[SkippedRow, ...] | None = None
    decisions: Sequence[tuple[Decision, Prices | None]] = ()
    commitments: Mapping[LineKey, Commitment] = field(default_factory=dict)
    state: State | None = None


class History(NamedTuple):
    """All that has come in and been answered. `lines` are in the order of import."""

    lines: list[OrderLine]
    decisions: dict[LineKey, Decision]
    commitments: dict[LineKey, Commitment]
    skipped: tuple[SkippedRow, ...]


class ProjectFile:
    """One that is open for reading shows the file as it was when opened."""

    def __init__(self, path: Path, write: bool = True) -> None:
        self.path = path
        self._writable = write
        with ExitStack() as resources:
            self._db = (open_to_write if write else open_to_read)(path, resources)
            with decoding(path):
                self._seen = self._data_version()
                self.plant = load_plant(self._db)
                self.policy, self.seed = self._db.execute("SELECT policy, seed FROM project").fetchone()
                self._state: State | None = load_state(self._db)
                if write:
                    log.keep_before_images(self._db)
            self._resources = resources.pop_all()

    @classmethod
    def create(cls, path: Path, plant: Plant, policy: str, seed: int, state: State, entry: log.Entry) -> Self:
        with new_file(path) as db:
            log.add_entry(db, entry)
            put(db, "project", [{"id": 1, "policy": policy, "seed": seed}])
            save_plant(db, plant)
            save_state(db, state, None)
        try:
            return cls(path)
        except BaseException:
            path.unlink()
            raise

    def close(self) -> None:
        self._resources.close()

    @property
    def state(self) -> State:
        if self._state is None:
            with decoding(self.path):
                self._state = load_state(self._db)
        return self._state

    def lines(self) -> list[OrderLine]:
        with decoding(self.path):
            return list(load_lines(self._db).values())

    def history(self) -> History:
        with decoding(self.path):
            lines = load_lines(self._db)
            decisions = load_decisions(self._db, lines)
            taken = {taken.line.key: taken for taken in load_commitments(self._db, lines).values()}
            commitments = {key: taken[key] for key in decisions if key in taken}
            return History(list(lines.values()), decisions, commitments, load_skipped(self._db))

    def prices_of(self, key: LineKey) -> Prices | None:
        with decoding(self.path):
            return load_prices_of(self._db, key)

    def latest_entry(self) -> log.Entry | None:
        with decoding(self.path):
            return log.latest_entry(self._db)

    def check_writable(self) -> None:
        if not self._writable:
            raise UserError("the project is open for reading only.", Place(str(self.path)))

    def write(self, entry: log.Entry, edit: Edit) -> None:
        """Saves all of the edit, with its entry in the log, or nothing."""
        self.check_writable()
        db, saved = self._db, self.state
        # Should the write be cut short, the file alone knows which state stands.
        self._state = None
        with explained(self.path), db.atomic():
            log.add_entry(db, entry)
            if self._data_version() != self._seen:
                cause = "another program has changed the project since it was opened. Open it again."
                raise UserError(cause, Place(str(self.path)))
            log.drop_old_images(db)
            save_lines(db, edit.lines)
            save_decisions(db, edit.decisions)
            save_commitments(db, edit.commitments.values())
            if edit.skipped is not None:
                save_skipped(db, edit.skipped)
            if edit.state is not None:
                save_state(db, edit.state, saved)
        self._state = edit.state or saved

    def _data_version(self) -> int:
        """Changes when anyone else writes, as a tool may that knows nothing of the write lock."""
        return int(self._db.execute("PRAGMA data_version").fetchone()[0])
