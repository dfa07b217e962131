"""The dispatch lists: what each machine and each operator does today and on the next days, in turn."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby
from typing import NamedTuple

from rmdesk.app.figures.lot_steps import LotStep, steps_of
from rmdesk.app.figures.moves import NEXT_DAYS, Move, moves_of
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.commitments import Stretch, date_at
from rmdesk.domain.dispatching import StepKey
from rmdesk.domain.long_work import paced
from rmdesk.domain.machine_names import machine_homes


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """What a machine or an operator, the `holder`, does of a step at one go. Each day counts from 1.

    It `resumes` a step that was begun before its `start`, and the step `goes_on` after its `end`.
    """

    holder: str
    day: date
    sequence: int
    step: LotStep
    machine: str
    operators: tuple[str, ...]
    start: datetime
    end: datetime
    setup_hours: float
    run_hours: float
    is_overtime: bool
    resumes: bool
    goes_on: bool
    move: Move | None


class DispatchLists(NamedTuple):
    """Each machine's and each operator's entries by time, in the plant's order. An idle one has none.

    `days` are the working days that they cover, and `moves` what changed since yesterday.
    """

    days: tuple[date, ...]
    by_machine: Mapping[str, tuple[Entry, ...]]
    by_operator: Mapping[str, tuple[Entry, ...]]
    moves: list[Move]


_Work = list[tuple[Stretch, LotStep]]


def dispatch_lists(snapshot: Snapshot, days: int = NEXT_DAYS) -> DispatchLists:
    """For so many working days from today, with the days off after them. Only a scheduled shop has any."""
    plant, moves = snapshot.plant, moves_of(snapshot)
    if not plant.settings.abilities.clock_times:
        return DispatchLists((), {}, {}, [])
    first = plant.calendar.day_on_or_after(snapshot.today)
    dates = tuple(plant.calendar.date(first + day) for day in range(days + 1))
    begin, end = (datetime.combine(day, plant.settings.day_start) for day in (snapshot.today, dates[-1]))
    machines: dict[str, _Work] = defaultdict(list, {name: [] for name in machine_homes(plant)})
    operators: dict[str, _Work] = defaultdict(list, {row.operator: [] for row in plant.operators})
    for step in _steps_between(snapshot, begin, end):
        assert step.scheduled
        for stretch in step.scheduled.stretches:
            if begin <= stretch.start < min(stretch.end, end):
                machines[step.scheduled.machine].append((stretch, step))
                if stretch.operator:
                    operators[stretch.operator].append((stretch, step))
    moved = {move.key: move for move in moves}
    by_machine, by_operator = (
        {holder: tuple(_entries(snapshot, holder, work, moved)) for holder, work in paced(holders.items())}
        for holders in (machines, operators)
    )
    return DispatchLists(dates[:-1], by_machine, by_operator, moves)


def _steps_between(snapshot: Snapshot, begin: datetime, end: datetime) -> Iterator[LotStep]:
    for commitment in paced(snapshot.book.values()):
        for number, lot in enumerate(commitment.lots, 1):
            if any(step.stretches[0].start < end and step.stretches[-1].end > begin for step in lot.steps):
                steps = steps_of(snapshot, commitment, number)
                yield from (step for step in steps if step.scheduled and step.scheduled.machine)


def _entries(snapshot: Snapshot, holder: str, work: _Work, moved: Mapping[StepKey, Move]) -> Iterator[Entry]:
    work.sort(key=lambda pair: pair[0].start)
    for day, of_day in groupby(work, lambda pair: date_at(snapshot.plant, pair[0].start)):
        for sequence, (step, pairs) in enumerate(groupby(of_day, lambda pair: pair[1]), 1):
            assert step.scheduled
            stretches, whole = [stretch for stretch, _ in pairs], step.scheduled.stretches
            yield Entry(
                holder=holder,
                day=day,
                sequence=sequence,
                step=step,
                machine=step.scheduled.machine,
                operators=tuple(dict.fromkeys(stretch.operator for stretch in stretches if stretch.operator)),
                start=stretches[0].start,
                end=stretches[-1].end,
                setup_hours=_hours(stretches, "setup"),
                run_hours=_hours(stretches, "run"),
                is_overtime=any(stretch.is_overtime for stretch in stretches),
                resumes=whole[0].start < stretches[0].start,
                goes_on=whole[-1].end > stretches[-1].end,
                move=moved.get(step.key),
            )


def _hours(stretches: list[Stretch], kind: str) -> float:
    return sum((own.end - own.start).total_seconds() for own in stretches if own.kind == kind) / 3600
