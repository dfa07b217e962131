"""Searches for a sequence that keeps every promise, or breaks the fewest and least important."""

from __future__ import annotations

import math

import numpy as np

from rmdesk.domain.working_times import HOUR
from rmdesk.planning.shops.scheduled.kernel.arrays import DAY, NEVER, NOBODY
from rmdesk.planning.shops.scheduled.search import KEEPING, Aim, Search
from rmdesk.planning.shops.scheduled.valuing import thrifty

_FEWEST_BROKEN = KEEPING._replace(break_days=5.0, first_heat=0.5)
_EFFORT_PER_CUBE = 150
"""A small book has few sequences: the effort is at most this, times the cube of its operations."""
_GROWTH = 8
_PROGRESS, _NEARLY = 0.8, 0.1
"""A longer search follows one that left no more than this share of the lateness, or of the leeway."""
_HEAT, _COOLING = 0.55, 6
"""Of a long search, in a usual step's days."""


def mend(search: Search, first: float, most: float) -> None:
    """Searches grow from the `first` effort to the `most`. Routes and overtime must then save a promise."""
    problem, lots, count = search.problem, search.work.lots, len(search.sequence.order)
    most = max(min(most, _EFFORT_PER_CUBE * count**3 + 50_000), first)
    now = problem.layout.working_time(search.work.now)
    leeway = float(np.clip(lots["promised"] - now, 0, problem.shop.horizon * DAY).sum()) / DAY
    search.anneal(KEEPING, first, stops_when_kept=True)
    # By the sum of days late, a long search would give up one lot for the rest, and never get it back.
    even, heat = search.fork((count,)), _HEAT * _step_days(search)
    effort, before = first, math.inf
    while (
        (missed := _days_late(even))
        and effort < most
        and (missed <= _PROGRESS * before or missed <= _NEARLY * leeway)
    ):
        before = missed if effort > first else math.inf
        effort = most if 2 * _GROWTH * effort > most else _GROWTH * effort
        even.anneal(
            Aim(KEEPING.broken_weight, 1.0, 0.0, heat, heat / _COOLING, 0.0, True),
            effort,
            stops_when_kept=True,
        )
    if missed and effort == most > first:
        # A long search ends too warm to settle, so its best sequence is often a few moves from a good one.
        for by_squares in (True, False):
            settling = Aim(KEEPING.broken_weight, 1.0, 0.0, heat / 4, heat / _COOLING / 2, 0.0, by_squares)
            even.anneal(settling, effort / 16, stops_when_kept=True)
        missed = _days_late(even)
    for candidate in (search, even) if effort > first else (search,):
        if missed:
            _break_fewest(candidate, max(effort / 32, first / 2))
        candidate.decode(_FEWEST_BROKEN)
    if effort > first and (even.broken, even.late) < (search.broken, search.late):
        search.sequence = even.sequence


def _days_late(search: Search) -> float:
    search.decode(KEEPING)
    return search.broken + search.late


def _break_fewest(search: Search, effort: float) -> None:
    search.anneal(_FEWEST_BROKEN, effort)
    if search.problem.shop.has_detours:
        other = search.fork((len(search.sequence.order),))
        other.anneal(thrifty(other, _FEWEST_BROKEN), effort, may_detour=True, stops_when_kept=True)
        if missed_limits(other) < missed_limits(search):
            search.sequence = other.sequence


def missed_limits(search: Search) -> tuple[float, float]:
    """How many pins are missed, and the weight of the lots that miss their promise."""
    lots, ready = search.work.lots, np.clip(search.ready_days, -NEVER // DAY, NEVER // DAY)
    pins = (search.sequence.times[: len(search.sequence.order)] > search.work.operations["start_by"]).sum()
    return float(pins), float(lots["weight"] @ (search.problem.deadline(ready) > lots["promised"]))


def _step_days(search: Search) -> float:
    """How long a usual step takes."""
    steps = search.work.operations[search.work.operations["group"] != NOBODY]
    hours = np.array([group.hours_per_day for group in search.problem.shop.plant.machine_groups])[
        steps["group"]
    ]
    return float(np.median((steps["setup"] + steps["run"]) / hours)) / HOUR if len(steps) else 1.0
