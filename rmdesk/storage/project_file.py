"""An open project file: what can be read from it, and the one way to write to it."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

from sqlite_utils import Database

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.decisions import Decision
from rmdesk.domain.dispatching import FloorNotes
from rmdesk.domain.earlier import Earlier
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.floor import ClearingFunction
from rmdesk.domain.long_work import LongWork, OnWork, paced, unwatched
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.domain.quotations import Quotation
from rmdesk.domain.tables.rows import TABLE_NAMES
from rmdesk.domain.totals import Totals
from rmdesk.planning import State
from rmdesk.storage import backups, log, undoing
from rmdesk.storage.bulk import Chosen
from rmdesk.storage.cells import cell, put
from rmdesk.storage.commitment_tables import load_commitments
from rmdesk.storage.connection import new_file, open_to_read, open_to_write, revision_of
from rmdesk.storage.curve_table import load_curves, save_curves
from rmdesk.storage.decision_table import load_decisions, load_prices_of
from rmdesk.storage.earlier_tables import load_earlier
from rmdesk.storage.edits import Edit, save_edit
from rmdesk.storage.errors import check_thoroughly, check_whole, decoding, explained
from rmdesk.storage.floor_notes import load_notes
from rmdesk.storage.last_pricing import LastPricing, load_last_pricing
from rmdesk.storage.logo_table import load_logo
from rmdesk.storage.mark_table import Mark, load_marks
from rmdesk.storage.order_tables import (
    count_rows,
    current_ids,
    load_lines,
    load_skipped,
    waiting_ids,
)
from rmdesk.storage.plant_tables import load_plant, save_plant
from rmdesk.storage.price_sets import save_prices
from rmdesk.storage.quotation_table import load_latest, load_revisions
from rmdesk.storage.state_tables import load_state, save_state

LONG_HISTORY = 1000
"""More finished lines than this are neither read nor checked until they are needed."""

_PLANT_TABLES = set(TABLE_NAMES)
_HISTORY_TABLES = "orders", "decisions", "commitments", "lots"


class History(NamedTuple):
    """What has come in and been answered: all of it, or what one step touched, with None for what is gone."""

    lines: Mapping[LineKey, OrderLine | None]
    decisions: Mapping[LineKey, Decision | None]
    commitments: Mapping[LineKey, Commitment | None]
    skipped: tuple[SkippedRow, ...] | None


class ProjectFile:
    """An open project file. A reader shows it as it was when opened, or last reloaded.

    Each page of it is checked for damage on opening. If it `has_long_history`, that waits until the
    history is read or something is written, whichever comes first.
    """

    def __init__(self, path: Path, write: bool = True) -> None:
        self.path = path
        self.backups = backups.Routine(path)
        self._writable = write
        self._resources = ExitStack()
        # The caller may change its working directory before a reload.
        self._absolute = path.absolute()
        self._revision: object = None
        self._load(path)

    def _load(self, path: Path) -> None:
        write, self._revision = self._writable, None
        # Taken first, so that a write during the copying counts as a later one.
        revision = None if write else revision_of(path)
        with ExitStack() as resources:
            self._db = (open_to_write if write else open_to_read)(path, resources)
            with decoding(path):
                self._seen, self._is_checked = self._data_version(), False
                finished = count_rows(self._db, "orders") - len(current_ids(self._db))
                self.has_long_history = finished > LONG_HISTORY
                if not self.has_long_history:
                    self._check_whole()
                self._plant: Plant | None = load_plant(self._db)
                self.policy, self.seed = self._db.execute("SELECT policy, seed FROM project").fetchone()
                self._state: State | None = load_state(self._db)
                self._quotations: Mapping[str, Quotation] | None = None
                if write:
                    undoing.install(self._db)
            self._resources.close()
            self._resources, self._revision = resources.pop_all(), revision

    def reload(self) -> bool:
        """Takes in what others have written, and says whether there was any. A writer has no others."""
        if self._writable or revision_of(self._absolute) == self._revision:
            return False
        self._load(self._absolute)
        return True

    @classmethod
    def create(cls, path: Path, plant: Plant, policy: str, seed: int, state: State, entry: log.Entry) -> Self:
        with new_file(path) as db:
            put(db, "project", [{"id": 1, "policy": policy, "seed": seed, "totals": Totals()}])
            save_plant(db, plant)
            save_state(db, state, None)
            log.add_entry(db, entry)
        try:
            made = cls(path)
        except BaseException:
            path.unlink()
            raise
        # It holds no work yet that a backup would save.
        made.backups.put_off()
        return made

    def close(self) -> None:
        self._resources.close()

    @property
    def state(self) -> State:
        if self._state is None:
            with decoding(self.path):
                self._state = load_state(self._db)
        return self._state

    @property
    def plant(self) -> Plant:
        if self._plant is None:
            with decoding(self.path):
                self._plant = load_plant(self._db)
        return self._plant

    @property
    def quotations(self) -> Mapping[str, Quotation]:
        """The latest revision of each."""
        if self._quotations is None:
            with decoding(self.path):
                self._quotations = load_latest(self._db)
        return self._quotations

    def revisions(self, number: str) -> tuple[Quotation, ...]:
        with decoding(self.path):
            return load_revisions(self._db, number)

    def totals(self) -> Totals | None:
        with decoding(self.path):
            (stored,) = self._db.execute("SELECT totals FROM project").fetchone()
            return Totals(*map(int, json.loads(stored))) if stored else None

    def history(self, on_work: OnWork = unwatched) -> History:
        with decoding(self.path):
            sizes, read = [count_rows(self._db, table) for table in _HISTORY_TABLES], 0
            lines = sizes[0]

            def tell(rows: int) -> None:
                nonlocal read
                on_work(LongWork.READING, lines * read // max(sum(sizes), 1), lines)
                read += rows

            tell(0)
            self._check_whole()
            history = self._history(Chosen(on_rows=tell))
        on_work(LongWork.READING, lines, lines)
        return history

    def current(self) -> History:
        """The lines that wait, that are in the book, or that were among the last to be answered."""
        with decoding(self.path):
            return self._history(Chosen(current_ids(self._db)))

    def waiting(self) -> list[OrderLine]:
        """The open lines without a decision, in the order of import."""
        with decoding(self.path):
            return list(load_lines(self._db, Chosen(waiting_ids(self._db))).values())

    def earlier(self) -> Earlier:
        with decoding(self.path):
            return load_earlier(self._db)

    def marks(self, subject: str | None = None) -> dict[Mark, Any]:
        with decoding(self.path):
            return load_marks(self._db, subject)

    def logo(self) -> bytes:
        with decoding(self.path):
            return load_logo(self._db)

    def floor_notes(self) -> FloorNotes:
        with decoding(self.path):
            return load_notes(self._db)

    def last_touched(self) -> History:
        """The lines that the latest step touched."""
        with decoding(self.path):
            step = undoing.to_undo(self._db)
            return self._history(Chosen(undoing.touched_orders(self._db, step.id) if step else ()))

    def prices_of(self, key: LineKey) -> Prices | None:
        with decoding(self.path):
            return load_prices_of(self._db, key)

    def last_pricing(self) -> LastPricing | None:
        with decoding(self.path):
            return load_last_pricing(self._db)

    def latest_entry(self) -> log.Entry | None:
        with decoding(self.path):
            return log.latest_entry(self._db)

    def log_entries(self) -> tuple[log.LogEntry, ...]:
        with decoding(self.path):
            return log.load_entries(self._db)

    def step_texts(self) -> tuple[str | None, str | None]:
        """What can be undone, and what redone."""
        with decoding(self.path):
            undo, redo = undoing.to_undo(self._db), undoing.to_redo(self._db)
        return undo.what if undo else None, redo.what if redo else None

    def remembered(self, name: str) -> Any:
        with decoding(self.path):
            row = self._db.execute("SELECT value FROM remembered WHERE name = ?", [cell(name)]).fetchone()
            return json.loads(row[0]) if row else None

    def remember(self, name: str, value: object) -> None:
        with self._transaction():
            put(self._db, "remembered", [{"name": name, "value": json.dumps(value)}], key=["name"])

    def curves(self, key: str) -> Mapping[str, ClearingFunction] | None:
        with decoding(self.path):
            return load_curves(self._db, key)

    def keep_curves(self, key: str, curves: Mapping[str, ClearingFunction], most: int, spared: str) -> None:
        """Stores a fit, beyond undoing. Of more than `most` the oldest go, but never the `spared` one."""
        with self._transaction():
            save_curves(self._db, key, curves, most, spared)

    def check_thoroughly(self) -> None:
        check_thoroughly(self._db, self.path)

    def check_writable(self) -> None:
        if not self._writable:
            raise UserError("the project is open for reading only.", Place(str(self.path)))

    def write(self, entry: log.Entry | None, edit: Edit) -> None:
        """Saves all of the edit, or nothing. With no entry for the log, it joins the latest undo step."""
        db, state, plant, quoted = self._db, self.state, self.plant, self._quotations
        with self._transaction(is_work=entry is not None):
            # Should the write be cut short, the file alone knows what stands.
            self._state = self._plant = self._quotations = None
            if entry:
                step: int | None = log.add_entry(
                    db, entry, save_prices(db, state.prices or edit.first_prices)
                )
            else:
                step = latest.id if (latest := undoing.to_undo(db)) else None
            with undoing.recording(db, step):
                save_edit(db, edit, state, plant)
        self._state, self._plant = edit.state or state, edit.plant or plant
        if quoted is not None and not edit.renames:
            new = {quotation.number: quotation for quotation in edit.quotations}
            self._quotations = {**quoted, **new} if new else quoted

    def save_copy(self, target: Path, entry: log.Entry) -> None:
        """Writes the project to a file that nobody else has open, with one more entry in its log."""
        with Database(backups.copy_to(target, self._db.conn), execute_plugins=False) as copy, copy.atomic():
            log.add_entry(copy, entry)

    def undo(self) -> History:
        return self._swap("undo", undoing.to_undo)

    def redo(self) -> History:
        return self._swap("redo", undoing.to_redo)

    def _swap(self, action: str, find: Callable[[Database], undoing.UndoStep | None]) -> History:
        with decoding(self.path):
            step = find(self._db)
        if step is None:
            raise UserError(f"There is nothing to {action}.")
        db = self._db
        with decoding(self.path), self._transaction(is_work=True):
            log.add_entry(db, log.Entry(action, f"{action.capitalize()}: {step.what}"))
            ids, tables = undoing.touched_orders(db, step.id), undoing.touched_tables(db, step.id)
            gone = dict.fromkeys(line.key for line in load_lines(db, Chosen(ids)).values())
            self._state, self._plant = None, self._plant if _PLANT_TABLES.isdisjoint(tables) else None
            self._quotations = None if "quotations" in tables else self._quotations
            undoing.swap(db, step.id)
            ids |= undoing.touched_orders(db, step.id)
            lines, decisions, commitments, skipped = self._history(Chosen(ids))
        return History(
            {**gone, **lines},
            {key: None for key in gone if key not in decisions} | dict(decisions),
            {**gone, **commitments},
            skipped if "skipped" in tables else None,
        )

    def _history(self, chosen: Chosen) -> History:
        lines = load_lines(self._db, chosen)
        keys = {owner: line.key for owner, line in paced(lines.items())}
        commitments = load_commitments(self._db, lines, chosen)
        return History(
            dict(zip(keys.values(), lines.values(), strict=True)),
            load_decisions(self._db, keys, chosen),
            {keys[owner]: commitment for owner, commitment in paced(commitments.items())},
            load_skipped(self._db),
        )

    @contextmanager
    def _transaction(self, is_work: bool = False) -> Iterator[None]:
        """Prices, fits and remembered choices are not work, and call for no backup."""
        self.check_writable()
        self._check_whole()
        if is_work:
            self.backups.before_change(self._db.conn)
        with explained(self.path), self._db.atomic():
            # Only a write takes the lock that keeps others out until the end.
            self._db.execute("UPDATE project SET id = id WHERE 0")
            if self._data_version() != self._seen:
                cause = "another program has changed the project meanwhile. Close it, and open it again."
                raise UserError(cause, Place(str(self.path)))
            yield

    def _check_whole(self) -> None:
        if not self._is_checked:
            check_whole(self._db.conn, self.path)
            self._is_checked = True

    def _data_version(self) -> int:
        """Changes when anyone else writes, as a tool may that knows nothing of the write lock."""
        return int(self._db.execute("PRAGMA data_version").fetchone()[0])
