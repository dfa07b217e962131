"""What follows from a snapshot: the lots in work, load, stock, and what needs attention."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from rmdesk.app.figures.bottleneck import NEAR_DAYS, Bottleneck, bottleneck_of
from rmdesk.app.figures.hold_risk import HoldRisk
from rmdesk.app.figures.open_book import OpenBook, open_book
from rmdesk.app.figures.stock import Stock, projected_stock
from rmdesk.app.figures.timeline import Timeline, timeline
from rmdesk.app.morning.exports import Exports
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.standards.corrections import Correction
from rmdesk.domain.commitments import Commitment, Lot, Purchase, ResourceKind, Use, confirm_by
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.routing.ways import route_name
from rmdesk.exchange.writing.results import numbered, release_turn
from rmdesk.storage.bulk import without_collecting

_FEWEST_DAYS = 20
_NOTICE_DAYS = 2
_HOUR_NOISE = 1e-6
_NO_HOURS = np.zeros(0)
_MANY_STEPS, _STEPS_PER_CAUSE = 2000, 50
"""Finding why a line is late takes as long as listing so many steps."""

_Value = TypeVar("_Value")


class Release(NamedTuple):
    """One lot of an accepted line. Lots count from 1. In the release list, `route` names its way."""

    commitment: Commitment
    number: int
    lot: Lot
    released: bool
    route: str = ""
    is_ready: bool = False


class GroupLoad(NamedTuple):
    """Hours by working day from today on, and the `share` of the near days' hours that is booked.

    Where work `queues`, as in a congested shop, a day may get more than its hours: the rest waits.
    Elsewhere it may get up to its `most_overtime` on top, and its `overtime` counts as its hours.
    """

    group: str
    booked: NDArray[np.float64]
    capacity: NDArray[np.float64]
    share: float
    queues: bool = False
    most_overtime: NDArray[np.float64] | float = 0.0
    overtime: NDArray[np.float64] = _NO_HOURS

    @property
    def overloaded(self) -> NDArray[np.bool_]:
        return (self.booked > self.capacity + self.most_overtime + _HOUR_NOISE) & (not self.queues)

    @property
    def queued(self) -> NDArray[np.bool_]:
        return (self.booked > self.capacity + _HOUR_NOISE) & self.queues


class Hold(NamedTuple):
    """A held inquiry, and the last day on which confirming it is sure to keep its date."""

    commitment: Commitment
    confirm_by: date


class Detail(NamedTuple, Generic[_Value]):
    """A figure that only one page needs, and that may take long: `work` of the figures and a `subject`."""

    work: Callable[[Figures, Any], _Value]
    subject: Hashable = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Figures:
    """All that the pages show of one snapshot.

    `releases` are the lots that are not ready yet, in their turn. `loads` has the fullest first.
    `urgent_holds` must be confirmed within a few working days. `to_buy` is not ordered yet, soonest first.
    """

    snapshot: Snapshot
    lines: Mapping[LineKey, OrderLine]
    releases: tuple[Release, ...]
    late: tuple[Commitment, ...]
    dates: tuple[date, ...]
    loads: tuple[GroupLoad, ...]
    stocks: tuple[Stock, ...]
    bottleneck: Bottleneck | None
    to_buy: tuple[Purchase, ...]
    urgent_holds: tuple[Hold, ...]
    waiting: int
    book: OpenBook
    timeline: Timeline
    corrections: tuple[Correction, ...] = ()
    exports: Exports | None = None
    hold_risk: HoldRisk | None = None
    """It is worked out in the background, so it may be of an earlier snapshot."""
    details: dict[Detail[Any], Any] = field(default_factory=dict)
    """Those that have been worked out."""

    def detail(self, wanted: Detail[_Value]) -> _Value:
        if wanted not in self.details:
            self.details[wanted] = wanted.work(self, wanted.subject)
        return cast(_Value, self.details[wanted])

    @property
    def is_large(self) -> bool:
        """Whether a detail may take long enough to be felt."""
        steps = sum(len(lot.steps) for lot in self.timeline.lots)
        return steps + _STEPS_PER_CAUSE * len(self.late) > _MANY_STEPS

    @property
    def latest(self) -> LineKey | None:
        """The line that was answered last."""
        return next(reversed(cast(dict[LineKey, object], self.snapshot.decisions)), None)

    def uses_of(self, key: LineKey | None) -> tuple[Use, ...]:
        """What a line takes, if it is open."""
        return self.book.plans[key].uses if key and key in self.book.plans else ()

    def users_of(
        self, kind: ResourceKind, resource: str, when: date | None
    ) -> list[tuple[Commitment, float]]:
        """The lines that take of a resource on a day, or on any from today on, with the largest first."""
        first, last = (when, when) if when else (self.dates[0], date.max)
        users = []
        for commitment, uses, _ in self.book.plans.values():
            own = (use for use in uses if use.resource == resource and use.kind == kind)
            if amount := sum(use.amount for use in own if first <= use.date <= last):
                users.append((commitment, amount))
        return sorted(users, key=lambda user: -user[1])


@without_collecting()
def figures_of(snapshot: Snapshot, before: Figures | None = None) -> Figures:
    """Works out what the pages show. `before` only saves work."""
    today, plant, calendar = snapshot.today, snapshot.plant, snapshot.plant.calendar
    snapshot.price_book.prepare(before.snapshot.price_book if before else None)
    book = open_book(snapshot, before.book if before else None)
    unready = [plan.commitment for plan in book.plans.values()]
    releases = [
        release._replace(route=route_name(plant, taken.line, release.lot.route))
        for taken in paced(unready)
        for release in releases_of(taken, today)
    ]
    releases = [release for release in releases if not release.is_ready]
    releases.sort(key=lambda release: release_turn(release.lot))
    if plant.settings.abilities.queues:
        lots = numbered(release.lot for release in releases)
        releases = [release._replace(lot=lot) for release, lot in zip(releases, lots, strict=True)]
    first = calendar.day(today)
    count = max(
        [_FEWEST_DAYS, *(calendar.day(each.lot.ready) - first for each in releases if each.lot.ready)]
    )
    dates = tuple(calendar.date(first + day) for day in range(count))
    holds = (Hold(each, last) for each in unready if (last := confirm_by(plant, each, today)))
    urgent = (hold for hold in holds if calendar.day(hold.confirm_by) <= first + _NOTICE_DAYS)
    ahead = (each for each in snapshot.purchases if each.order_date >= today)
    loads, stocks = _loads(book, count), projected_stock(book, dates)
    return Figures(
        snapshot=snapshot,
        lines=snapshot.by_key,
        releases=tuple(releases),
        late=tuple(
            each
            for each in unready
            if each.runs_late(plant) and not (each.line.is_closed or each.is_by_chance)
        ),
        dates=dates,
        loads=loads,
        stocks=stocks,
        bottleneck=bottleneck_of(book, dates, loads, stocks),
        to_buy=tuple(sorted(ahead, key=lambda each: each.order_date)),
        urgent_holds=tuple(sorted(urgent, key=lambda hold: hold.confirm_by)),
        waiting=len(snapshot.waiting),
        book=book,
        timeline=timeline(book),
    )


def releases_of(commitment: Commitment, today: date) -> list[Release]:
    return [
        Release(
            commitment,
            number,
            lot,
            commitment.is_released(lot, today),
            is_ready=(lot.ready or date.max) <= today,
        )
        for number, lot in enumerate(commitment.lots, start=1)
    ]


def _loads(book: OpenBook, count: int) -> tuple[GroupLoad, ...]:
    plant, day = book.snapshot.plant, book.snapshot.plant.calendar.day
    first = day(book.snapshot.today)
    booked = {group: [0.0] * count for group in plant.groups}
    for plan in paced(book.plans.values()):
        for kind, group, when, hours in plan.uses:
            if kind == ResourceKind.GROUP and group in booked and 0 <= (at := day(when) - first) < count:
                booked[group][at] += hours
    charged = {group: np.zeros(count) for group in plant.groups}
    lots = (lot for plan in book.plans.values() for lot in plan.commitment.lots)
    for group, when, hours, _ in (each for lot in lots for each in lot.overtime):
        if group in charged and 0 <= (at := day(when) - first) < count:
            charged[group][at] += hours
    loads, abilities = [], plant.settings.abilities
    for group, by_day in booked.items():
        capacity = np.array(plant.hours_by_day(group, first, count))
        most = np.array(plant.overtime_by_day(group, first, count))
        above = np.minimum(by_day - capacity, most)
        # By the clock, a step may need overtime on a day whose usual hours are not full.
        worked = charged[group] if abilities.clock_times else np.where(above > _HOUR_NOISE, above, 0.0)
        used, there = sum(by_day[:NEAR_DAYS]), float((capacity + worked)[:NEAR_DAYS].sum())
        share = used / there if there else float("inf") if used else 0.0
        most = np.maximum(most, worked)
        loads.append(GroupLoad(group, np.array(by_day), capacity, share, abilities.queues, most, worked))
    return tuple(sorted(loads, key=lambda load: -load.share))
