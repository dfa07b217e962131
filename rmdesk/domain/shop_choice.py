"""Which shop suits a plant that names none, and what a fixed one would gain from a schedule."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from rmdesk.domain.checks.effort import excess_of
from rmdesk.domain.plant import Plant


class ShopChoice(NamedTuple):
    """A value for the setting shop, and the `note` that tells the planner of it."""

    shop: str
    note: str


def choose_shop(plant: Plant) -> ShopChoice:
    if term := _fixed_term(plant):
        return ShopChoice(
            "fixed", f"The plant names no shop. It has {term}, so it is planned as a fixed one."
        )
    return ShopChoice(
        "scheduled",
        "The plant names no shop, so it is scheduled on single machines. "
        "For lots that never wait, give the setting shop,fixed.",
    )


def gain_of_scheduling(plant: Plant) -> str:
    """Empty unless the shop is fixed, could be scheduled, and has mostly single machines."""
    single = sum(group.machines == 1 for group in plant.machine_groups)
    if plant.settings.shop != "fixed" or 2 * single <= len(plant.machine_groups) or _fixed_term(plant):
        return ""
    return (
        "Most groups are single machines, and a fixed shop's lots never wait for one, so orders can be "
        "refused while hours stand idle. A scheduled shop fills those hours, and says which job runs when."
    )


def _fixed_term(plant: Plant) -> str:
    """What describes the plant as flows of work and not as jobs on machines, or is too much to schedule."""
    sizes = [row.machines for row in plant.machine_groups] + [
        row.machines or 0 for row in plant.capacity_changes
    ]
    terms = {
        "split orders": plant.settings.split,
        "soft promises": plant.settings.promise == "soft",
        "days on a step that has a group": any(step.group and step.planned_days for step in plant.routings),
        "a fraction of a machine": any(size % 1 for size in sizes),
    }
    term = next((term for term, is_used in terms.items() if is_used), "")
    return term or excess_of(replace(plant, settings=replace(plant.settings, shop="scheduled")))
