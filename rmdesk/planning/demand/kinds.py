"""Past orders, summed up into kinds that are alike in product, class, size, margin and lead time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from datetime import date
from enum import IntEnum
from typing import NamedTuple

from rmdesk.domain.calendar import Calendar
from rmdesk.domain.orders import Status
from rmdesk.domain.tables.demand_rows import PastOrder

_HALF_LIFE = 180
"""The calendar days after which an order counts half in the mix."""
_FAINTEST = 1e-3
"""A kind is forgotten once it weighs so much less than the latest order did."""
_BINS_PER_DOUBLING = 1.0, 3.0, 4.0
"""Of the quantity, the margin for a piece, and the days until it is due."""
_COARSER = 1.5
_COARSEST = 1000


class Asked(IntEnum):
    """How demand comes: as an order, as an inquiry with its margin, or as one that wants a price."""

    FIRMLY = 0
    FOR_A_DATE = 1
    FOR_A_PRICE = 2


class OrderKind(NamedTuple):
    """The figures are sums over its orders, each weighed by how recent it is."""

    product: str
    order_class: str
    asked: Asked
    orders: float
    pieces: float
    margin: float
    due_days: float

    def times(self, weight: float) -> OrderKind:
        product, order_class, asked, orders, pieces, margin, days = self
        return OrderKind(
            product, order_class, asked, weight * orders, weight * pieces, weight * margin, weight * days
        )


def weight_on(day: date, then: date) -> float:
    return float(0.5 ** ((day - then).days / _HALF_LIFE))


def kind_of(order: PastOrder, calendar: Calendar, day: date) -> OrderKind:
    """One order, as it weighs on `day`."""
    due_days = max(calendar.day(order.due) - calendar.day(order.arrival), 0)
    is_open = order.status == Status.INQUIRY
    wants_price = order.is_ended_quote or (is_open and order.has_price)
    asked = Asked.FOR_A_PRICE if wants_price else Asked.FOR_A_DATE if is_open else Asked.FIRMLY
    kind = OrderKind(order.product, order.order_class, asked, 1.0, order.quantity, order.margin, due_days)
    return kind.times(weight_on(day, order.arrival))


def merged(kinds: Iterable[OrderKind], most: int) -> tuple[OrderKind, ...]:
    """As finely as leaves at most so many. Products and classes are never mixed, so there may be more."""
    binned, width = [kind for kind in kinds if kind.orders > _FAINTEST], 1.0
    while len(binned := _binned(binned, width)) > most and width < _COARSEST:
        if len(binned) == len({kind[:3] for kind in binned}):
            break
        width *= _COARSER
    return tuple(binned)


def _binned(kinds: Sequence[OrderKind], width: float) -> list[OrderKind]:
    # Margins are measured against one of their own, so that the currency does not matter.
    usual = next((kind.margin / kind.pieces for kind in kinds if kind.margin > 0), 1.0)
    by_size, by_margin, by_days = (bins / width for bins in _BINS_PER_DOUBLING)
    bins: dict[object, OrderKind] = {}
    for kind in kinds:
        product, order_class, asked, orders, pieces, margin, days = kind
        worth = margin / pieces / usual
        key = (
            product,
            order_class,
            asked,
            round(by_size * math.log2(pieces / orders)),
            round(by_margin * math.log2(worth)) if worth > 0 else None,
            round(by_days * math.log2(1 + days / orders)),
        )
        if known := bins.get(key):
            sums = known.orders + orders, known.pieces + pieces, known.margin + margin, known.due_days + days
            kind = OrderKind(product, order_class, asked, *sums)
        bins[key] = kind
    return list(bins.values())
