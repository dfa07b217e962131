"""One way to make a product: its steps, the parts that it takes from stock, and those that it makes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from rmdesk.domain.limits import MOST_LEVELS, MOST_STEPS
from rmdesk.domain.rows import Part, Step


@dataclass(frozen=True, eq=False)
class Recipe:
    """`before` is as in a `Network`. `parts` are all its rows of bom, and the `limited` ones come from stock.

    `made` has each part that is made inside the lot, with the way to make it.
    """

    steps: list[Step]
    before: tuple[tuple[int, ...], ...] | None
    parts: list[Part]
    limited: list[Part]
    made: list[tuple[Part, Recipe]]

    @property
    def is_chain(self) -> bool:
        """Whether nothing ever runs side by side."""
        return self.before is None and not self.made

    @property
    def is_within_limits(self) -> bool:
        return self.levels <= MOST_LEVELS and self.size <= MOST_STEPS

    @cached_property
    def links(self) -> tuple[tuple[int, ...], ...]:
        return self.before or tuple((at - 1,) if at else () for at in range(len(self.steps)))

    def place(self, part: Part) -> int:
        """Of the step that takes a part. A one-off or a route may lack the step that the part names."""
        return self._places.get(part.step, 0)

    @cached_property
    def extra_cost(self) -> float:
        """For one piece."""
        own = sum(step.extra_cost for step in self.steps) + sum(part.extra_cost for part in self.parts)
        return own + sum(part.quantity * recipe.extra_cost for part, recipe in self.made)

    @cached_property
    def levels(self) -> int:
        return 1 + max((recipe.levels for _, recipe in self.made), default=0)

    @cached_property
    def size(self) -> int:
        return len(self.steps) + sum(recipe.size for _, recipe in self.made)

    @cached_property
    def in_line(self) -> Recipe:
        """The same work as one chain, for one piece of the product.

        A made part's steps go ahead of the step that takes it, with numbers just below that step's.
        """
        if not self.made:
            return replace(self, before=None) if self.before else self
        gap = min((b - a for a, b in pairwise(sorted(step.step for step in self.steps))), default=1.0)
        steps, limited = [], [replace(row, step=self.steps[self.place(row)].step) for row in self.limited]
        for at, own in enumerate(self.steps):
            ahead = list(self._ahead_of(at))
            digits = max(math.floor(math.log10(max(len(ahead), 1) / min(gap or 1.0, 1.0))) + 1, 1)
            for turn, (step, parts) in enumerate(ahead, -len(ahead)):
                number = round(own.step + turn / 10**digits, digits + 6)
                steps.append(replace(step, step=number))
                limited += (replace(row, step=number) for row in parts)
            steps.append(own)
        return Recipe(steps, None, self.parts, limited, [])

    def place_in_line(self, at: int, done: float) -> int:
        """Where a lot stands in `in_line`. One that has not begun has all its parts before it."""
        if not self.made or not (at or done):
            return at
        return at + sum(recipe.size for part, recipe in self.made if self.place(part) <= at)

    def _ahead_of(self, at: int) -> Iterator[tuple[Step, list[Part]]]:
        for part, recipe in self.made:
            if self.place(part) == at:
                line, times = recipe.in_line, part.quantity
                for place, step in enumerate(line.steps):
                    rows = (row for row in line.limited if line.place(row) == place)
                    yield (
                        replace(
                            step,
                            hours_per_unit=step.hours_per_unit * times,
                            extra_cost=step.extra_cost * times,
                        ),
                        [replace(row, quantity=row.quantity * times) for row in rows],
                    )

    @cached_property
    def _places(self) -> dict[float | None, int]:
        return {step.step: at for at, step in enumerate(self.steps)}
