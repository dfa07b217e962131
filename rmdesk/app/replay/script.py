"""What became known on each day of a project. A replay is told nothing else, and nothing sooner.

A line's status, promise and release tell what came of it, so they are hidden unless it is of the first
backlog. An inquiry that the project refused is won or lost by a seeded draw, the same for every policy.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from rmdesk.domain.earlier import DATED_SETTINGS, Earlier, Version
from rmdesk.domain.orders import LineKey, OrderLine, Status, in_turn
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables.rows import Receipt

EVE = -1
"""The day before the start, on which the backlog and older lines are answered."""
_NAMED_BY = {"machine_groups": "group", "materials": "material", "operators": "operator", "tools": "tool"}


@dataclass(frozen=True)
class Script:
    """By working day: the `plants` that come into force, the lines that are `asked`, and `news` of them.

    `orders` are the lines that ended as orders, on their last terms. Only those earn.
    `drawn` counts the inquiries whose fate nobody knows.
    """

    plants: Mapping[int, Plant]
    asked: Mapping[int, Sequence[OrderLine]]
    news: Mapping[int, Sequence[OrderLine]]
    orders: Mapping[LineKey, OrderLine]
    drawn: int

    @property
    def plant(self) -> Plant:
        """The latest."""
        return self.plants[max(self.plants)]

    @property
    def lines(self) -> list[OrderLine]:
        return [line for lines in self.asked.values() for line in lines]

    @property
    def last_day(self) -> int:
        return max(0, *self.plants, *self.asked, *self.news)

    def hours_by_day(self, group: str, count: int) -> list[float]:
        """From the start on, each day by the plant that was in force on it."""
        hours: list[float] = []
        for begin, end in pairwise([*sorted(self.plants), count]):
            if (days := min(end, count) - len(hours)) > 0:
                hours += self.plants[begin].hours_by_day(group, len(hours), days)
        return hours


def script_of(
    plant: Plant,
    lines: Sequence[OrderLine],
    earlier: Earlier,
    refused: Collection[LineKey],
    today: date,
    seed: int,
) -> Script:
    """The script of `lines` as they stand `today`, in the order of import. The project `refused` some."""
    day = plant.calendar.day
    histories = [_history(plant, line, earlier.lines.get(line.key, ())) for line in lines]
    histories, drawn = _with_drawn_outcomes(plant, histories, refused, day(today), seed)
    asked: dict[int, list[OrderLine]] = defaultdict(list)
    for line in in_turn(history.asked for history in histories):
        asked[EVE if line.is_backlog else max(day(line.arrival), EVE)].append(line)
    news: dict[int, list[OrderLine]] = defaultdict(list)
    for history in histories:
        for when, line in history.news:
            news[when].append(line)
    until = max(line.arrival for line in lines)
    plant = replace(plant, settings=replace(plant.settings, demand_until=until))
    orders = {history.last.key: history.last for history in histories if history.last.earns}
    return Script(_plants_by_day(plant, earlier, EVE), dict(asked), dict(news), orders, drawn)


def _history(plant: Plant, line: OrderLine, versions: Sequence[Version]) -> _LineHihistory:
    day = plant.calendar.day
    first, *later = [*(replace(line, **version.values) for version in versions), line]
    asked = known = _as_asked(plant, first)
    last, news = asked if first.earns else replace(asked, status=first.status), []
    for version, changed in zip(versions, later, strict=True):
        status = _status_after(known, changed)
        last = replace(
            known, quantity=changed.quantity, due=changed.due, margin=changed.margin, status=status
        )
        if last != known:
            news.append((max(day(version.until), day(line.arrival), 0), last))
        known = last
    return _LineHihistory(asked, news, last)


def _status_after(known: OrderLine, changed: OrderLine) -> str:
    """That an order was confirmed or is done is no news to a desk that has taken it."""
    if changed.status in (Status.LOST, Status.CANCELLED):
        return changed.status
    if known.status == Status.INQUIRY and (changed.earns or changed.is_backlog):
        return Status.CONFIRMED
    return "" if known.is_closed else known.status


def _as_asked(plant: Plant, line: OrderLine) -> OrderLine:
    """A file gives a line's status and its promised and released dates as of the day it was written.

    They are what came of the line, so they are hidden, but for the backlog that the start found.
    """
    day = plant.calendar.day
    if line.is_backlog and day(line.arrival) <= 0:
        if line.released and day(line.released) > 0:
            line = replace(line, released=None, promised=line.promised or line.due)
        return replace(line, status="")
    if line.status in (Status.INQUIRY, Status.LOST):
        status: str = Status.INQUIRY
    else:
        # Nothing could be said for or against a line that came as an order, with no margin.
        status = Status.CONFIRMED if not line.margin and (line.status or line.is_backlog) else ""
    return replace(line, status=status, promised=None, released=None)


class _LineHihistory(NamedTuple):
    """A line as it was `asked`, what was heard of it on later days, and how it stands at the `last`."""

    asked: OrderLine
    news: Sequence[tuple[int, OrderLine]]
    last: OrderLine


def _with_drawn_outcomes(
    plant: Plant, histories: Sequence[_LineHihistory], refused: Collection[LineKey], today: int, seed: int
) -> tuple[list[_LineHihistory], int]:
    """Draws whether the refused inquiries would have been won, since no record can say.

    Without this, no other policy could ever gain from an inquiry that the project's own had refused.
    The chance is the class's win rate, or else that of the quotes that had ended before it came.
    """
    inquiries = [history for history in histories if history.asked.status == Status.INQUIRY]
    unknown = {history.asked.key for history in inquiries if not history.last.earns}.intersection(refused)
    quoted = [history for history in inquiries if history.asked.key not in unknown]
    ended = sorted(_end(plant, history) for history in quoted)
    won = sorted(_end(plant, history) for history in quoted if history.last.earns)
    rates = {row.order_class: row.win_rate for row in plant.classes}

    def drawn(history: _LineHihistory) -> _LineHihistory:
        line, arrival = history.last, plant.calendar.day(history.asked.arrival)
        rate = rates.get(plant.class_of(line))
        if rate is None:
            rate = (bisect_left(won, arrival) + 1) / (bisect_left(ended, arrival) + 2)
        news = [each for each in history.news if each[1].status == Status.INQUIRY]
        when = max(0, (arrival + _expiry(plant, line)) // 2, *(day for day, _ in news))
        if when > today or Random(f"{seed} {line.key}").random() >= rate:
            return history
        line = replace(line, status=Status.CONFIRMED)
        return _LineHihistory(history.asked, [*news, (when, line)], line)

    return [drawn(history) if history.asked.key in unknown else history for history in histories], len(
        unknown
    )


def _expiry(plant: Plant, line: OrderLine) -> int:
    day = plant.calendar.day
    usual = day(line.arrival) + plant.settings.inquiry_days
    return max(day(line.valid_until), day(line.arrival)) if line.valid_until else usual


def _end(plant: Plant, history: _LineHihistory) -> int:
    answers = (day for day, line in history.news if line.status != Status.INQUIRY)
    return next(answers, _expiry(plant, history.asked))


def _plants_by_day(plant: Plant, earlier: Earlier, first: int) -> dict[int, Plant]:
    """The plant as it was known from each day on. `plant` is the latest."""
    day, by_day = plant.calendar.day, dict[int, Plant]()
    for until, values in reversed(earlier.plant):
        by_day.setdefault(day(until), plant)
        plant = plant_with(plant, values)
    by_day[first] = plant
    # What a count found beyond the book stock would be there under any policy, and is a receipt.
    counted = [
        Receipt(material=material, date=when, quantity=added)
        for when, by_material in sorted(earlier.counts.items())
        for material, added in by_material.items()
        if any(row.material == material for row in plant.materials)
    ]
    plants = {}
    for begin in sorted({*by_day, *(day(row.date) for row in counted)}):
        plant = by_day.get(begin, plant)
        known = tuple(row for row in counted if day(row.date) <= begin)
        plants[begin] = replace(plant, receipts=plant.receipts + known) if known else plant
    return plants


def plant_with(plant: Plant, values: Mapping[str, Any]) -> Plant:
    """Routings are today's, so groups and materials that came later stay, and those that went are gone."""
    names = {
        "group": {"", *plant.groups},
        "operator": {row.operator for row in plant.operators},
        "material": {row.material for row in plant.materials},
        "product": {"", *plant.steps},
    }
    settings = {name: value for name, value in values.items() if name in DATED_SETTINGS}
    tables: dict[str, Any] = {}
    for table, rows in values.items():
        if column := _NAMED_BY.get(table):
            then = {getattr(row, column): row for row in rows}
            tables[table] = tuple(then.get(getattr(row, column), row) for row in getattr(plant, table))
        elif table not in settings:
            tables[table] = tuple(
                row
                for row in rows
                if all(getattr(row, kind) in known for kind, known in names.items() if hasattr(row, kind))
            )
    return replace(plant, settings=replace(plant.settings, **settings), **tables)
