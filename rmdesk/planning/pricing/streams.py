"""The orders that are expected to come, as arrays."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import scipy
from numpy.random import Generator

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.domain.routing.profiles import largest_lot
from rmdesk.planning.buckets.catalogue import spans
from rmdesk.planning.buckets.shop import Shop
from rmdesk.planning.demand.adjusting import adjustments
from rmdesk.planning.demand.forecasting import Forecast, Source
from rmdesk.planning.pricing.outlier_cap import counted_share

_GOLDEN = 0.618
_MOST_A_DAY = 200
"""Of one stream. More orders than this are placed in bundles."""


class Demand:
    """Each array has an element for each stream: a row of the forecast whose orders could pay.

    Money is per lot, or per piece where orders split, and `lots` is how many of those an order has.
    """

    def __init__(self, shop: Shop, forecast: Forecast | None = None) -> None:
        """With no `forecast`, that of the plant's table."""
        self.shop = shop
        plant, calendar = shop.plant, shop.calendar
        forecast = forecast or Forecast(Source.TABLE, plant.forecast)
        rows = [row for row in forecast.rows if row.margin > 0 and row.orders_per_day > 0]
        largest = [min(row.quantity, largest_lot(plant, row.product) or row.quantity) for row in rows]
        profiles = [shop.profile(row.product, size) for row, size in zip(rows, largest, strict=True)]
        rows = [row for row, profile in zip(rows, profiles, strict=True) if profile.lead < shop.days]
        self.profiles = [profile for profile in profiles if profile.lead < shop.days]
        self.products = [row.product for row in rows]
        terms = [plant.terms(row.order_class) for row in rows]
        self.lots = np.array([row.quantity for row in rows]) / [profile.quantity for profile in self.profiles]
        self.margin = np.array([row.margin for row in rows]) / self.lots
        self.holding = self.margin * [term.holding_rate for term in terms]
        self.lateness = self.margin * [term.lateness_rate for term in terms]
        self.rate = np.array([row.orders_per_day for row in rows], dtype=float)
        self.variance = (self.rate * [row.cv or 0.0 for row in rows]) ** 2
        self.first = _days([calendar.day_on_or_after(row.first) for row in rows])
        self.last = _days([calendar.day(row.last) for row in rows])
        self.due_in = _days([min(row.due_in_days, shop.days) for row in rows])
        self.lead = _days([profile.lead for profile in self.profiles])
        waits = [
            shop.horizon if term.max_delay is None else min(term.max_delay, shop.horizon) for term in terms
        ]
        pays_until = np.ceil(self.margin / np.maximum(self.lateness, 1e-9 * self.margin)) - 1
        self.patience = np.minimum(waits, pays_until).astype(np.intp)
        self.totals = np.zeros((len(rows), len(shop.resources)))
        for stream, profile in enumerate(self.profiles):
            self.totals[stream, list(profile.totals)] = list(profile.totals.values())
        self.flow = self.totals * (self.rate * self.lots)[:, None]
        self.leeway = np.maximum(self.due_in - self.lead, 1)
        self._turns, self._factors = adjustments(plant, forecast.steps, self.products)
        classes, self._class = np.unique([row.order_class for row in rows], return_inverse=True)
        self._doubts = np.array([forecast.doubt, *(forecast.class_doubts.get(name, 0.0) for name in classes)])

    def rates(self, today: int, days: int) -> Floats:
        """The mean number of orders of each stream on each day. None come before the start."""
        day = np.arange(today, today + days)
        coming = (np.maximum(self.first, 0)[:, None] <= day) & (day <= self.last[:, None])
        rates: Floats = self.rate[:, None] * coming
        rates *= self._factors[:, np.searchsorted(self._turns, day, side="right") - 1]
        return rates

    def draw(self, rates: Floats, random: Generator, came_today: int = 0) -> Floats:
        """One scenario, less the orders that have come already."""
        return _less(random.poisson(rates * self._swings(rates, random)).astype(float), came_today)

    def spread_out(self, rates: Floats, random: Generator, count: int, came_today: int) -> Iterator[Floats]:
        """So many scenarios, at even steps from little demand to much.

        Each stream's total is set, and only the days are drawn. From one scenario to the next, each order
        moves on by the same share of the horizon. So the mean price hardly depends on the draw.
        """
        totals, (streams, days) = self._totals(rates, count), rates.shape
        # A stream with less than one order has one in some scenarios.
        whole = np.floor(np.cumsum(totals * (totals < 1), axis=1) + random.random((count, 1)))
        counts = np.where(totals < 1, np.diff(whole, axis=1, prepend=0.0), np.round(totals))
        counts = np.minimum(counts, _MOST_A_DAY * days).astype(np.intp)
        stream, number = spans(np.zeros(streams, np.intp), counts.max(axis=0))
        places = random.random(len(stream))
        for at in range(count):
            shares = np.cumsum(rates * (self._swings(rates, random) + 1e-9), axis=1)
            ends = shares / np.maximum(shares[:, -1:], 1e-300) + np.arange(streams)[:, None]
            wanted = stream + np.clip((places + at / count) % 1, 1e-9, 1 - 1e-9)
            wanted = wanted[number < counts[at, stream]]
            orders = np.bincount(np.searchsorted(ends.ravel(), wanted), minlength=rates.size)
            sizes = np.where(totals[at] < 1, 1.0, totals[at] / np.maximum(counts[at], 1))
            yield _less(sizes[:, None] * orders.reshape(rates.shape).astype(float), came_today)

    def _totals(self, rates: Floats, count: int) -> Floats:
        """Orders by scenario and stream, by the forecast's doubts and the chance in the sum of all orders."""
        totals, doubts = rates.sum(axis=1), self._doubts.copy()
        variance = totals @ np.maximum(self.variance / self.rate, 1.0)
        doubts[0] = math.sqrt(doubts[0] ** 2 + variance / max(totals.sum() ** 2, variance, 1e-9))
        # Each class takes the steps in another order than the level does.
        turns = np.arange(len(doubts))
        steps = (np.arange(count)[:, None] * (-1) ** turns + np.floor(_GOLDEN * count * turns)) % count
        levels = np.exp(doubts * scipy.special.ndtri((steps + 0.5) / count) - doubts**2 / 2)
        return np.asarray(totals * levels[:, :1] * levels[:, 1 + self._class])

    def _swings(self, rates: Floats, random: Generator) -> Floats:
        """Factors on the rates, where a stream swings more than by chance alone.

        A Poisson number whose mean is a gamma draw is negative binomial.
        """
        spread = np.maximum(self.variance - self.rate, 0.0) / self.rate**2
        wide, swings = spread > 1e-9, np.ones_like(rates)
        swings[wide] = random.gamma(1 / spread[wide, None], spread[wide, None], swings[wide].shape)
        return swings

    def pressure(self, today: int, until: int) -> Floats:
        """What orders that arrive in the next `until` days want of each resource on each day.

        Each order's wish is spread evenly over the days on which it could be released on time.
        """
        days = self.shop.days
        bends = np.zeros((days + 1, len(self.shop.resources)))
        turns = np.clip(np.append(self._turns - today, until), 0, until)
        for since, to, factors in zip(turns[:-1], turns[1:], self._factors.T, strict=True):
            begin, end = np.maximum(self.first - today, since) + 1, np.minimum(self.last - today + 1, to) + 1
            streams = np.flatnonzero(begin < end)
            slope = self.flow[streams] * factors[streams, None] / self.leeway[streams, None]
            for day, sign in ((begin, 1), (end, -1), (begin + self.leeway, -1), (end + self.leeway, 1)):
                np.add.at(bends, np.minimum(day[streams], days), sign * slope)
        wanted: Floats = bends[:days].cumsum(axis=0).cumsum(axis=0).T
        return np.where(wanted > 1e-7 * self.flow.sum(axis=0)[:, None], wanted, 0.0)

    def mean_leeway(self) -> float:
        """On how many days an order can be released on time."""
        return float(np.average(self.leeway, weights=self.rate)) if len(self.rate) else 1.0

    def usual_leeway(self) -> Floats:
        """For each resource, on how many days the orders that want it can be released on time."""
        total = self.flow.sum(axis=0)
        leeway: Floats = np.maximum(
            (self.flow * self.leeway[:, None]).sum(axis=0) / np.maximum(total, 1e-300), 1
        )
        return leeway

    def lumpiness(self) -> Floats:
        """For each group, the size of the piece of a lot that a wanted hour is part of, on average.

        Pieces that fill a day exactly count as nothing, and so do orders that split.
        """
        shop = self.shop
        hours = np.array([group.machines * group.hours_per_day for group in shop.plant.machine_groups])
        stream, cells, pieces = shop.catalogue.entries(
            np.array([profile.number for profile in self.profiles], dtype=np.intp)
        )
        on_machines = cells < len(hours) * shop.days
        stream, rows, pieces = stream[on_machines], cells[on_machines] // shop.days, pieces[on_machines]
        times, lots = hours[rows] / pieces, (self.rate * self.lots * (not shop.split))[stream]
        squares = np.bincount(rows, lots * pieces**2 * (np.abs(times - np.round(times)) > 1e-6), len(hours))
        lumpiness: Floats = squares / np.maximum(self.flow.sum(axis=0)[: len(hours)], 1e-300)
        return lumpiness

    def usual_worth(self) -> Floats:
        """For each resource, the margin that its orders bring for one hour or unit."""
        counted = (self.flow > 0) * counted_share(self.lots * self.margin, self.flow)
        margins = (counted * (self.rate * self.lots * self.margin)[:, None]).sum(axis=0)
        per_unit: Floats = margins / np.maximum(self.flow.sum(axis=0), 1e-300)
        return per_unit


def _less(orders: Floats, came_today: int) -> Floats:
    today = orders[:, :1].sum()
    orders[:, :1] *= max(today - came_today, 0) / max(today, 1)
    return orders


def _days(days: list[int]) -> Indices:
    return np.array(days, dtype=np.intp)
