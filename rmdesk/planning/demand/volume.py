"""How many orders a day to expect: a level, and a trend and a season where the counts show them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rmdesk.domain.arrays import Floats

_HALF_LIVES = (5, 10, 20, 40, 80)
"""In working days. The level has the longest memory that no shorter one contradicts."""
_SURE = 3.0
"""The standard errors at which a difference is believed."""
_TREND_DAYS, _LEAST_TREND_DAYS = 250, 60
_TREND_REACH = 60
"""The working days for which a trend goes on."""
_FAINT = 0.2
"""A trend or a season never takes demand below this share of the usual."""
_SEASON_F = 2.8
"""How much more the months must differ than the years do. Chance does that about once in twenty times."""


@dataclass(frozen=True)
class Counts:
    """The orders on each working day that was watched, the oldest first.

    `ago` is how many working days that was before today, `months` is year × 12 + month from 0, and
    `exposure` is what campaigns made of the day: 1 for a usual one.
    """

    orders: Floats
    ago: Floats
    months: np.ndarray[tuple[int], np.dtype[np.intp]]
    exposure: Floats


@dataclass(frozen=True)
class Volume:
    """`level` is today's orders a day in a usual month, and `slope` the share of that which a day adds.

    `season` has a factor for each month from January. `dispersion` is a day's variance over its mean.
    """

    level: float
    slope: float
    season: tuple[float, ...]
    dispersion: float

    def factor(self, days_ahead: float, month: int) -> float:
        return max(1 + self.slope * min(days_ahead, _TREND_REACH), _FAINT) * self.season[month - 1]


def volume_of(counts: Counts) -> Volume:
    season = _season(counts)
    exposure = counts.exposure * season[counts.months % 12]
    # An old history ends long before today, and nothing says that its trend went on.
    ago = counts.ago - counts.ago[-1] + 1
    recent = slice(-_TREND_DAYS, None)
    dispersion = dispersion_of(counts.orders[recent])
    slope = _slope(counts.orders[recent], exposure[recent], ago[recent], dispersion)
    exposure = exposure * np.maximum(1 - slope * np.minimum(ago, _TREND_DAYS), _FAINT)
    return Volume(_level(counts.orders, exposure, ago, dispersion), slope, tuple(season.tolist()), dispersion)


def dispersion_of(orders: Floats) -> float:
    """From the changes between one day and the next, which a trend or a season hardly enters."""
    if len(orders) < 5 or not orders.any():
        return 1.0
    return max(float(np.mean(np.diff(orders) ** 2) / 2 / orders.mean()), 1.0)


def _level(orders: Floats, exposure: Floats, ago: Floats, dispersion: float) -> float:
    weights = 0.5 ** (ago / np.array(_HALF_LIVES)[:, None])
    watched = np.maximum(weights @ exposure, 1e-12)
    levels = weights @ orders / watched
    spreads = np.sqrt(dispersion * (weights**2 @ exposure)) / watched
    for longer in range(1, len(levels)):
        doubt = _SURE * np.sqrt(levels[longer] * np.maximum(spreads[:longer] ** 2 - spreads[longer] ** 2, 0))
        if (np.abs(levels[:longer] - levels[longer]) > doubt + 1e-9).any():
            return float(levels[longer - 1])
    return float(levels[-1])


def _slope(orders: Floats, exposure: Floats, ago: Floats, dispersion: float) -> float:
    """Each half must show it too, or one step up or down would pass for a trend."""
    if len(orders) < _LEAST_TREND_DAYS:
        return 0.0
    half = len(orders) // 2
    (now, slope, sure), *halves = (
        _line(orders[part], exposure[part], ago[part], dispersion)
        for part in (slice(None), slice(half), slice(half, None))
    )
    if sure < _SURE or now <= 0 or any(each / slope < 1 / 3 for _, each, _ in halves):
        return 0.0
    return slope / now


def _line(orders: Floats, exposure: Floats, ago: Floats, dispersion: float) -> tuple[float, float, float]:
    """The straight line's height today, its slope, and how many standard errors that is."""
    if not orders.any() or np.count_nonzero(exposure) < 2:
        return 0.0, 0.0, 0.0
    mean, middle = orders.sum() / exposure.sum(), np.average(ago, weights=exposure)
    squares = exposure @ (middle - ago) ** 2
    slope = float(orders @ (middle - ago) / squares)
    return mean + slope * middle, slope, abs(slope) / np.sqrt(dispersion * mean / squares)


def _season(counts: Counts) -> Floats:
    """From the last whole years without a gap, at least two. Their growth is taken out."""
    month, flat = counts.months - counts.months[0], np.ones(12)
    orders, exposure = (np.bincount(month, each) for each in (counts.orders, counts.exposure))
    gaps = [-1, *np.flatnonzero(exposure == 0).tolist(), len(exposure)]
    runs = [(end, (end - gap - 1) // 12) for gap, end in pairwise(gaps)]
    end, years = next(((end, years) for end, years in reversed(runs) if years >= 2), (0, 0))
    while years and not orders[end - 12 * years :][:12].any():
        years -= 1
    orders, exposure = orders[end - 12 * years : end], exposure[end - 12 * years : end]
    if years < 2 or not orders.reshape(years, 12).any(axis=1).all():
        return flat
    rates = (orders / exposure).reshape(years, 12)
    yearly, at = rates.mean(axis=1), np.arange(12 * years).reshape(years, 12)
    growth = np.gradient(yearly)[:, None] * (at % 12 - 5.5) / 12
    shares = (rates - growth) / yearly[:, None]
    between, within = years * shares.mean(axis=0).var(ddof=1), shares.var(axis=0, ddof=1).mean()
    if between <= _SEASON_F * within + 1e-9:
        return flat
    season: Floats = np.maximum(1 + (1 - within / between) * (shares.mean(axis=0) - 1), _FAINT)
    return np.roll(season, int(counts.months[0]) + end)
