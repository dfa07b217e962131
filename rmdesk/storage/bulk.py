"""Makes values of many rows quickly, so that a project with years of orders opens in a moment."""

from __future__ import annotations

import gc
import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import make_dataclass
from functools import cache
from typing import Any, NamedTuple, TypeVar

from sqlite_utils import Database
from sqlite_utils.db import quote_identifier

from rmdesk.domain.errors import UserError

_Value = TypeVar("_Value")
_BATCH_ROWS = 1000
"""No other thread runs during a loop within C, so each is kept this short."""
_MANY_OBJECTS = 50_000


class Chosen(NamedTuple):
    """The lines to read: those with these `ids`, or all. `on_rows` is told the size of each batch."""

    ids: Collection[int] | None = None
    on_rows: Callable[[int], None] = lambda _: None


def batches(
    db: Database, table: str, names: Sequence[str], chosen: Chosen, by: str = "rowid"
) -> Iterator[dict[str, Sequence[Any]]]:
    """Columns by name, of the rows whose first column is the id of a chosen line."""
    select = f"SELECT {', '.join(map(quote_identifier, names))} FROM {table}"
    if chosen.ids is None:
        cursor = db.execute(f"{select} ORDER BY {by}")
    else:
        among = f"{names[0]} IN (SELECT value FROM json_each(?))"
        cursor = db.execute(f"{select} WHERE {among} ORDER BY {by}", [json.dumps(list(chosen.ids))])
    while rows := cursor.fetchmany(_BATCH_ROWS):
        chosen.on_rows(len(rows))
        yield dict(zip(names, zip(*rows, strict=True), strict=True))


def built(value_type: type[_Value], columns: Mapping[str, Iterable[Any]]) -> list[_Value]:
    """Makes frozen dataclasses from columns. They set fields slowly, so a twin with their slots is filled."""
    names = vars(value_type)["__slots__"]
    values = list(map(_twin(names), *(columns[name] for name in names)))
    for value in values:
        value.__class__ = value_type
    return values


@cache
def _twin(names: tuple[str, ...]) -> type:
    return make_dataclass("Twin", names, slots=True)


class StoredList(Sequence[Any]):
    """Stands for a tuple, and stays JSON text until it is looked at. Most of a history never is."""

    __slots__ = ("_item", "_items", "text")

    def __init__(self, item: Callable[..., Any], text: str) -> None:
        self._item, self.text = item, text
        self._items: tuple[Any, ...] | None = None

    def _decoded(self) -> tuple[Any, ...]:
        if self._items is None:
            try:
                self._items = tuple(self._item(*cells) for cells in json.loads(self.text))
            except (TypeError, ValueError) as error:
                raise UserError(f"The project file is damaged ({error}). Restore a backup.") from error
        return self._items

    def __getitem__(self, at: Any) -> Any:
        return self._decoded()[at]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._decoded())

    def __len__(self) -> int:
        return len(self._decoded())

    def __eq__(self, other: object) -> bool:
        return self._decoded() == other

    def __hash__(self) -> int:
        return hash(self._decoded())

    def __repr__(self) -> str:
        return repr(self._decoded())


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pauses the garbage collector. A history has no cycles, so it need not be searched later either."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > _MANY_OBJECTS:
            gc.freeze()
        gc.enable()
