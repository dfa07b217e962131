"""What a lot takes: its lead time, and its hours and parts on the days after its release."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from rmdesk.domain.operations import ROUNDING, largest_piece, operations
from rmdesk.domain.plant import Plant

MOST_LOTS = 10_000
"""The most lots that one order line may have."""

_MOST_PIECES = 200

LONGEST_LEAD = 2700
"""More working days than any plan reaches: three years and twice the longest horizon."""


class Need(NamedTuple):
    resource: str
    days_after_release: int
    amount: float


class StepTime(NamedTuple):
    """When a step runs, in working days after its lot's release."""

    step: float
    group: str
    begin: float
    end: float
    hours: float


@dataclass(frozen=True)
class Profile:
    """`taken` are the parts of steps that have begun already. `extra_cost` is that of the whole lot."""

    lead: int
    hours: tuple[Need, ...]
    parts: tuple[Need, ...]
    taken: tuple[Need, ...] = ()
    extra_cost: float = 0.0


def largest_lot(plant: Plant, product: str) -> float | None:
    if not plant.settings.split:
        return plant.product(product).max_lot
    return largest_piece(plant, product) if plant.settings.congested else None


def lot_count(plant: Plant, product: str, quantity: float) -> int:
    largest = largest_lot(plant, product)
    count = 1 if largest is None else max(1, math.ceil(quantity / largest - ROUNDING))
    return min(count, _MOST_PIECES) if plant.settings.split else count


def lot_sizes(plant: Plant, product: str, quantity: float) -> list[float]:
    """Full lots, and then the remainder. Where orders split, equal ones."""
    full = lot_count(plant, product, quantity) - 1
    if plant.settings.split:
        return [quantity / (full + 1)] * (full + 1)
    size = plant.product(product).max_lot or quantity
    return [size] * full + [quantity - full * size]


def step_times(
    plant: Plant, product: str, quantity: float, order: str = "", route: str = ""
) -> list[StepTime]:
    """In a congested shop, these are the times of a lot that never waits for a machine."""
    times, clock = [], 0.0
    if plant.settings.congested:
        for each in operations(plant, product, quantity, order, route):
            times.append(
                StepTime(each.step, each.group, clock + each.queue_days, clock + each.stay, each.load)
            )
            clock += each.stay
        return times
    for step in plant.routing(product, order, route):
        work, days = 0.0, step.days or 0.0
        if step.group:
            group = plant.groups[step.group]
            clock += group.queue_days
            work = step.hours_per_lot + quantity * step.hours_per_unit
            work += plant.changeovers.get((step.group, step.family), 0.0)
            days = days or work / group.hours_per_day
        times.append(StepTime(step.step, step.group, clock, clock + days, work))
        clock += days
    return times


def lot_profile(plant: Plant, product: str, quantity: float, order: str = "", route: str = "") -> Profile:
    """A lot that would outlast `LONGEST_LEAD` gets its lead time only."""
    return rest_profile(plant, product, quantity, order, 0, 0.0, route)


def rest_profile(
    plant: Plant, product: str, quantity: float, order: str, over: int, done: float, route: str = ""
) -> Profile:
    """What a lot still takes from a morning on which so many steps are `over`, and a share of the next."""
    times, now = step_times(plant, product, quantity, order, route), 0.0
    if done:
        now = times[over].begin + done * (times[over].end - times[over].begin)
    elif over:
        now = times[over - 1].end
    lead = max(int(over < len(times)), math.ceil(times[-1].end - now - ROUNDING)) + plant.settings.buffer_days
    if lead > LONGEST_LEAD:
        return Profile(lead, (), ())
    hours: dict[tuple[str, int], float] = defaultdict(float)
    for time in times[over:]:
        begin, end = time.begin - now, time.end - now
        if time.hours and end > begin:
            for day in range(max(math.floor(begin + ROUNDING), 0), math.ceil(end - ROUNDING)):
                hours[time.group, day] += time.hours * (min(end, day + 1) - max(begin, day)) / (end - begin)
    begins = {time.step: math.floor(time.begin - now + ROUNDING) for time in times}
    begun = {time.step for time in times[: over + bool(done)]}
    parts: dict[tuple[str, int], float] = defaultdict(float)
    taken: dict[tuple[str, int], float] = defaultdict(float)
    for part in plant.limited_parts(product, order, route):
        # A one-off may lack the step at which its product takes a part.
        step = part.step if part.step is not None and part.step in begins else times[0].step
        (taken if step in begun else parts)[part.material, begins[step]] += quantity * part.quantity
    recipe = plant.recipe(product, order, route)
    extra = sum(step.extra_cost for step in recipe.steps) + sum(part.extra_cost for part in recipe.parts)
    return Profile(lead, _needs(hours), _needs(parts), _needs(taken), quantity * extra)


def _needs(amounts: dict[tuple[str, int], float]) -> tuple[Need, ...]:
    by_day = sorted(amounts.items(), key=lambda item: item[0][1])
    return tuple(Need(resource, day, amount) for (resource, day), amount in by_day if amount > 0)
