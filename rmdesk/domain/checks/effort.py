"""Estimates from a plant whether its kind of shop would take many minutes a day to plan.

An answer goes through every open step of a scheduled shop, and plays every one of a congested shop.
A fixed shop only adds up hours, and so has no such limit.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from rmdesk.domain import limits
from rmdesk.domain.errors import UserError
from rmdesk.domain.machine_names import group_sizes
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.routing.profiles import lot_count
from rmdesk.domain.tables.product_rows import Step

USE_FIXED = "Change it, or give the setting shop,fixed"
_ROWS_PER_CALENDAR = 20
"""A calendar with no rows at all takes as long to lay out as so many rows add."""
_SAMPLE = 1000


class _Stream(NamedTuple):
    """So many orders come on each day from `first` to `last`, and each is open for some `days`."""

    product: str
    quantity: float
    per_day: float
    days: float
    first: date = date.min
    last: date = date.max - timedelta(1)


def excess_of(plant: Plant) -> str:
    """What the plant has too much of for its kind of shop, if anything. It may still have errors."""
    abilities = plant.settings.abilities
    if not (abilities.clock_times or abilities.queues):
        return ""
    streams = _busiest([stream for stream in _streams(plant) if stream.product in plant.steps])
    own = _scheduled_excess(plant) if abilities.clock_times else _congested_excess(plant, streams)
    return next(own, "") or _demand_excess(plant, streams)


def check_effort(before: Plant, plant: Plant, lines: Sequence[OrderLine]) -> None:
    """Refuses a change that takes a project past these limits. One that is past them already may go on."""
    is_same_kind = before.settings.shop == plant.settings.shop
    if (excess := excess_of(plant)) and not (is_same_kind and excess_of(before)):
        raise UserError(f"The plant has {excess}. {USE_FIXED}.")
    if not (is_same_kind and open_excess(before, lines)):
        check_open_lines(plant, lines)


def check_open_lines(plant: Plant, lines: Iterable[OrderLine]) -> None:
    if excess := open_excess(plant, lines):
        raise UserError(f"The open orders would have {excess}. {USE_FIXED}.")


def open_excess(plant: Plant, lines: Iterable[OrderLine]) -> str:
    """What these lines have too many of to be open at once, if anything."""
    abilities, lots, steps = plant.settings.abilities, 0, 0
    for line in lines if abilities.clock_times or abilities.queues else ():
        if plant.makes(line.product, line.order):
            lots += (count := lot_count(plant, line.product, line.quantity))
            steps += count * plant.recipe(line.product, line.order).size
    if abilities.clock_times and lots > limits.MOST_SCHEDULED_LOTS:
        return _past(plant, f"{lots:,} lots", limits.MOST_SCHEDULED_LOTS)
    return _past(plant, f"{steps:,} steps", _most_steps(plant)) if steps > _most_steps(plant) else ""


def _most_steps(plant: Plant) -> int:
    return limits.MOST_SCHEDULED_STEPS if plant.settings.abilities.clock_times else limits.MOST_QUEUED_STEPS


def _past(plant: Plant, what: str, limit: int) -> str:
    return f"{what}, and a {plant.settings.shop} shop's limit is {limit:,}"


def _streams(plant: Plant) -> Iterator[_Stream]:
    for row in plant.forecast:
        days = min(row.due_in_days, (row.last - row.first).days) + 1
        yield _Stream(row.product, row.quantity, row.orders_per_day, days, row.first, row.last)
    if not plant.forecast and (sample := plant.history[:: len(plant.history) // _SAMPLE + 1]):
        span = (max(row.arrival for row in sample) - min(row.arrival for row in sample)).days + 1
        for past in sample:
            days = min(max((past.due - past.arrival).days, 0) + 1, span)
            yield _Stream(past.product, past.quantity, len(plant.history) / len(sample) / span, days)


def _busiest(streams: list[_Stream]) -> list[_Stream]:
    """Those of the date on which most orders are open."""
    changes = defaultdict[date, float](float)
    for stream in streams:
        changes[stream.first] += stream.per_day * stream.days
        changes[stream.last + timedelta(1)] -= stream.per_day * stream.days
    level, most, peak = 0.0, 0.0, date.min
    for when in sorted(changes):
        if (level := level + changes[when]) > most:
            most, peak = level, when
    return [stream for stream in streams if stream.per_day and stream.first <= peak <= stream.last]


def _lots(plant: Plant, product: str, quantity: float) -> int:
    largest = plant.product(product).max_lot
    return math.ceil(min(quantity / largest, limits.MOST_LOTS)) if largest and quantity > largest > 0 else 1


def _machine_days(plant: Plant, step: Step, pieces: float) -> float:
    """A batch machine counts by the share of it that is filled."""
    if not (group := plant.groups.get(step.group)):
        return 0.0
    loads = pieces / group.batch_size if group.batch_size else 1.0
    return (loads * step.hours_per_lot + pieces * step.piece_hours) / group.efficiency / group.hours_per_day


def _demand_excess(plant: Plant, streams: list[_Stream]) -> str:
    """Every order is answered, but no more are taken than the busiest group has hours for."""
    scale = plant.settings.demand_scale
    lots, pieces, open_lots, busy = (defaultdict[str, float](float) for _ in range(4))
    for product, quantity, per_day, days, *_ in streams:
        lots[product] += (count := scale * per_day * _lots(plant, product, quantity))
        pieces[product] += scale * per_day * quantity
        open_lots[product] += count * days
    for product, count in lots.items():
        for step in plant.steps[product] if count else ():
            busy[step.group] += count * _machine_days(plant, step, pieces[product] / count)
    load = max((busy[row.group] / row.machines for row in plant.machine_groups if row.machines), default=0.0)
    steps = sum(count * len(plant.steps[product]) for product, count in open_lots.items()) / max(load, 1.0)
    if steps > _most_steps(plant):
        return _past(plant, f"about {_rounded(steps):,} steps open at once", _most_steps(plant))
    orders = scale * sum(stream.per_day for stream in streams)
    if orders * steps > limits.MOST_STEPS_A_DAY:
        what = f"about {_rounded(orders):,} orders a day to fit among {_rounded(steps):,} open steps"
        return _past(plant, what, limits.MOST_STEPS_A_DAY) + " for the one times the other"
    return ""


def _rounded(number: float) -> int:
    return int(float(f"{number:.2g}"))


def _congested_excess(plant: Plant, streams: list[_Stream]) -> Iterator[str]:
    sizes = group_sizes(plant)
    for name in dict.fromkeys(row.group for row in plant.setups):
        if sizes.get(name, 0) > limits.MOST_MACHINES_WITH_SETUPS:
            what = f'{sizes[name]:,} machines with setups at "{name}"'
            yield _past(plant, what, limits.MOST_MACHINES_WITH_SETUPS)
    usual = {
        stream.product: stream.quantity / _lots(plant, stream.product, stream.quantity)
        for stream in sorted(streams, key=lambda stream: stream.per_day)
    }
    for product, steps in plant.steps.items():
        for step in (step for step in steps if step.group in sizes and not step.planned_days):
            group, days = plant.groups[step.group], _machine_days(plant, step, usual.get(product, 1.0))
            side_by_side = group.machines if group.batch_size else min(group.sublots, group.machines)
            if (days := days / max(side_by_side, 1)) > limits.LONGEST_QUEUED_STEP:
                what = f'a usual lot of "{product}" that takes {days:,.0f} working days at step {step.step:g}'
                yield _past(plant, what, limits.LONGEST_QUEUED_STEP)


def _scheduled_excess(plant: Plant) -> Iterator[str]:
    if (copies := sum(row.count for row in plant.tools)) > limits.MOST_TOOL_COPIES:
        yield _past(plant, f"{copies:,} copies of tools", limits.MOST_TOOL_COPIES)
    families = {(row.group, name) for row in plant.setups for name in (row.from_family, row.to_family)}
    pairs = sum(count**2 for count in Counter(group for group, _ in families).values())
    if pairs > limits.MOST_CHANGEOVERS:
        yield _past(plant, f"{pairs:,} pairs of families in setups", limits.MOST_CHANGEOVERS)
    if (rows := _calendar_rows(plant)) > limits.MOST_CALENDAR_ROWS:
        yield _past(plant, f"{rows:,} calendar rows for machines and operators", limits.MOST_CALENDAR_ROWS)


def _calendar_rows(plant: Plant) -> int:
    """Machines with the same hours share a calendar, and each calendar goes through all of its rows."""
    own_rows = Counter(row.group for rows in (plant.capacity_changes, plant.extra_workdays) for row in rows)
    own_rows.update(row.group for row in plant.shifts)
    apart = {(row.group, row.machine or row.machines) for row in plant.capacity_changes}
    calendars, sizes = Counter(group for group, _ in apart), group_sizes(plant)
    kinds = {
        row.group: (row.group * (row.group in own_rows), row.hours_per_day, row.overtime_hours)
        for row in plant.machine_groups
    }
    of_machines = sum(
        min(1 + calendars[group], sizes.get(group, 1))
        * (_ROWS_PER_CALENDAR + own_rows[group] + own_rows[""] * bool(group))
        for group, *_ in set(kinds.values())
    )
    follows = bool(plant.shifts or plant.extra_workdays) or any(hours for *_, hours in kinds.values())
    attending = {(row.operator, kinds.get(row.group) if follows else None) for row in plant.skills}
    away = Counter(row.operator for row in plant.absences)
    return of_machines + sum(_ROWS_PER_CALENDAR + away[operator] for operator, _ in attending)
