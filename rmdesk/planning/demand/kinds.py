"""Past orders, summed up into kinds that are alike in product, class, size, margin and lead time."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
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
    numbers: dict[tuple[str, str, Asked], int] = {}
    family = np.array([numbers.setdefault(kind[:3], len(numbers)) for kind in binned], dtype=np.intp)
    sums = np.array([kind[3:] for kind in binned]).reshape(-1, 4).T
    while len(family):
        family, sums = _binned(family, sums, width)
        if len(family) <= max(most, len(numbers)) or width >= _COARSEST:
            break
        width *= _COARSER
    names = list(numbers)
    return tuple(
        OrderKind(*names[at], *each) for at, each in zip(family.tolist(), sums.T.tolist(), strict=True)
    )


def _binned(family: Indices, sums: Floats, width: float) -> tuple[Indices, Floats]:
    """`sums` has a row for each figure of an `OrderKind`. Bins keep the order of their first kinds."""
    orders, pieces, margin, days = sums
    # Margins are measured against one of their own, so that the currency does not matter.
    pays, worth = margin > 0, margin / pieces
    worth = np.divide(worth, worth[pays.argmax()], out=np.ones_like(worth), where=pays)
    places = np.log2([pieces / orders, worth, 1 + days / orders]) * (
        np.array(_BINS_PER_DOUBLING)[:, None] / width
    )
    keys = zip(family.tolist(), pays.tolist(), *np.round(places).tolist(), strict=True)
    numbers: dict[tuple[float, ...], int] = {}
    bins = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    families = np.array([key[0] for key in numbers], dtype=np.intp)
    return families, np.array([np.bincount(bins, figure) for figure in sums])
