"""Tiny plants with queues. The floor is the real simulator; the curves are written down, to save a fit."""

import random
from collections import Counter
from dataclasses import replace

from random_plants import random_plant
from tiny_plants import START, Played, day, lathe

from rmdesk.domain.commitments import ResourceKind, lot_uses
from rmdesk.domain.floor import ClearingFunction
from rmdesk.planning.desk import in_turn
from rmdesk.planning.desks import desk_for
from rmdesk.simulation.congestion import Simulated

_LOADS = (0, 0.4, 0.6, 0.75, 0.85, 0.92, 1)
CURVE = ClearingFunction(_LOADS, tuple(0.15 * load**2 / (1.05 - load) for load in _LOADS))
"""About that of one machine with lots of a few hours."""


def queueing(cv=0.0, settings=None, **tables):
    """The lathe of `tiny_plants`, in a congested shop."""
    plant = lathe(settings={"shop": "congested", **(settings or {})}, **tables)
    return replace(plant, machine_groups=tuple(replace(row, cv=cv) for row in plant.machine_groups))


def random_queueing(seed):
    plant, pick = random_plant(seed), random.Random(seed + 0.5)
    groups = (
        replace(
            row,
            cv=pick.choice([0, 0.3, 1]),
            hours_between_failures=pick.choice([None, None, 30]),
            repair_hours=3,
            sublots=pick.choice([1, 1, 2]),
        )
        for row in plant.machine_groups
    )
    settings = replace(
        plant.settings,
        shop="congested",
        service_level=pick.choice([0.5, 0.95, 0.99]),
        wip_rate=pick.choice([0, 0.01]),
    )
    return replace(plant, settings=settings, machine_groups=tuple(groups))


def desk_of(plant, policy="dynamic", threads=1):
    floor = Simulated(plant, lambda plant: dict.fromkeys(plant.groups, CURVE))
    return desk_for(plant, policy, congestion=floor, threads=threads)


def play(plant, lines, policy="dynamic", until=None, after=None, new_desk_each_step=False, threads=1):
    """As in `tiny_plants`."""
    desk = after.desk if after else desk_of(plant, policy, threads)
    played = after or Played(desk, desk.start())
    waiting = in_turn(lines)
    while step := desk.next_step(played.state, waiting, None if until is None else day(until)):
        outcome, used = step
        played.take(outcome)
        waiting = waiting[used:]
        desk = desk_of(plant, policy, threads) if new_desk_each_step else desk
    return played


def answer(plant, line, policy="dynamic", backlog=()):
    return play(plant, [*backlog, line], policy).decisions[line.order]


def number(when):
    return (when - START).days


def faults(played):
    """Every overdrawn material, wrong lot and impossible date. Hours may be overdrawn: work waits."""
    plant, found = played.desk.shop.plant, []
    calendar, flows, on_the_floor = plant.calendar, Counter(), set()
    for name, commitment in played.commitments.items():
        found += [f"{name}: {fault}" for fault in _faults_of_line(played.desk.shop, commitment)]
        for lot in commitment.lots:
            for kind, material, when, amount in lot_uses(plant, commitment.line, lot):
                if kind is ResourceKind.MATERIAL and calendar.day(when) >= 0:
                    flows[material, calendar.day(when)] -= amount
                    on_the_floor |= {material} if commitment.line.released else set()
    for row in plant.receipts:
        flows[row.material, calendar.day_on_or_after(row.date)] += row.quantity
    for row in played.desk.purchases(played.state):
        flows[row.material, calendar.day(row.needed_date)] += row.quantity
    for row in plant.materials:
        for when in {when for _, when in flows if row.material not in on_the_floor}:
            left = row.on_hand + sum(v for (at, on), v in flows.items() if at == row.material and on <= when)
            found += [f"{row.material} on day {when}: {left}"] * (left < -1e-6)
    return found


def _faults_of_line(shop, commitment):
    line, number = commitment.line, shop.calendar.day
    if abs(sum(lot.quantity for lot in commitment.lots) - commitment.accepted_quantity) > 1e-6:
        yield "its lots do not add up"
    for lot in commitment.lots:
        if lot.release is None:
            yield from ["a lot has no day"] * (not line.is_backlog)
            continue
        soonest = number(lot.release) + shop.shape(line.product, lot.quantity).lead
        if number(lot.ready) < soonest and not lot.position:
            yield "ready sooner than it can be"
        if not line.released and number(lot.release) <= max(number(line.arrival), -1):
            yield "released too soon"
        if not line.released and shop.end is not None and soonest > shop.end:
            yield "released too late for the end"
    delay = shop.plant.terms(line.order_class).max_delay
    if not line.is_backlog and delay is not None and number(commitment.promised) > number(line.due) + delay:
        yield "quoted later than it waits"
