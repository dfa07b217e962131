"""Which rows of routings and bom belong together: by product, one-off order and route."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from rmdesk.domain.branches import Network, network
from rmdesk.domain.recipe import MOST_LEVELS, Recipe
from rmdesk.domain.rows import Part, Step

_Row = TypeVar("_Row", Step, Part)
_Ways = dict[tuple[str, str], dict[str, list[_Row]]]
_MOST_NAMED = 3


class Recipes:
    """The usual way has the route "". Where all of a product's rows name a route, the first is the usual.

    A part that is a product too is made inside the lot. If it is `stocked` and the plant has or can get
    some, so that it is `supplied`, it comes from stock, and making it is one more route.
    """

    def __init__(
        self,
        routings: Iterable[Step],
        bom: Iterable[Part],
        stocked: Collection[str],
        supplied: Collection[str],
    ) -> None:
        self._stocked, self._supplied, self._parts = stocked, supplied, _ways(bom)
        self._usual_names: dict[tuple[str, str], str] = {}
        self._known: dict[tuple[str, str], dict[str, Recipe]] = {}
        self._as_part: dict[tuple[str, bool], Recipe] = {}
        self._circular: dict[str, bool] = {}
        self.networks = {
            key: {name: network(steps) for name, steps in ways.items()}
            for key, ways in _ways(routings).items()
        }
        for key, ways in self.networks.items():
            if "" not in ways:
                self._usual_names[key] = name = next(iter(ways))
                ways[""] = ways.pop(name)
        for key, lists in self._parts.items():
            if "" not in lists and (name := self._usual_list(key, lists)):
                lists[""] = lists.pop(name)
        self.usual_steps = {
            name: ways[""].steps for (name, order), ways in self.networks.items() if not order
        }

    def is_one_off(self, product: str, order: str) -> bool:
        return bool(order) and ((product, order) in self.networks or (product, order) in self._parts)

    def of(self, product: str, order: str = "") -> dict[str, Recipe]:
        """By route: the usual way, the others in the tables' order, and those that make stocked parts."""
        key = product, order if self.is_one_off(product, order) else ""
        if key not in self._known:
            rows = dict(self._rows(*key))
            ways = {name: self._recipe(*each, False, 1) for name, each in rows.items()}
            for name, each in rows.items():
                if parts := list(dict.fromkeys(self._could_make(ways[name], set()))):
                    making = "make " + (" and ".join(parts) if len(parts) <= _MOST_NAMED else "all parts")
                    ways.setdefault(f"{name}, {making}" if name else making, self._recipe(*each, True, 1))
            self._known[key] = ways
        return self._known[key]

    def usual_parts(self, product: str) -> list[Part]:
        return self._parts.get((product, ""), {}).get("", [])

    def _usual_list(self, key: tuple[str, str], names: Iterable[str]) -> str:
        """Parts that go with another route's steps are never the usual ones."""
        key = key if key in self.networks else (key[0], "")
        free = [name for name in names if name not in self.networks.get(key, ())]
        usual = self._usual_names.get(key, "")
        return usual if usual in free else next(iter(free), "")

    def _rows(self, product: str, order: str) -> Iterator[tuple[str, tuple[Network, list[Part]]]]:
        """A one-off keeps those of its product's routes that need none of the rows that it replaces."""
        shared_steps, shared_parts = self.networks.get((product, ""), {}), self._parts.get((product, ""), {})
        steps = self.networks.get((product, order), shared_steps)
        parts = self._parts.get((product, order), shared_parts)
        own = {*(() if steps is shared_steps else steps), *(() if parts is shared_parts else parts)}
        replaced = {
            *(() if steps is shared_steps else shared_steps),
            *(() if parts is shared_parts else shared_parts),
        }
        usual = steps.get("", Network([], None))
        for name in dict.fromkeys(("", *steps, *parts)):
            if not name or name in own or name not in replaced:
                yield name, (steps.get(name, usual), parts.get(name, parts.get("", [])))

    def _recipe(self, steps: Network, parts: list[Part], makes_all: bool, level: int) -> Recipe:
        """It stops one level past the most that are allowed, so that a circle ends too."""
        recipe = Recipe(steps.steps, steps.before, parts, [], [])
        made: dict[tuple[str, int], Part] = {}
        for part in parts:
            name = part.material
            if self._can_make(name) and (makes_all or name not in self._supplied):
                # Two rows for one part and step share one setup.
                if twin := made.get(key := (name, recipe.place(part))):
                    part = replace(twin, quantity=twin.quantity + part.quantity)
                made[key] = part
            elif name in self._stocked:
                recipe.limited.append(part)
        for part in made.values():
            if part.quantity and level <= MOST_LEVELS:
                recipe.made.append((part, self._part(part.material, makes_all, level + 1)))
        return recipe

    def _part(self, name: str, makes_all: bool, level: int) -> Recipe:
        if (name, makes_all) not in self._as_part:
            steps = self.networks[name, ""][""]
            self._as_part[name, makes_all] = self._recipe(steps, self.usual_parts(name), makes_all, level)
        return self._as_part[name, makes_all]

    def _could_make(self, recipe: Recipe, seen: set[Recipe]) -> Iterator[str]:
        """The parts that it takes from stock although the plant can make them."""
        yield from (row.material for row in recipe.limited if row.quantity and self._can_make(row.material))
        for _, inner in recipe.made:
            if inner not in seen:
                seen.add(inner)
                yield from self._could_make(inner, seen)

    def _can_make(self, name: str) -> bool:
        """A material that goes into itself, as bar that is cut to bars does, only shares a product's name."""
        if name not in self.usual_steps or name not in self._stocked:
            return name in self.usual_steps
        if name not in self._circular:
            inside, waiting = set[str](), [name]
            while waiting:
                new = {row.material for row in self.usual_parts(waiting.pop())} - inside
                inside |= new
                waiting += new
            self._circular[name] = name in inside
        return not self._circular[name]


def _ways(rows: Iterable[_Row]) -> _Ways[_Row]:
    found: _Ways[_Row] = defaultdict(dict)
    for row in rows:
        found[row.product, row.order].setdefault(row.route, []).append(row)
    return dict(found)
