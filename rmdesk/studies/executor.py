"""Runs a plan on the real plant, hour by hour, where it was made on a simpler model (section 3.6.1)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.plant import Plant
from rmdesk.domain.profiles import lot_profile, step_times
from rmdesk.studies.scores import Made

_HOURS = 24


def executed(plant: Plant, commitments: Sequence[Commitment]) -> list[Made]:
    """Each one-piece order starts in the first hour, from its release day, that lets it run with no wait.

    Orders go by release day, and within a day by the least slack and then the highest margin.
    One that ends after the plan's end earns nothing, but keeps its costs. Steps must last whole hours.
    """
    day, settings = plant.calendar.day, plant.settings
    end = day(settings.end) if settings.end else math.inf
    routes = {product: _route(plant, product) for product in plant.steps}
    leads = {product: lot_profile(plant, product, 1).lead for product in plant.steps}
    queue = [(day(lot.release), each.line) for each in commitments for lot in each.lots if lot.release]
    queue.sort(key=lambda found: (found[0], day(found[1].due) - leads[found[1].product], -found[1].margin))
    zero = min(release for release, _ in queue)
    machines = np.array([group.machines for group in plant.machine_groups])
    free = np.zeros((len(machines), 0))
    made = []
    for release, line in queue:
        groups, hours, begin = (
            routes[line.product],
            np.arange(len(routes[line.product])),
            (release - zero) * _HOURS,
        )
        while True:
            if free.shape[1] < begin + _HOURS + len(hours):
                free = np.hstack([free, np.repeat(machines[:, None], begin + _HOURS + len(hours), axis=1)])
            fits = (free[groups[:, None], hours[:, None] + begin + np.arange(_HOURS)] >= 1).all(axis=0)
            begin += int(fits.argmax()) if fits.any() else _HOURS
            if fits.any():
                break
        free[groups, hours + begin] -= 1
        ready, due = zero + math.ceil((begin + len(hours)) / _HOURS), day(line.due)
        holding = line.margin * settings.holding_rate * max(due - ready, 0)
        lateness = line.margin * settings.lateness_rate * max(ready - due, 0)
        made.append(Made(line, 1.0, line.margin * (ready <= end), holding, lateness))
    return made


def _route(plant: Plant, product: str) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    """The group that a piece is on in each hour."""
    groups, times = list(plant.groups), step_times(plant, product, 1)
    return np.repeat([groups.index(time.group) for time in times], [round(time.hours) for time in times])
