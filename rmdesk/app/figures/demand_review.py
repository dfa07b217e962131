"""The demand that prices assume, beside what really came."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmdesk.app.figures.demand_words import (
    basis_words,
    forecaster_for,
    own_estimate,
    parting_words,
    waiting_backlog,
    why_no_demand,
)
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.arrays import Floats, Indices
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey, OrderLine, Status
from rmdesk.domain.standing import Standing
from rmdesk.domain.tables.demand_rows import PastOrder
from rmdesk.planning import State, with_backlog_noted
from rmdesk.planning.demand.adjusting import adjustments
from rmdesk.planning.demand.correcting import Correction
from rmdesk.planning.demand.experience import past_order, usable_history
from rmdesk.planning.demand.forecasting import LEAST_DAYS, Forecast, Forecaster, Source

RECENT_DAYS = 20
_PAST_DAYS = 6 * RECENT_DAYS
_WEEK = 7
_QUOTED = Status.INQUIRY, Status.WON, Status.LOST


class Amount(NamedTuple):
    orders: float
    margin: float


class Week(NamedTuple):
    """A week's demand, assumed and real. `came` covers its days before today, or is None if unwatched."""

    monday: date
    assumed: Amount | None
    came: Amount | None


class ProductDemand(NamedTuple):
    """Over the recent days, and `RECENT_DAYS` from today on. `assumed` is None if nothing was."""

    product: str
    assumed: Amount | None
    came: Amount
    coming: Amount


@dataclass(frozen=True)
class DemandReview:
    """Assumed demand beside real demand.

    `basis` says what prices go by, and `warning` where that and the recent orders part, if they do.
    `estimate` is the part of the basis that tells of a `correction`, or of the rough first days.
    `recent_days` are those of the last `RECENT_DAYS` that can be compared, or else that were watched.
    """

    source: Source
    basis: str
    estimate: str
    correction: Correction | None
    warning: str
    can_learn: bool
    recent_days: int
    weeks: tuple[Week, ...]
    products: tuple[ProductDemand, ...]


def review_demand(snapshot: Snapshot) -> DemandReview:
    plant, forecaster = snapshot.plant, forecaster_for(snapshot.plant, snapshot.policy)
    seen = State(today=snapshot.today, experience=snapshot.experience)
    snapshot = replace(
        snapshot, experience=with_backlog_noted(plant, seen, waiting_backlog(snapshot)).experience
    )
    calendar, today = plant.calendar, plant.calendar.day(snapshot.today)
    days = np.arange(today - _PAST_DAYS, today + max(plant.settings.horizon, RECENT_DAYS) + _WEEK)
    forecast = forecaster.forecast(snapshot.experience, today)
    products = list(plant.steps)
    assumed, known = _assumed(snapshot, forecaster, forecast, days, products)
    came, watched = _came(snapshot, forecaster if forecast.volume else None, days, products)
    weeks: list[Week] = []
    by_week = groupby(range(len(days)), lambda at: _monday(calendar.date(int(days[at]))))
    # The first week and the last may be cut short, which would look like a drop in demand.
    for monday, week in [(monday, list(group)) for monday, group in by_week][1:-1]:
        is_known = known[week].any() and not (watched & ~known)[week].any()
        if weeks or watched[week].any() or days[week[-1]] >= today:
            sums = _amount(assumed[:, :, week]), _amount(came[:, :, week])
            weeks.append(
                Week(monday, sums[0] if is_known else None, sums[1] if watched[week].any() else None)
            )
    recent = watched & (days >= today - RECENT_DAYS)
    compared = recent & known
    recent = compared if compared.any() else recent
    ahead = (today <= days) & (days < today + RECENT_DAYS)
    rows = (
        ProductDemand(
            product,
            _amount(assumed[:, at, recent]) if compared.any() else None,
            _amount(came[:, at, recent]),
            _amount(assumed[:, at, ahead]),
        )
        for at, product in enumerate(products)
    )
    idle = why_no_demand(snapshot)
    basis = [idle] if idle else basis_words(snapshot, forecast)
    return DemandReview(
        Source.NOTHING if idle else forecast.source,
        " ".join(basis),
        "" if idle else own_estimate(snapshot, forecast),
        None if idle else forecast.correction,
        "" if idle else parting_words(snapshot, forecast, assumed[:, :, compared], came[:, :, compared]),
        today >= _first_settled_day(snapshot),
        int(recent.sum()),
        tuple(weeks),
        tuple(row for row in rows if any(each and each.orders for each in row[1:])),
    )


def _first_settled_day(snapshot: Snapshot) -> float:
    """From when on learnt demand is more than a rough guess. A backlog's days were never watched."""
    if any(usable_history(snapshot.plant)):
        return -np.inf
    days = snapshot.experience.days
    return max(snapshot.plant.calendar.day(min(days)), 0) + LEAST_DAYS if days else np.inf


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


def _amount(table: Floats) -> Amount:
    return Amount(float(table[0].sum()), float(table[1].sum()))


def _assumed(
    snapshot: Snapshot, forecaster: Forecaster, forecast: Forecast, days: Indices, products: Sequence[str]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Orders, margin and their variances by product and day, and the days on which anything was assumed.

    For each past stretch, a learnt forecast is what the days before it gave. A corrected table is as it
    was typed on past days, since the correction is by those, and a scale is not held against them.
    """
    plant, calendar, rows = snapshot.plant, snapshot.plant.calendar, forecast.rows
    today, volume = calendar.day(snapshot.today), forecast.volume
    turns, factors = adjustments(plant, forecast.steps, [row.product for row in rows])
    rates = np.array([row.orders_per_day for row in rows]).reshape(-1, 1)
    dispersion = np.maximum(rates * np.array([row.cv or 0.0 for row in rows]).reshape(-1, 1) ** 2, 1)
    rates = rates * factors[:, np.searchsorted(turns, days, side="right") - 1]
    if forecast.correction:
        turns, factors = adjustments(plant, (), [row.product for row in rows], is_scaled=False)
        typed = np.array([[row.orders_per_day] for row in plant.forecast])
        dispersion = np.maximum(typed * np.array([[row.cv or 0.0] for row in rows]) ** 2, 1)
        rates = np.where(days < today, typed * factors[:, np.searchsorted(turns, days, "right") - 1], rates)
    known = (days >= (today if volume else 0)) & bool(rows)
    if volume:
        past, settled = range(today - _PAST_DAYS, today), _first_settled_day(snapshot)
        learnt = [day for day in past if day >= settled and forecaster.learns(snapshot.experience, day)]
        for _, group in groupby(learnt, lambda day: (today - 1 - day) // RECENT_DAYS):
            stretch = list(group)
            if then := forecaster.volume(snapshot.experience, stretch[0]):
                at = np.array(stretch) - days[0]
                own = [then.factor(ahead, calendar.date(day).month) for ahead, day in enumerate(stretch)]
                rates[:, at] *= np.array(own) * then.level / volume.level / (plant.settings.demand_scale or 1)
                known[at] = True
    else:
        for rate, row in zip(rates, rows, strict=True):
            rate *= (calendar.day_on_or_after(row.first) <= days) & (days <= calendar.day(row.last))
    margins = np.array([row.margin for row in rows]).reshape(-1, 1)
    table, place = np.zeros((4, len(products), len(days))), {name: at for at, name in enumerate(products)}
    owners = np.array([place[row.product] for row in rows], dtype=np.intp)
    for each, per_order in zip(table, (1, margins, dispersion, dispersion * margins**2), strict=True):
        np.add.at(each, owners, rates * known * per_order)
    return table, known


def _came(
    snapshot: Snapshot, learner: Forecaster | None, days: Indices, products: Sequence[str]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Orders, margin and squared margins by product and day, and the days that were watched.

    Where there is a `learner`, an inquiry that wants a price counts as it does in the forecast.
    """
    plant, calendar = snapshot.plant, snapshot.plant.calendar
    first, start = calendar.date(int(days[0])), plant.settings.start
    history = list(usable_history(plant))
    lines = [line for line in snapshot.lines if max(first, start) <= line.arrival < snapshot.today]
    table, place = np.zeros((3, len(products), len(days))), {name: at for at, name in enumerate(products)}
    orders: list[PastOrder | OrderLine] = [*(each for each in history if each.arrival >= first), *lines]
    if orders:
        quoted = {LineKey(quote.order, quote.line) for quote in snapshot.experience.quotes}
        weights, margins = np.array(
            [
                learner.worth(snapshot.experience, inquiry)
                if learner and (inquiry := _wanting_a_price(snapshot, order, quoted))
                else (_weight(snapshot, order), order.margin)
                for order in paced(orders)
            ]
        ).T
        cells = (
            [place[each.product] for each in orders],
            [calendar.day(each.arrival) for each in orders] - days[0],
        )
        for power, sums in enumerate(table):
            np.add.at(sums, cells, weights * margins**power)
    watched = np.zeros(len(days), dtype=bool)
    if history:
        arrivals = [each.arrival for each in history]
        watched |= (calendar.day(min(arrivals)) <= days) & (days <= calendar.day(max(arrivals)))
    watched |= (days >= 0) & (days < calendar.day(snapshot.today))
    return table, watched


def _wanting_a_price(
    snapshot: Snapshot, order: PastOrder | OrderLine, quoted: Container[LineKey]
) -> PastOrder | None:
    if isinstance(order, PastOrder):
        return order if order.has_price and order.status in _QUOTED else None
    is_quote = order.first_due or order.was_quoted or order.status in _QUOTED or order.key in quoted
    return past_order(snapshot.plant, order) if order.unit_price and is_quote else None


def _weight(snapshot: Snapshot, order: PastOrder | OrderLine) -> float:
    """How much of an order it is. One that was answered as an order stays demand, as the forecast has it."""
    if isinstance(order, OrderLine):
        stands = snapshot.standing(order.key)
        if stands is Standing.CANCELLED:
            return float(order.key in snapshot.decisions)
        if stands in (Standing.LOST, Standing.EXPIRED):
            return 0.0
    if order.status != Status.INQUIRY:
        return float(order.status != Status.LOST)
    order_class = snapshot.plant.class_of(order) if isinstance(order, OrderLine) else order.order_class
    return snapshot.experience.win_rate(snapshot.plant, order_class)
