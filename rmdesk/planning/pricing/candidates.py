"""The columns of a pricing program: kinds of lots, and the days on which each may be released.

A column for every lot and day is far too many for a real plant. So like lots are merged, days are
merged into periods that widen with distance, and each kind is offered a few days. A budget chooses.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.planning.buckets.jobs import Job
from rmdesk.planning.buckets.schedule import Schedule
from rmdesk.planning.pricing.streams import Demand

LARGE = 60_000
"""Simplex is the slower solver where rows of hours times kinds of lots exceed this."""

_SINGLE_DAYS = (80, 20, 10, 5)
_WIDEST_PERIOD = 10
_LONG_LEEWAY = 3 * _WIDEST_PERIOD
"""Orders that can move by so many days even out far days' prices, which can then share rows."""
_HOUR_ROWS = 320
_COLUMNS = 2400
_FEWEST_DAYS = 6


@dataclass(frozen=True)
class Periods:
    """`starts` has each period's first day, and `of_day` each day's period."""

    starts: Indices
    of_day: Indices

    @cached_property
    def widths(self) -> Indices:
        return np.bincount(self.of_day)

    def sums(self, by_day: Floats) -> Floats:
        return np.add.reduceat(by_day, self.starts[self.starts < by_day.shape[1]], axis=1)


def periods_for(days: int, reach: int, groups: int, kinds: float, leeway: float) -> Periods:
    """The finest periods that the budget allows, for so many `kinds` of orders up to day `reach`."""
    for single in _SINGLE_DAYS[leeway > _LONG_LEEWAY :]:
        periods = widening_periods(days, reach, single)
        count = int((periods.starts <= reach).sum()) + (reach >= days)
        if groups * count <= max(_HOUR_ROWS, LARGE / max(kinds, 1)):
            break
    return periods


def widening_periods(days: int, reach: int, single: int, growth: int = 5) -> Periods:
    """So many `single` days, and then periods that are a day wider after every `growth` days."""
    starts = [0]
    while starts[-1] < days:
        day = starts[-1]
        width = 1 if day < single else min(2 + (day - single) // growth, _WIDEST_PERIOD)
        starts.append(day + max(width, (day - reach) // 2))
    first_days = np.array(starts[:-1], dtype=np.intp)
    return Periods(first_days, np.searchsorted(first_days, np.arange(days), side="right") - 1)


@dataclass(frozen=True)
class Kinds:
    """Each array has an element for each kind of lot. Days and rates are as in a `Job`."""

    profile: Indices
    count: Floats
    first: Indices
    last: Indices
    on_time: Indices
    late_after: Indices
    margin: Floats
    holding: Floats
    lateness: Floats

    def gain(self, kind: Indices, day: Indices | Floats) -> Floats:
        early, late = np.maximum(self.on_time[kind] - day, 0), np.maximum(day - self.late_after[kind], 0)
        gain: Floats = self.margin[kind] - self.holding[kind] * early - self.lateness[kind] * late
        return gain


def accepted_kinds(
    schedule: Schedule, first_profile: int
) -> tuple[Kinds, list[Job], Indices, Indices, Floats]:
    """The accepted lots that can move, with their jobs, and their kinds, days and counts as planned.

    Their profiles are numbered on from `first_profile`, one for each kind.
    """
    planned: dict[Job, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for lot in schedule.placed():
        if (job := schedule.jobs[lot]).last > job.first:
            planned[job][int(schedule.days[lot])] += schedule.counts[lot]
    jobs = list(planned)
    first, last, on_time, late_after = np.array([job[1:5] for job in jobs], dtype=np.intp).reshape(-1, 4).T
    kinds = Kinds(
        np.arange(len(jobs)) + first_profile,
        np.array([sum(counts.values()) for counts in planned.values()]),
        first,
        last,
        on_time,
        late_after,
        np.zeros(len(jobs)),
        np.array([job.holding for job in jobs]),
        np.array([job.lateness for job in jobs]),
    )
    kind = np.repeat(np.arange(len(jobs)), np.array([len(days) for days in planned.values()], dtype=np.intp))
    day = np.array([day for counts in planned.values() for day in counts], dtype=np.intp)
    return kinds, jobs, kind, day, np.array([n for counts in planned.values() for n in counts.values()])


def future_kinds(
    demand: Demand, orders: Floats, periods: Periods, last_ready: int
) -> tuple[Kinds, Indices, Indices]:
    """A scenario's orders, with each kind's stream and arrival: the middle of its period."""
    merged = periods.sums(orders)
    stream, period = np.nonzero(merged)
    arrival = np.minimum(periods.starts + (periods.widths - 1) // 2, orders.shape[1] - 1)[period]
    on_time = arrival + demand.due_in[stream] - demand.lead[stream]
    last = np.minimum(on_time + demand.patience[stream], last_ready - demand.lead[stream])
    can = last > arrival
    stream, period, arrival, on_time, last = (
        array[can] for array in (stream, period, arrival, on_time, last)
    )
    count = merged[stream, period] * demand.lots[stream]
    money = demand.margin[stream], demand.holding[stream], demand.lateness[stream]
    return Kinds(stream, count, arrival + 1, last, on_time, on_time, *money), stream, arrival


def days_per_kind(kinds: int) -> int:
    return max(_FEWEST_DAYS, _COLUMNS // max(kinds, 1))


def candidate_days(
    kinds: Kinds, periods: Periods, priced: Floats, most: int, random: np.random.Generator
) -> tuple[Indices, Indices]:
    """Up to `most` days for each kind, at most one in a period, as the columns' kinds and days.

    `priced` has each profile's priced use in each period, by the last prices. Half of the days are
    the best by those, and the rest are spread over the kind's window, in case they were wrong.
    """
    count = int(periods.of_day[kinds.last.max(initial=0)]) + 1
    starts, ends = periods.starts[:count], (periods.starts + periods.widths - 1)[:count]
    low, high = np.maximum(starts, kinds.first[:, None]), np.minimum(ends, kinds.last[:, None])
    day, usable = np.clip(kinds.on_time[:, None], low, high), low <= high
    every = np.arange(len(kinds.count))[:, None]
    if count > most:
        score = np.where(usable, kinds.gain(every, day) - priced[kinds.profile, :count], -np.inf)
        score += 1e-6 * np.abs(kinds.gain(every, day)) * random.random(score.shape)
        chosen = np.zeros_like(usable)
        chosen[every, np.argsort(-score, axis=1, kind="stable")[:, : most // 2]] = True
        others = usable & ~chosen
        step = np.minimum((most - most // 2) / np.maximum(others.sum(axis=1, keepdims=True), 1), 1.0)
        rank = np.cumsum(others, axis=1) * step + random.random((len(step), 1))
        usable &= chosen | (np.floor(rank) > np.floor(rank - step)) | (step == 1.0)
    kind, period = np.nonzero(usable)
    return kind, day[kind, period]
