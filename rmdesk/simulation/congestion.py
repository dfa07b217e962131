"""The simulator and its curves, as planning sees them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from rmdesk.domain.floor import ClearingFunction, Launch, Trace
from rmdesk.domain.plant import Plant
from rmdesk.simulation.fitting import fitted
from rmdesk.simulation.floor import Floor


class Simulated:
    """A `Congestion`. `fit` is called once, when the curves are first wanted."""

    def __init__(self, plant: Plant, fit: Callable[[Plant], Mapping[str, ClearingFunction]] = fitted) -> None:
        self._plant, self._fit, self._floor = plant, fit, Floor(plant)

    @cached_property
    def curves(self) -> Mapping[str, ClearingFunction]:
        return self._fit(self._plant)

    def run(self, launches: Sequence[Launch], seed: Sequence[int]) -> Trace:
        return self._floor.run(launches, seed)
