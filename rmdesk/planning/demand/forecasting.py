"""The forecast that holds on a morning: the plant's table, or rows made from its past orders."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from functools import cached_property

import numpy as np

from rmdesk.domain.arrays import Indices
from rmdesk.domain.plant import Plant
from rmdesk.domain.shop_rates import ShopRates
from rmdesk.domain.tables.demand_rows import ForecastRow, PastOrder
from rmdesk.planning.demand.correcting import Belief, Correction, TableCorrector, most_believed
from rmdesk.planning.demand.experience import Experience, usable_history
from rmdesk.planning.demand.kinds import Asked, OrderKind, merged, weight_on
from rmdesk.planning.demand.volume import Counts, Volume, volume_of
from rmdesk.planning.demand.winning import Buyer, WinCurve, past_quotes

LEAST_ORDERS, LEAST_DAYS = 10, 20
"""A project without a history learns from so many orders, or else after so many working days of fewer."""
_FIRST_LOAD, _LOAD_PER_DAY = 1.3, 0.1
"""The first days' orders are believed up to this load on the busiest group, and more with each day."""

_MOST_ROWS = 300
_MONTHS_AHEAD = 18
_CUTS, _GOLDEN = 2, 0.618
_NEVER = date(9000, 1, 1)


class Source(Enum):
    TABLE = "table"
    ORDERS = "orders"
    NOTHING = "nothing"


@dataclass(frozen=True, eq=False)
class Forecast:
    """From the day of each of the `steps` on, its factor multiplies the rows' orders.

    The planner's scale, campaigns and `demand_until` come on top. A table's rows have its `correction` in
    them. A `doubt` is the standard deviation of a level, over its mean.
    """

    source: Source
    rows: tuple[ForecastRow, ...] = ()
    steps: tuple[tuple[int, float], ...] = ()
    volume: Volume | None = None
    correction: Correction | None = None
    doubt: float = 0.0
    class_doubts: Mapping[str, float] = field(default_factory=dict)


class Forecaster:
    """Of one plant. Days are numbered as in its calendar. One that `corrects` does so to a table."""

    def __init__(self, plant: Plant, corrects: bool = True) -> None:
        self.plant = plant
        self._corrects = corrects and plant.settings.demand_from == "auto" and bool(plant.forecast)
        rows = () if plant.settings.demand_from == "orders" else plant.forecast
        self._table = Forecast(Source.TABLE if rows else Source.NOTHING, rows)
        self._has_history = any(usable_history(plant))
        self._table_ends = max((row.last for row in plant.forecast), default=date.min)
        self.rates = ShopRates(plant)
        self._faded: tuple[float, list[OrderKind]] | None = None
        self._curve: tuple[tuple[PastOrder, ...], WinCurve] | None = None

    @cached_property
    def history(self) -> Experience:
        return Experience().with_orders(self.plant, list(usable_history(self.plant)))

    def win_curve(self, experience: Experience) -> WinCurve:
        if self._curve is None or self._curve[0] is not experience.quotes:
            quotes = past_quotes(self.plant, self.rates, [*self.history.quotes, *experience.quotes])
            self._curve = experience.quotes, WinCurve(self.plant, quotes)
        return self._curve[1]

    def worth(self, experience: Experience, inquiry: PastOrder) -> tuple[float, float]:
        """How one that wants a price counts in the forecast: as what share of an order, of which margin."""
        standard = self.rates.standard_price(inquiry.product, inquiry.quantity)
        if standard <= 0:
            return 0.0, 0.0
        cost, curve = self.plant.product(inquiry.product).unit_cost, self.win_curve(experience)
        share, revenue = next(curve.bands(cost / standard, Buyer(inquiry.order_class), ()), (0.0, 0.0))
        return share, inquiry.quantity * (revenue * standard - cost)

    def days_watched(self, experience: Experience, today: int) -> int:
        """The working days since the project's first order."""
        return today - self.plant.calendar.day(min(experience.days)) if experience.days else 0

    def has_enough(self, experience: Experience, today: int) -> bool:
        if self._has_history or (watched := self.days_watched(experience, today)) >= LEAST_DAYS:
            return True
        return watched > 0 and self.orders_seen(experience) >= LEAST_ORDERS

    def orders_seen(self, experience: Experience) -> int:
        return sum(map(sum, experience.days.values()))

    def learns(self, experience: Experience, today: int) -> bool:
        choice = self.plant.settings.demand_from
        outlived = min(experience.latest or date.min, self.plant.calendar.date(today)) > self._table_ends
        wanted = choice == "orders" or (choice == "auto" and (self._has_history or outlived))
        return wanted and self.has_enough(experience, today)

    def forecast(self, experience: Experience, today: int) -> Forecast:
        if not self.learns(experience, today) or not (kinds := self._kinds(experience)):
            return self._corrected(experience, today) if self._corrects else self._table
        volume, total = self.volume(experience, today), sum(kind.orders for kind in kinds)
        if volume is None or volume.level <= 0:
            return Forecast(Source.NOTHING)
        doubt, watched = 0.0, self.days_watched(experience, today)
        if not self._has_history and watched < LEAST_DAYS:
            most = (_FIRST_LOAD + _LOAD_PER_DAY * watched) * total / self._load(kinds)
            volume = replace(volume, level=min(volume.level, most))
            doubt = math.sqrt(volume.dispersion / (1 + volume.level * watched))
        first = self.plant.calendar.date(0)
        rows = (_row(kind, volume.level * kind.orders / total, volume.dispersion, first) for kind in kinds)
        return Forecast(Source.ORDERS, tuple(rows), self._steps(volume, today), volume, doubt=doubt)

    def volume(self, experience: Experience, today: int) -> Volume | None:
        """From the days before `today`. Those between the history and the first order were not watched."""
        calendar = self.plant.calendar
        spans = [
            np.arange(calendar.day(min(each.days)), min(end + 1, today))
            for each, end in (
                (self.history, calendar.day(self.history.latest or date.max)),
                (experience, today),
            )
            if each.days
        ]
        if not spans or not len(days := np.unique(np.concatenate(spans))):
            return None
        kinds = self._all_kinds(experience)
        won = self._share_won(kinds, experience)
        orders = np.zeros(days[-1] + 1 - days[0])
        for day, firm, inquiries in (self._history_by_day, self._by_day(experience)):
            is_past = day <= days[-1]
            np.add.at(orders, day[is_past] - days[0], (firm + won * inquiries)[is_past])
        if not self._has_history and len(orders) > 1:
            orders[0] = min(orders[0], most_believed(orders[1:].mean(keepdims=True))[0])
        exposure, total = np.ones(len(days)), sum(kind.orders for kind in kinds)
        for campaign in self.plant.campaigns:
            share = sum(kind.orders for kind in kinds if campaign.product in ("", kind.product)) / total
            during = (calendar.day_on_or_after(campaign.first) <= days) & (
                days <= calendar.day(campaign.last)
            )
            exposure[during] *= 1 + share * (campaign.factor - 1)
        if not exposure.any():
            return None
        counted = orders[days - days[0]] * (exposure > 0)
        return volume_of(Counts(counted, (today - days).astype(float), self._months(days), exposure))

    @cached_property
    def _history_by_day(self) -> Indices:
        return self._by_day(self.history)

    def _by_day(self, experience: Experience) -> Indices:
        """Three rows: the days, their orders and their inquiries."""
        days = [(self.plant.calendar.day(day), *counts) for day, counts in experience.days.items()]
        return np.array(days, dtype=np.intp).reshape(-1, 3).T

    def _months(self, days: Indices) -> Indices:
        """The month of each of these rising days, counted from the year 0."""
        calendar = self.plant.calendar
        first, last = (_month(calendar.date(int(day))) for day in (days[0], days[-1]))
        starts = [calendar.day_on_or_after(_first_of(month)) for month in range(first + 1, last + 1)]
        return first + np.searchsorted(starts, days, side="right")

    def _corrected(self, experience: Experience, today: int) -> Forecast:
        won = self._share_won(experience.kinds, experience)
        came = {day: firm + won * inquiries for day, (firm, inquiries) in experience.days.items()}
        correction = self._corrector.correction(came, [*self._won(experience.kinds, experience)], today)
        rows = []
        for row in self._table.rows:
            mix = (
                correction.classes.get(row.order_class, Belief()),
                correction.products.get(row.product, Belief()),
            )
            rate = row.orders_per_day * (correction.level.factor * mix[0].factor * mix[1].factor)
            is_lumpier = rate > 0 and correction.dispersion > max(rate * (row.cv or 0.0) ** 2, 1.0)
            cv = math.sqrt(correction.dispersion / rate) if is_lumpier else row.cv
            rows.append(replace(row, orders_per_day=rate, cv=cv))
        doubts = {name: belief.doubt for name, belief in correction.classes.items()}
        return Forecast(Source.TABLE, tuple(rows), (), None, correction, correction.level.doubt, doubts)

    @cached_property
    def _corrector(self) -> TableCorrector:
        return TableCorrector(self.plant)

    def _load(self, kinds: Iterable[OrderKind]) -> float:
        """The days that the busiest group would take for these orders."""
        days = defaultdict[str, float](float)
        for kind in kinds:
            for name, hours in self.rates.hours(kind.product, _round_size(kind)).items():
                group = self.plant.groups[name]
                days[name] += kind.orders * hours / (group.machines * group.hours_per_day or math.inf)
        return max(days.values(), default=0.0) or 1e-9

    def _share_won(self, kinds: Iterable[OrderKind], experience: Experience) -> float:
        asked = [kind for kind in kinds if kind.asked]
        return sum(kind.orders for kind in self._won(asked, experience)) / (
            sum(k.orders for k in asked) or 1.0
        )

    def _all_kinds(self, experience: Experience) -> list[OrderKind]:
        if not self.history.latest:
            return list(experience.kinds)
        fading = weight_on(experience.latest or self.history.latest, self.history.latest)
        if self._faded is None or self._faded[0] != fading:
            self._faded = fading, [kind.times(fading) for kind in self.history.kinds]
        return [*self._faded[1], *experience.kinds]

    def _kinds(self, experience: Experience) -> tuple[OrderKind, ...]:
        """What became orders, or would have."""
        kinds = self._all_kinds(experience)
        firm = [kind for kind in kinds if kind.asked != Asked.FOR_A_PRICE]
        priced = [kind for kind in kinds if kind.asked == Asked.FOR_A_PRICE]
        return (*merged(self._won(firm, experience), _MOST_ROWS), *self._won(priced, experience))

    def _won(self, kinds: Iterable[OrderKind], experience: Experience) -> Iterator[OrderKind]:
        """An inquiry that wants a price falls into bands, each with its marginal revenue in its margin."""
        plant, priced = self.plant, []
        for kind in (kind for kind in kinds if kind.product in plant.steps):
            if kind.asked == Asked.FOR_A_PRICE:
                priced.append(kind._replace(margin=0.0))
            elif kind.asked:
                yield kind.times(experience.win_rate(plant, kind.order_class))._replace(asked=Asked.FIRMLY)
            else:
                yield kind
        for number, kind in enumerate(merged(priced, _MOST_ROWS)):
            standard = self.rates.standard_price(kind.product, _round_size(kind))
            cost, buyer = plant.product(kind.product).unit_cost, Buyer(kind.order_class)
            # Each kind is cut elsewhere, so that together they have every margin.
            cuts = [(at + number * _GOLDEN % 1) / _CUTS for at in range(_CUTS)]
            for share, revenue in (
                self.win_curve(experience).bands(cost / standard, buyer, cuts) if standard else ()
            ):
                band = kind.times(share)
                yield band._replace(asked=Asked.FIRMLY, margin=band.pieces * (revenue * standard - cost))

    def _steps(self, volume: Volume, today: int) -> tuple[tuple[int, float], ...]:
        """One for each month, as far as it differs from the one before."""
        calendar, steps = self.plant.calendar, [(today - 1, 1.0)]
        month = _month(calendar.date(today))
        for each in range(month, month + _MONTHS_AHEAD):
            begin, end = (calendar.day_on_or_after(_first_of(at)) for at in (each, each + 1))
            begin = max(begin, today)
            if (factor := volume.factor((begin + end) / 2 - today, each % 12 + 1)) != steps[-1][1]:
                steps.append((begin, factor))
        return tuple(steps[1:])


def _month(day: date) -> int:
    return 12 * day.year + day.month - 1


def _first_of(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def _round_size(kind: OrderKind) -> float:
    """Round sizes recur from day to day, so that what their lots take need not be worked out again."""
    return float(f"{kind.pieces / kind.orders:.2g}")


def _row(kind: OrderKind, rate: float, dispersion: float, first: date) -> ForecastRow:
    quantity = _round_size(kind)
    rate *= kind.pieces / kind.orders / quantity
    return ForecastRow(
        product=kind.product,
        order_class=kind.order_class,
        first=first,
        last=_NEVER,
        orders_per_day=rate,
        cv=math.sqrt(dispersion / rate),
        quantity=quantity,
        margin=kind.margin / kind.pieces * quantity,
        due_in_days=round(kind.due_days / kind.orders),
    )
