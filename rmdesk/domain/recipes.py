"""Which rows of routings and bom belong together: by product, one-off order and route."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from rmdesk.domain.rows import Part, Step

_Row = TypeVar("_Row", Step, Part)
_Ways = dict[tuple[str, str], dict[str, list[_Row]]]


class Recipe(NamedTuple):
    """One way to make a product: its steps by their numbers, and all its parts."""

    steps: list[Step]
    parts: list[Part]


class Recipes:
    """The usual way has the route "". Where all of a product's rows name a route, the first is the usual."""

    def __init__(self, routings: Iterable[Step], bom: Iterable[Part]) -> None:
        self._steps, self._parts = _ways(routings), _ways(bom)
        self._usual_names: dict[tuple[str, str], str] = {}
        self._known: dict[tuple[str, str], dict[str, Recipe]] = {}
        for key, ways in self._steps.items():
            for steps in ways.values():
                steps.sort(key=lambda row: row.step)
            if "" not in ways:
                self._usual_names[key] = name = next(iter(ways))
                ways[""] = ways.pop(name)
        for key, lists in self._parts.items():
            if "" not in lists and (name := self._usual_list(key, lists)):
                lists[""] = lists.pop(name)

    def usual_steps(self) -> dict[str, list[Step]]:
        return {product: ways[""] for (product, order), ways in self._steps.items() if not order}

    def is_one_off(self, product: str, order: str) -> bool:
        return bool(order) and ((product, order) in self._steps or (product, order) in self._parts)

    def of(self, product: str, order: str = "") -> dict[str, Recipe]:
        """By route: the usual way, and then the others in the tables' order."""
        key = product, order if self.is_one_off(product, order) else ""
        if key not in self._known:
            self._known[key] = self._gather(*key)
        return self._known[key]

    def _usual_list(self, key: tuple[str, str], names: Iterable[str]) -> str:
        """Parts that go with another route's steps are never the usual ones."""
        key = key if key in self._steps else (key[0], "")
        free = [name for name in names if name not in self._steps.get(key, ())]
        usual = self._usual_names.get(key, "")
        return usual if usual in free else next(iter(free), "")

    def _gather(self, product: str, order: str) -> dict[str, Recipe]:
        """A one-off keeps those of its product's routes that need none of the rows that it replaces."""
        shared_steps, shared_parts = self._steps.get((product, ""), {}), self._parts.get((product, ""), {})
        steps = self._steps.get((product, order), shared_steps)
        parts = self._parts.get((product, order), shared_parts)
        own = {*(() if steps is shared_steps else steps), *(() if parts is shared_parts else parts)}
        replaced = {
            *(() if steps is shared_steps else shared_steps),
            *(() if parts is shared_parts else shared_parts),
        }
        return {
            name: Recipe(steps.get(name, steps.get("", [])), parts.get(name, parts.get("", [])))
            for name in ("", *steps, *parts)
            if not name or name in own or name not in replaced
        }


def _ways(rows: Iterable[_Row]) -> _Ways[_Row]:
    found: _Ways[_Row] = defaultdict(dict)
    for row in rows:
        found[row.product, row.order].setdefault(row.route, []).append(row)
    return dict(found)
