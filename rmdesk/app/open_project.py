"""One open project: what it holds, its warnings, and its log."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Self

from rmdesk.app.damage import damage_behind
from rmdesk.app.snapshot import Change, Snapshot
from rmdesk.app.store import ProjectStore
from rmdesk.domain.delays import Delay
from rmdesk.domain.earlier import Earlier
from rmdesk.domain.errors import UnusableProject
from rmdesk.domain.long_work import OnWork
from rmdesk.domain.orders import LineKey
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.domain.quotations import Quotation
from rmdesk.exchange.reading.layouts import ColumnsRead
from rmdesk.planning import Desk, State
from rmdesk.storage.edits import Edit
from rmdesk.storage.last_pricing import LastPricing
from rmdesk.storage.log import Entry, LogEntry
from rmdesk.storage.mark_table import Mark
from rmdesk.storage.project_file import ProjectFile


class OpenProject:
    """An open project, for the thread that opened it. A writer holds the write lock until closed."""

    def __init__(self, file: ProjectFile, warnings: tuple[str, ...] = (), shop_note: str = "") -> None:
        self.shop_note = shop_note
        """Which shop was chosen for a project that has just been made, if its plant named none."""
        self.columns: tuple[ColumnsRead, ...] = ()
        """What was read of the files that it has just been made from."""
        self._warnings = warnings
        self._file = file
        self._store = ProjectStore(file)

    @classmethod
    def open(cls, path: Path, write: bool = True) -> Self:
        return cls(ProjectFile(path, write))

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        try:
            if error and (damage := self.damage_behind(error)):
                raise damage from error
        finally:
            self.close()

    def catch_up(self) -> None:
        """A reader takes in what has been written since. Call it between answers, never within one."""
        self._store.catch_up()

    def damage_behind(self, error: BaseException) -> UnusableProject | None:
        """What looks like a bug may come of a damaged file."""
        return damage_behind(error, self._file)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about its making, promises that a backlog broke, and failed backups. It only grows."""
        self._warnings += tuple(text for text in self._file.backups.warnings if text not in self._warnings)
        return self._warnings

    def warn(self, texts: Iterable[str]) -> None:
        self._warnings += tuple(texts)

    def warn_of(self, broken: Iterable[Delay]) -> None:
        """Adds broken promises to the warnings, for a step that has no other way to tell."""
        self.warn(f"A promise breaks: {delay}." for delay in broken)

    @property
    def plant(self) -> Plant:
        return self._file.plant

    @property
    def seed(self) -> int:
        return int(self._file.seed)

    @property
    def state(self) -> State:
        return self._file.state

    def desk_for(self, plant: Plant) -> Desk:
        """A desk with the project's policy and seed, for this plant or another."""
        return self._store.desk_for(plant)

    def marks(self) -> dict[Mark, Any]:
        return self._file.marks()

    def logo(self) -> bytes:
        """The PNG picture of the letterhead, or no bytes."""
        return self._file.logo()

    def earlier(self) -> Earlier:
        """Answered lines and the plant's dated tables, as they were before each change."""
        return self._file.earlier()

    def snapshot(self) -> Snapshot:
        return self._store.snapshot()

    def glance(self) -> Snapshot:
        """The snapshot, at the cost of what is open: enough for a quote, and for the plan.

        Until `snapshot` has read a long history, it has only the lines that wait, that are in the book, or
        that were among the last to be answered.
        """
        return self._store.glance()

    def prices_of(self, key: LineKey) -> Prices | None:
        """The prices that a line's decision was made on."""
        return self._file.prices_of(key)

    def revisions(self, number: str) -> tuple[Quotation, ...]:
        """Those of a quotation, oldest first."""
        return self._file.revisions(number)

    def last_pricing(self) -> LastPricing | None:
        """The prices that today's are compared with, and what was done since."""
        return self._file.last_pricing()

    def watch_work(self, on_work: OnWork) -> None:
        """Sets who is told of the long work that a quote, an action or any other step has to start."""
        self._store.on_work = on_work

    def undo(self) -> Change:
        return self._store.undo()

    def redo(self) -> Change:
        return self._store.redo()

    def log(self, action: str, what: str) -> None:
        """Records something that changed nothing else."""
        self._store.write(Entry(action, what), Edit())

    def log_entries(self) -> tuple[LogEntry, ...]:
        """The log, oldest first."""
        return self._file.log_entries()

    def remembered(self, name: str) -> Any:
        return self._file.remembered(name)

    def remember(self, name: str, value: object) -> None:
        """Keeps any JSON value in the project, outside the log and beyond undoing."""
        self._file.remember(name, value)
