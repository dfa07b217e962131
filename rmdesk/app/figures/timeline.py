"""The rows of the Gantt chart: by lot, by machine group, by machine and by operator."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rmdesk.app.figures.clock_axis import Piece
from rmdesk.app.figures.open_book import LotPlan, OpenBook, Stretch
from rmdesk.domain.long_work import paced
from rmdesk.domain.machine_names import machine_homes
from rmdesk.domain.tables.crew_rows import Operator

Bar = tuple[Stretch, LotPlan]


class Lane(NamedTuple):
    """Steps that do not overlap, by time. The lanes of one `name` are numbered from 0.

    It is a group's, or that of a `machine` in a `group`, or an `operator`'s, or it holds outside steps.
    """

    name: str
    number: int
    steps: list[Bar]
    group: str = ""
    machine: str = ""
    operator: Operator | None = None


class Timeline(NamedTuple):
    """A Gantt chart's rows. `days` are the working days that hold today, all lots, and all their dates."""

    lots: tuple[LotPlan, ...]
    days: range
    machines: tuple[Lane, ...] = ()
    operators: tuple[Lane, ...] = ()


def timeline(book: OpenBook) -> Timeline:
    """Lays out the Gantt chart. A line's lots stay together; lines go by first release, undated last."""
    day = book.snapshot.plant.calendar.day
    today = day(book.snapshot.today)
    plans = sorted(
        book.plans.values(),
        key=lambda plan: min((lot.span[0] for lot in plan.lots if lot.span), default=math.inf),
    )
    lots = tuple(lot for plan in plans for lot in plan.lots)
    days = [today, *(end for lot in lots for end in lot.span or ())]
    days += (day(when) for each, _, _ in plans for when in (each.line.due, each.promised))
    rows = Timeline(lots, range(min(days) - 1, max(days) + 2))
    return _with_clock_lanes(book, rows) if book.clock else rows


def group_lanes(lots: Iterable[LotPlan], groups: Iterable[str]) -> tuple[Lane, ...]:
    """The rows by machine group. They are no part of a timeline, since long routings make them slow."""
    steps: dict[str, list[Bar]] = {group: [] for group in groups}
    for lot in paced(lots):
        for step in lot.steps:
            if step.group in steps and step.end > step.begin:
                steps[step.group].append((step, lot))
    return tuple(lane for group, own in paced(steps.items()) for lane in _lanes(Lane(group, 0, own)))


def _with_clock_lanes(book: OpenBook, rows: Timeline) -> Timeline:
    plant, outside = book.snapshot.plant, Lane("Outside", 0, [])
    machines = {name: Lane(name, 0, [], group, name) for name, group in machine_homes(plant).items()}
    operators = {row.operator: Lane(row.operator, 0, [], operator=row) for row in plant.operators}
    for lot in paced(rows.lots):
        for step in lot.steps:
            assert step.scheduled
            if name := step.scheduled.machine:
                # A step that is over may have run on a machine that the plant no longer has.
                if name in machines:
                    machines[name].steps.append((step, lot))
                for operator, spell in _spells(step) if operators else ():
                    if operator in operators:
                        operators[operator].steps.append((spell, lot))
            elif not step.scheduled.group:
                outside.steps.append((step, lot))
    by_machine = [*machines.values(), *[outside] * bool(outside.steps)]
    return rows._replace(
        machines=tuple(lane for whole in by_machine for lane in _lanes(whole)),
        operators=tuple(lane for whole in operators.values() for lane in _lanes(whole)),
    )


def _spells(step: Stretch) -> Iterator[tuple[str, Stretch]]:
    """The parts of a step for which one operator stays at its machine."""
    spells: list[list[Piece]] = []
    for piece in step.pieces:
        if spells and (spells[-1][-1].operator, spells[-1][-1].end) == (piece.operator, piece.begin):
            spells[-1].append(piece)
        elif piece.begin < piece.end:
            spells.append([piece])
    for own in spells:
        yield own[0].operator, step._replace(begin=own[0].begin, end=own[-1].end, pieces=tuple(own))


def _lanes(whole: Lane) -> list[Lane]:
    """As many as its steps need."""
    lanes, free = [whole._replace(steps=[])], [0]
    busy: list[tuple[float, int]] = []
    for step, lot in sorted(whole.steps, key=lambda each: each[0].begin):
        while busy and busy[0][0] <= step.begin + 1e-9:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if not free:
            free.append(len(lanes))
            lanes.append(whole._replace(number=len(lanes), steps=[]))
        number = heapq.heappop(free)
        lanes[number].steps.append((step, lot))
        heapq.heappush(busy, (step.end, number))
    return lanes
