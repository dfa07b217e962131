"""What is wrong or doubtful in the routes, branches and made parts of a plant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from rmdesk.domain.plant import Plant
from rmdesk.domain.recipe import MOST_LEVELS, MOST_STEPS, Recipe
from rmdesk.domain.rows import MachineGroup, Part, Step

_MOST_NAMED = 3


class Finding(NamedTuple):
    row: Step | Part | MachineGroup
    column: str
    cause: str
    is_warning: bool = False


def findings(plant: Plant) -> Iterator[Finding]:
    for by_route in plant.recipes.networks.values():
        for network in by_route.values():
            yield from (Finding(step, "after", cause, mild) for step, cause, mild in network.remarks)
    if circle := _circle(plant):
        yield circle
        return
    for product, order in _keys(plant):
        ways = plant.recipes.of(product, order)
        yield from _part_errors(product, order, ways)
        yield from _route_doubts(product, order, ways)
    if plant.settings.congested:
        yield from fixed_shop_only(plant)


def fixed_shop_only(plant: Plant) -> Iterator[Finding]:
    """What the plant uses that a congested shop does not plan as it is written: once for each feature."""
    ways = [plant.recipes.of(*key) for key in _keys(plant)]
    usual = [each[""] for each in ways]
    rows: list[Step | Part] = [*plant.routings, *plant.bom]
    in_use = {id(row) for each in usual for row in (*each.steps, *each.parts)}
    features: tuple[tuple[Sequence[Step | Part | MachineGroup], str, str, str], ...] = (
        (
            [row for row in rows if row.route and id(row) not in in_use],
            "route",
            "other routes and substitute materials are",
            "every lot is made the usual way",
        ),
        (
            [row for row in rows if row.extra_cost and id(row) in in_use],
            "extra_cost",
            "extra costs are",
            "they are not charged",
        ),
        (
            [row for row in plant.machine_groups if row.overtime_hours],
            "overtime_hours",
            "overtime is",
            "none is used",
        ),
        (
            [step for each in usual if each.before for step in each.steps if step.after],
            "after",
            "parallel branches are",
            "the steps run one after another, and dates are later than they need be",
        ),
        (
            [row for each in usual for row in each.parts if _is_made(each, row)],
            "material",
            "parts that are made side by side with their product are",
            "a lot stops while its part is made, and dates are later than they need be",
        ),
        (
            [
                row
                for each in usual
                for row in each.limited
                if row.material in plant.steps and row.material != row.product
            ],
            "material",
            "the choice to make a part that is in materials too is",
            "it is only taken from stock or bought",
        ),
    )
    for found, column, what, instead in features:
        if found:
            cause = f"{what} planned in a fixed shop only. In a congested one, {instead}"
            yield Finding(found[0], column, cause, is_warning=True)


def _keys(plant: Plant) -> list[tuple[str, str]]:
    rows: list[Step | Part] = [*plant.routings, *plant.bom]
    return list(dict.fromkeys((row.product, row.order) for row in rows if row.product in plant.steps))


def _is_made(recipe: Recipe, row: Part) -> bool:
    return any(part.material == row.material for part, _ in recipe.made)


def _circle(plant: Plant) -> Finding | None:
    """A part in materials breaks a circle, since it is then only taken from stock."""
    made = plant.steps.keys() - {row.material for row in plant.materials}
    rows = {
        name: [row for row in plant.recipes.usual_parts(name) if row.material in made and row.quantity]
        for name in plant.steps
    }
    try:
        TopologicalSorter({name: [row.material for row in parts] for name, parts in rows.items()}).prepare()
    except CycleError as error:
        names = error.args[1][::-1]
        row = next(row for row in rows[names[0]] if row.material == names[1])
        chain = ", which takes ".join(f'"{name}"' for name in names[1:])
        cause = f'"{names[0]}" takes {chain}, and no product can be made from itself'
        return Finding(row, "material", f"{cause}. If one of them comes from stock, list it in materials")
    return None


def _part_errors(product: str, order: str, ways: dict[str, Recipe]) -> Iterator[Finding]:
    """A route or a one-off that borrows rows may lack their steps. It then takes those parts at its first."""
    seen = set()
    for name, recipe in ways.items():
        numbers = {step.step for step in recipe.steps}
        for part in recipe.parts:
            if part.order == order and id(part) not in seen:
                seen.add(id(part))
                if numbers and part.step is not None and part.step not in numbers:
                    way = f' on route "{name}"' if name else ""
                    yield Finding(part, "step", f'"{product}"{way} has no step {part.step:g} in routings')
    for recipe in ways.values():
        if recipe.made and (recipe.levels > MOST_LEVELS or recipe.size > MOST_STEPS):
            limit = f"{MOST_LEVELS} levels" if recipe.levels > MOST_LEVELS else f"{MOST_STEPS:,} steps"
            cause = f'"{product}" has more than {limit} with the parts that are made for it'
            row = next(row for row in recipe.parts if _is_made(recipe, row))
            yield Finding(row, "material", f"{cause}. Take some parts out of routings, and stock them")
            return


def _route_doubts(product: str, order: str, ways: dict[str, Recipe]) -> Iterator[Finding]:
    """A route's rows replace all the usual ones of their table, and not just those that they resemble."""
    usual = ways[""]
    for name, recipe in ways.items():
        steps, parts = recipe.steps, recipe.parts
        has_steps = bool(name and steps) and (steps[0].route, steps[0].order) == (name, order)
        if has_steps and {step.step for step in steps} < {step.step for step in usual.steps}:
            own = {step.step for step in steps}
            lacking = _some([f"{step.step:g}" for step in usual.steps if step.step not in own])
            cause = f'route "{name}" of "{product}" leaves out step {lacking}'
            yield Finding(steps[0], "route", f"{cause}. A route needs a row for each step that it has", True)
        if name and parts and (parts[0].route, parts[0].order) == (name, order) and not has_steps:
            taken = {row.material for row in parts}
            if name == usual.steps[0].route:
                cause = f'"{name}" is the usual way of "{product}" in routings, but bom also has rows with no'
                yield Finding(parts[0], "route", f"{cause} route, so these count as another way", True)
            elif len(taken) < len(all_usual := dict.fromkeys(row.material for row in usual.parts)):
                lacking = _some([f'"{each}"' for each in all_usual if each not in taken])
                cause = f'route "{name}" of "{product}" takes none of {lacking}'
                yield Finding(
                    parts[0], "route", f"{cause}. A route needs a row for each part that it takes", True
                )


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
