"""Finds what keeps a line from a date, in a shop with queues."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rmdesk.domain.decisions import Reason
from rmdesk.planning.congested.placing import Placing
from rmdesk.planning.congested.shop import NO_GROUP
from rmdesk.planning.congested.waits import usual_safety, whole_days
from rmdesk.planning.fitting import Fitting
from rmdesk.planning.obstacles import obstacle
from rmdesk.planning.phrases import amount, chance_text, day_text, span_text, working_days


def hindrance(placing: Placing, fitting: Fitting, deadline: int, note: str = "") -> tuple[Reason, str]:
    """The first reason that holds, and a sentence that names the resource and the days."""
    shop, schedule, waits = placing.shop, fitting.schedule, placing.start.loading.waits
    level, shape = shop.plant.settings.service_level, placing.bunches[0][0]
    by = day_text(schedule, deadline) + note
    surely = f" with a chance of {chance_text(level)}" if shop.firm else ""
    alone = replace(
        waits, mean=waits.mean * 0, variance=waits.mean * 0, spread=1.0, safety=usual_safety(level)
    )
    ends = alone.ends([shape], np.array([placing.first]))
    soonest = max(int(whole_days(ends.safe if shop.firm else ends.mean)[0, 0]), fitting.soonest)
    if fitting.soonest <= deadline < soonest < shop.days:
        return Reason.BEYOND_HORIZON, (
            f"It takes up to {working_days(soonest - placing.first)} from a release on "
            f"{day_text(schedule, placing.first)}, so even an empty plant cannot have it "
            f"ready by {by}{surely}."
        )
    beside = fitting.beside(deadline) if deadline >= fitting.soonest else None
    if beside is None:
        reason, why = obstacle(fitting, deadline, note)
        if reason == Reason.NO_CAPACITY and shape.parts:
            return (
                Reason.NO_MATERIAL,
                f"It cannot be ready by {by}: {_scarcest(placing, deadline)} until then.",
            )
        return reason, why
    for row, total in shape.totals.items():
        needed = total * fitting.line.quantity / shape.quantity
        if shop.is_group(row) and needed > (
            there := float(shop.capacity(schedule.today)[row, placing.first : deadline].sum())
        ):
            return Reason.BEYOND_HORIZON, (
                f"Even an empty plant cannot have it ready by {by}: it needs {amount(needed)} h on "
                f"{shop.groups[row]}, which has {amount(there)} h "
                f"{span_text(schedule, placing.first, deadline - 1)}."
            )
    release = int(beside.days[fitting.lots_in(beside)].max())
    ends = waits.ends([shape], np.array([release]))
    if release > placing.first and whole_days(ends.safe if shop.firm else ends.mean)[0, 0] > deadline:
        waiting = f"{_scarcest(placing, deadline)} until {day_text(schedule, release)}"
        return Reason.NO_MATERIAL, f"It cannot be ready by {by}{surely}: {waiting}."
    return (
        Reason.NO_CAPACITY,
        f"It cannot be ready by {by}{surely}: {_queue(placing, fitting, release, deadline)}.",
    )


def _scarcest(placing: Placing, deadline: int) -> str:
    shape, free = placing.bunches[0][0], placing.start.parts.free
    row = min(
        shape.parts, key=lambda part: free[part[0], min(placing.first + part[1], deadline) :].min() / part[3]
    )[0]
    return f"accepted orders take the stock of {placing.shop.resources[row][1]}"


def _queue(placing: Placing, fitting: Fitting, release: int, deadline: int) -> str:
    """Blames the group at which the line would wait longest, with all its own work there."""
    shop, shape, schedule = placing.shop, placing.bunches[0][0], fitting.schedule
    days, lots = np.array([release]), len(fitting.lots)
    before = placing.start.loading
    waits = before.plus(placing.work(shape, lots, days)).waits if lots > 1 else before.waits
    steps = shop.steps([shape])
    visits = [
        (
            float(visit.left[0, 0] - visit.came[0, 0] - steps.stay[visit.at[0]]),
            int(steps.group[visit.at[0]]),
            int(visit.came[0, 0]),
        )
        for visit in waits.visits(steps, days[:, None])
        if steps.group[visit.at[0]] != NO_GROUP
    ]
    if not visits:
        return "its steps take longer than that"
    wait, group, day = max(visits)
    when, ends = day_text(schedule, min(day, shop.days)), waits.ends([shape], days)
    if whole_days(ends.safe if shop.firm else ends.mean)[0, 0] <= deadline:
        return (
            f"it would lengthen the queue at {shop.groups[group]} from {when}, and put promised dates at risk"
        )
    long = f"about {amount(round(max(wait, 0.1), 1))} working days"
    return f"it would queue, above all at {shop.groups[group]}, for {long} from {when}"
