"""When each step of a lot runs, with its branches and made parts, and what is left after a report."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from rmdesk.domain.branches import ancestors
from rmdesk.domain.operations import ROUNDING, operations
from rmdesk.domain.plant import Plant
from rmdesk.domain.recipe import Recipe
from rmdesk.domain.rows import Part


class StepTime(NamedTuple):
    """When a step runs, in working days after its lot's release. `part` is what it makes for the product."""

    step: float
    group: str
    begin: float
    end: float
    hours: float
    part: str = ""

    def earlier(self, days: float) -> StepTime:
        if not days:
            return self
        return StepTime(self.step, self.group, self.begin - days, self.end - days, self.hours, self.part)


class Draw(NamedTuple):
    material: str
    when: float
    amount: float
    is_taken: bool


class Rest(NamedTuple):
    """The steps that are not over, and all draws on stock. Times count from one morning."""

    times: list[StepTime]
    draws: list[Draw]

    @property
    def days(self) -> float:
        return max((time.end for time in self.times), default=0.0)


class Timetable(NamedTuple):
    """`times` are the recipe's own steps, each as early as it can be, and `waits` their days in a queue.

    `made` has the parts that are made for the step at each place. They end just as it begins.
    """

    recipe: Recipe
    quantity: float
    times: list[StepTime]
    waits: list[float]
    made: dict[int, list[Timetable]]

    @property
    def days(self) -> float:
        return max(time.end for time in self.times)

    def all_times(self) -> Iterator[StepTime]:
        for at, time in enumerate(self.times):
            for part in self.made.get(at, ()):
                ahead = part.days - time.begin
                yield from (each.earlier(ahead) for each in part.all_times())
            yield time

    def rest(self, at: int, done: float, elapsed: float | None = None) -> Rest:
        """From a morning on which a share of the step at a place is done, and all that it waits for.

        Nothing is known of other branches and of made parts, so they stand where the timetable has them
        after `elapsed` days, or else where they were to be when this step got so far.
        """
        times, last = self.times, len(self.times) - 1
        if at > last or (at == last and done >= 1):
            return Rest([], list(self._draws(self.days, math.inf)))
        step = times[at]
        now = max((times[each].end for each in self.recipe.links[at]), default=0.0)
        if done:
            now = step.end if done >= 1 else step.begin + done * (step.end - step.begin)
        if self.recipe.is_chain:
            draws = [self._draw(row, now, place < at + bool(done)) for row, place in self._limited()]
            return Rest([time.earlier(now) for time in times[at + (done >= 1) :]], draws)
        return self._rest_side_by_side(at, done, now, now if elapsed is None else elapsed)

    def _rest_side_by_side(self, at: int, done: float, now: float, elapsed: float) -> Rest:
        links, rest = self.recipe.links, Rest([], [])
        over = ancestors(links, at) | ({at} if done >= 1 else set())
        behind = {at} if at or done else set(range(len(links)))
        ends, shifts, begun = list[float](), list[float](), list[bool]()
        for place, time in enumerate(self.times):
            parts = self.made.get(place, [])
            if not behind.isdisjoint(links[place]):
                behind.add(place)
            if place in over or (place == at and done):
                shift, has_begun = now, True
            elif place in behind:
                ready = max((ends[each] for each in links[place]), default=0.0) + self.waits[place]
                left = (min(part.days, time.begin - elapsed) for part in parts)
                shift, has_begun = time.begin - max((ready, *left)), False
            else:
                shift, has_begun = elapsed, time.begin < elapsed - ROUNDING
            ends.append(0.0 if place in over else max(time.end - shift, 0.0))
            shifts.append(shift)
            begun.append(has_begun)
            if place not in over and (not has_begun or ends[-1] > ROUNDING or place == at):
                rest.times.append(time.earlier(shift))
            for part in parts:
                start = time.begin - part.days
                if has_begun:
                    rest.draws.extend(part._draws(shift - start, math.inf))
                    continue
                gone = elapsed - start if start < elapsed else shift - start
                rest.times.extend(
                    each.earlier(gone) for each in part.all_times() if each.end > gone + ROUNDING
                )
                rest.draws.extend(part._draws(gone, gone))
        rest.draws.extend(self._draw(row, shifts[place], begun[place]) for row, place in self._limited())
        return rest

    def _limited(self) -> Iterator[tuple[Part, int]]:
        return ((row, self.recipe.place(row)) for row in self.recipe.limited)

    def _draw(self, row: Part, shift: float, is_taken: bool) -> Draw:
        begin = self.times[self.recipe.place(row)].begin
        return Draw(row.material, begin - shift, self.quantity * row.quantity, is_taken)

    def _draws(self, shift: float, taken_until: float) -> Iterator[Draw]:
        for row, place in self._limited():
            yield self._draw(row, shift, self.times[place].begin < taken_until - ROUNDING)
        for place, parts in self.made.items():
            for part in parts:
                start = self.times[place].begin - part.days
                yield from part._draws(shift - start, taken_until - start)


def timetable(plant: Plant, product: str, quantity: float, order: str = "", route: str = "") -> Timetable:
    recipe = plant.recipe(product, order, route)
    if not recipe.steps:
        raise KeyError(product)
    if not plant.settings.congested:
        return _laid_out(plant, recipe, quantity)
    table, clock = Timetable(recipe, quantity, [], [], {}), 0.0
    for step, each in zip(recipe.steps, operations(plant, product, quantity, order), strict=True):
        part = "" if step.product == product else step.product
        table.times.append(
            StepTime(each.step, each.group, clock + each.queue_days, clock + each.stay, each.load, part)
        )
        table.waits.append(each.queue_days)
        clock += each.stay
    return table


def days_in_line(plant: Plant, recipe: Recipe, quantity: float, at: int, done: float) -> float:
    """What is left from a share of the step at a place, if all of a lot runs one step after another."""
    return _laid_out(plant, recipe.in_line, quantity).rest(recipe.place_in_line(at, done), done).days


def _laid_out(plant: Plant, recipe: Recipe, quantity: float, part: str = "") -> Timetable:
    table = Timetable(recipe, quantity, [], [], {})
    for row, inner in recipe.made:
        made = _laid_out(plant, inner, quantity * row.quantity, row.material)
        table.made.setdefault(recipe.place(row), []).append(made)
    runs, clock = _runs(plant, part, quantity), 0.0
    for at, step in enumerate(recipe.steps):
        if recipe.before:
            clock = max((table.times[each].end for each in recipe.before[at]), default=0.0)
        work, days, wait = 0.0, step.days or 0.0, 0.0
        if step.group:
            group = plant.groups[step.group]
            wait = group.queue_days
            work = runs * step.hours_per_lot + quantity * step.hours_per_unit
            work += runs * plant.changeovers.get((step.group, step.family), 0.0)
            days = days or work / group.hours_per_day
        clock += wait
        if at in table.made:
            clock = max(clock, *(made.days for made in table.made[at]))
        table.times.append(StepTime(step.step, step.group, clock, clock + days, work, part))
        table.waits.append(wait)
        clock += days
    return table


def _runs(plant: Plant, part: str, quantity: float) -> int:
    """A made part with a largest lot is set up once for each."""
    largest = plant.product(part).max_lot if part and not plant.settings.split else None
    return max(math.ceil(min(quantity / largest, 1e15) - ROUNDING), 1) if largest else 1
