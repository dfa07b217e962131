"""The accepted lines that are not ready yet, each with what it takes and when its steps run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from rmdesk.app.figures.clock_axis import ClockAxis, Piece
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.commitments import Commitment, Lot, ResourceKind, ScheduledStep, Use, lot_uses, recipe_of
from rmdesk.domain.crews import crew_uses
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.routing.editions import edition_of
from rmdesk.domain.routing.operations import ROUNDING
from rmdesk.domain.routing.profiles import step_times
from rmdesk.domain.routing.recipes import Recipe


class Stretch(NamedTuple):
    """One step, in the calendar's working days. A wait has no group.

    `part` is the made part that it works on. A lot's steps that run side by side lie on several `tracks`.
    Where a shop plans by the clock, `scheduled` has the step's machine, operators and times, and `pieces`
    are where it is worked on.
    """

    group: str
    begin: float
    end: float
    hours: float
    part: str = ""
    track: int = 0
    tracks: int = 1
    scheduled: ScheduledStep | None = None
    pieces: tuple[Piece, ...] = ()


class LotPlan(NamedTuple):
    """A lot's timetable. `span` runs from its release to the morning it is ready. Lots count from 1."""

    commitment: Commitment
    number: int
    span: tuple[int, int] | None
    steps: tuple[Stretch, ...]

    @property
    def lot(self) -> Lot:
        return self.commitment.lots[self.number - 1]


class LinePlan(NamedTuple):
    commitment: Commitment
    uses: tuple[Use, ...]
    lots: tuple[LotPlan, ...]


@dataclass(frozen=True, eq=False)
class OpenBook:
    """The plans of the open lines. `drawn` is the material that the finished lines took."""

    snapshot: Snapshot
    plans: Mapping[LineKey, LinePlan]
    drawn: Mapping[str, float]
    clock: ClockAxis | None


class _LotWork(NamedTuple):
    """What one lot takes, and when."""

    uses: tuple[Use, ...]
    steps: tuple[Stretch, ...]


_LotWorks = dict[tuple[Recipe, float, date | None], _LotWork]
"""By recipe, quantity and release."""


def is_open(commitment: Commitment, today: date) -> bool:
    is_being_made = any(lot.ready is None or lot.ready > today for lot in commitment.lots)
    return is_being_made or commitment.holds_stock(today)


def open_book(snapshot: Snapshot, before: OpenBook | None = None) -> OpenBook:
    """Plans the open lines. `before` only saves work: little changes from one snapshot to the next."""
    plant, today = snapshot.plant, snapshot.today
    planned = before.plans if before and before.snapshot.plant is plant else {}
    plans, drawn, start = {}, defaultdict(float, snapshot.drawn), plant.calendar.date(0)
    known_work: _LotWorks = {}
    clock = before.clock if before and planned else None
    if clock is None and plant.settings.abilities.clock_times:
        clock = ClockAxis(plant)
    for key, commitment in paced(snapshot.book.items()):
        if is_open(commitment, today):
            known = planned.get(key)
            if known is None or known.commitment is not commitment:
                known = _plan(plant, commitment, known_work, clock)
            plans[key] = known
            continue
        for use in commitment.stock_uses:
            drawn[use.resource] += use.amount
        for lot in commitment.lots:
            for kind, material, when, amount in lot.uses:
                if kind == ResourceKind.MATERIAL and when >= start:
                    drawn[material] += amount
    return OpenBook(snapshot, plans, drawn, clock)


def _plan(plant: Plant, commitment: Commitment, known_work: _LotWorks, clock: ClockAxis | None) -> LinePlan:
    line, day = commitment.line, plant.calendar.day
    uses, lots = list(commitment.stock_uses), []
    for number, lot in enumerate(commitment.lots, 1):
        if lot.release and lot.ready:
            work = _by_clock(plant, clock, line, lot) if clock else _lot_work(plant, line, lot, known_work)
            uses += work.uses
            lots.append(LotPlan(commitment, number, (day(lot.release), day(lot.ready)), work.steps))
        else:
            uses += lot_uses(plant, line, lot)
            lots.append(LotPlan(commitment, number, None, ()))
    return LinePlan(commitment, tuple(uses), tuple(lots))


def _by_clock(plant: Plant, clock: ClockAxis, line: OrderLine, lot: Lot) -> _LotWork:
    steps = [
        Stretch(
            step.group if step.machine else "",
            *clock.span(step),
            sum((own.end - own.start).total_seconds() for own in step.stretches if step.machine) / 3600,
            step.product if step.product != line.product else "",
            scheduled=step,
            pieces=clock.pieces(step),
        )
        for step in lot.steps
    ]
    return _LotWork((*lot.uses, *crew_uses(plant, lot)), tuple(_on_tracks(steps)))


def _lot_work(plant: Plant, line: OrderLine, lot: Lot, known_work: _LotWorks) -> _LotWork:
    """Like lots that go on the same day share theirs, since a routing can have hundreds of steps."""
    if plant.makes(line.product, line.order):
        alike = recipe_of(plant, line, lot), lot.quantity, lot.release
        if alike not in known_work:
            known_work[alike] = _by_routing(plant, line, lot)
        if not (lot.released or lot.uses) or lot.uses == known_work[alike].uses:
            return known_work[alike]
    return _LotWork(tuple(lot.uses), tuple(_own_steps(plant, line, lot)))


def _by_routing(plant: Plant, line: OrderLine, lot: Lot) -> _LotWork:
    assert lot.release
    first = plant.calendar.day(lot.release)
    steps = [
        Stretch(step.group, first + step.begin, first + step.end, step.hours, step.part)
        for step in step_times(
            plant, line.product, lot.quantity, edition_of(plant, line, lot.release), lot.route
        )
    ]
    return _LotWork(
        lot_uses(plant, line, replace(lot, released=False, uses=())),
        tuple(steps if recipe_of(plant, line, lot).is_chain else _on_tracks(steps)),
    )


def _on_tracks(steps: list[Stretch]) -> list[Stretch]:
    ends, placed = list[float](), []
    for step in sorted(steps, key=lambda step: step.begin):
        track = next((at for at, end in enumerate(ends) if end <= step.begin + ROUNDING), len(ends))
        ends[track : track + 1] = [step.end]
        placed.append((step, track))
    return [step._replace(track=track, tracks=len(ends)) for step, track in placed]


def _own_steps(plant: Plant, line: OrderLine, lot: Lot) -> list[Stretch]:
    """Of a lot that waits, was reported or has an older routing, only the hours by day are known.

    A day's groups follow each other as in the routing, and one that goes on from the day before is one step.
    """
    routing = recipe_of(plant, line, lot).in_line.steps
    places = {step.group: at for at, step in reversed(list(enumerate(routing)))}
    days: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for kind, group, when, amount in lot.uses:
        if kind == ResourceKind.GROUP and amount > 0:
            days[plant.calendar.day(when)][group] += amount
    steps: list[Stretch] = []
    for day, hours in sorted(days.items()):
        going_on = steps[-1].group if day - 1 in days else None
        groups = sorted(hours, key=lambda group: (group != going_on, places.get(group, 0)))
        lengths = [hours[g] / plant.groups[g].hours_per_day if g in plant.groups else 1.0 for g in groups]
        clock, scale = float(day), max(sum(lengths), 1.0)
        for group, length in zip(groups, lengths, strict=True):
            end = min(clock + length / scale, day + 1)
            if group == going_on:
                steps[-1] = steps[-1]._replace(end=end, hours=steps[-1].hours + hours[group])
            else:
                steps.append(Stretch(group, clock, end, hours[group]))
            clock = end
    return steps
