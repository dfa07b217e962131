"""Corrects a forecast table by the orders that have come: its level, and its mix of classes and products.

Each factor has a gamma prior around 1, whose spread is unknown too: a table is either about right, or well
off. So chance hardly moves a right table, and a wrong one is soon put right.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

import numpy as np

from rmdesk.domain.arrays import Floats
from rmdesk.domain.plant import Plant
from rmdesk.planning.demand.adjusting import adjustments
from rmdesk.planning.demand.kinds import OrderKind, weight_on
from rmdesk.planning.demand.volume import dispersion_of

_SPREADS, _ODDS = (0.04, 0.35), (0.5, 0.5)
_MIX_ODDS = (0.8, 0.2)
_HALF_LIFE, _MEMORY = 30, 500
"""In working days. The mix fades more slowly, as the kinds of order do."""
_FASTEST_FALL, _FASTEST_RISE = 0.1, 0.4
"""Of the level, for each day of orders. Too low a forecast is the dear mistake."""
_LARGE, _LARGEST = 6, 30
"""An order of so many times its product's largest row counts as several usual ones, up to so many."""


class Belief(NamedTuple):
    """A factor on a forecast, and its `doubt`: its standard deviation over its mean."""

    factor: float = 1.0
    doubt: float = 0.0


class Correction(NamedTuple):
    """The factors on a table after so many `days` of orders. Those of the mix come on top of the `level`.

    `dispersion` is the least that a day's variance over its mean can be, by those orders.
    """

    days: int
    level: Belief
    classes: Mapping[str, Belief]
    products: Mapping[str, Belief]
    dispersion: float


class TableCorrector:
    """Of one plant's table. The planner's scale is for what is to come, and is not held against the past."""

    def __init__(self, plant: Plant) -> None:
        self._plant, rows, calendar = plant, plant.forecast, plant.calendar
        self._rate = np.array([row.orders_per_day for row in rows], float)
        self._dispersion = np.maximum(self._rate * np.array([row.cv or 0.0 for row in rows]) ** 2, 1.0)
        self._first = np.array([calendar.day_on_or_after(row.first) for row in rows])
        self._last = np.array([calendar.day(row.last) for row in rows])
        self._turns, self._factors = adjustments(plant, (), [row.product for row in rows], is_scaled=False)
        by_product: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for row in (row for row in rows if row.orders_per_day > 0):
            by_product[row.product].append((row.quantity, row.orders_per_day))
        self._sizes = {
            product: (fmean(*zip(*own, strict=True)), max(own)[0]) for product, own in by_product.items()
        }

    def correction(self, came: Mapping[date, float], kinds: Sequence[OrderKind], today: int) -> Correction:
        """From the orders that `came` on each date, and their `kinds`, which weigh as on the last one."""
        rows, calendar = self._plant.forecast, self._plant.calendar
        days = np.arange(max(min(map(calendar.day, came), default=today), today - _MEMORY, 0), today)
        expected = self._rate[:, None] * ((self._first[:, None] <= days) & (days <= self._last[:, None]))
        expected = expected * self._factors[:, np.searchsorted(self._turns, days, side="right") - 1]
        counts = np.zeros(len(days))
        for when, orders in came.items():
            if len(days) and 0 <= (at := calendar.day(when) - days[0]) < len(days):
                counts[at] += orders
        # A day for which the table expects nothing says nothing of its level.
        weights = 0.5 ** ((today - 1 - days) / _HALF_LIFE) * expected.any(axis=0)
        counts = np.minimum(counts, most_believed(expected.sum(axis=0)))
        by_row, watched = expected @ weights, int(np.count_nonzero(weights))
        seen = _least_dispersion(counts[weights > 0])
        dispersion = np.maximum(self._dispersion, seen)
        (level,) = _beliefs([(counts @ weights, by_row.sum(), by_row @ dispersion)], _ODDS)
        least, most = 1 / (1 + _FASTEST_FALL * watched), 1 + _FASTEST_RISE * watched
        # A few large orders are no sign of more to come, but they make up for small ones that are missing.
        least = max(least, min(level.factor * self._for_size(kinds), 1.0))
        level = level._replace(factor=min(max(level.factor, least), most))
        latest = max(came, default=date.min)
        by_row = expected @ np.array([weight_on(latest, calendar.date(day)) for day in days.tolist()])
        table = np.column_stack([np.zeros(len(rows)), by_row, by_row * dispersion])
        return Correction(
            watched,
            level,
            _mix([row.order_class for row in rows], table, ((k.order_class, k.orders) for k in kinds)),
            _mix([row.product for row in rows], table, ((k.product, k.orders) for k in kinds)),
            seen,
        )

    def _for_size(self, kinds: Sequence[OrderKind]) -> float:
        """How many usual orders each one that came counts for."""
        more = 0.0
        for kind in kinds:
            size, (usual, largest) = kind.pieces / kind.orders, self._sizes.get(kind.product, (1.0, math.inf))
            more += kind.orders * (min(size / usual, _LARGEST) - 1) * (size > _LARGE * largest)
        return 1 + more / (sum(kind.orders for kind in kinds) or 1.0)


def _mix(names: Sequence[str], table: Floats, came: Iterable[tuple[str, float]]) -> dict[str, Belief]:
    """`table` has a part for each of the forecast's rows, with no orders yet."""
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(3))
    for name, part in zip(names, table, strict=True):
        sums[name] += part
    for name, orders in came:
        if name in sums and sums[name][1]:
            sums[name][0] += orders
    parts = np.array(list(sums.values()))
    parts[:, 1:] *= parts[:, 0].sum() / max(parts[:, 1].sum(), 1e-300)
    return dict(zip(sums, _beliefs(parts, _MIX_ODDS), strict=True)) if len(sums) > 1 else {}


def _least_dispersion(counts: Floats) -> float:
    """Real orders come in lumps. This is asked daily, so it lies three standard errors below the estimate."""
    return dispersion_of(counts) / (1 + 3 * math.sqrt(3 / max(len(counts), 1)))


def most_believed(usual: Floats) -> Floats:
    """A day that brings more orders than this has had a pile of old ones entered at once."""
    return 4 * usual + 6


def _beliefs(parts: Floats | Sequence[tuple[float, float, float]], odds: Sequence[float]) -> list[Belief]:
    """Each part is the orders that came, those that were expected, and the variance of those."""
    came, expected, variance = np.asarray(parts, float).T
    evidence = np.divide(expected, variance, out=np.zeros_like(expected), where=variance > 0)
    prior = np.array(_SPREADS)[:, None] ** -2.0
    shape, rate, log_gamma = prior + came * evidence, prior + expected * evidence, np.vectorize(math.lgamma)
    fit = (prior * np.log(prior) - log_gamma(prior) + log_gamma(shape) - shape * np.log(rate)).sum(axis=1)
    chances = np.array(odds) * np.exp(fit - fit.max())
    chances /= chances.sum()
    mean, square = chances @ (shape / rate), chances @ (shape * (shape + 1) / rate**2)
    return [*map(Belief, mean.tolist(), np.sqrt(np.maximum(square / mean**2 - 1, 0)).tolist())]
