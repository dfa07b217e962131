"""The stock of each material, day by day, if the plan is followed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmdesk.app.figures.open_book import OpenBook
from rmdesk.domain.commitments import ResourceKind, recipe_of
from rmdesk.domain.long_work import paced


class Stock(NamedTuple):
    """Units by working day from today on. `level` is what is left in the evening.

    Nothing is bought for an inquiry, so what those would take is `held`, and no part of the level.
    `missing` is the most that is lacking, on the day `short_on`, or else for lots that have no date.
    """

    material: str
    lead_days: int | None
    level: NDArray[np.float64]
    coming: NDArray[np.float64]
    taken: NDArray[np.float64]
    held: NDArray[np.float64]
    missing: float
    short_on: date | None


def projected_stock(book: OpenBook, dates: Sequence[date]) -> tuple[Stock, ...]:
    """Each material's stock by day. Those that fall short come first."""
    plant, calendar = book.snapshot.plant, book.snapshot.plant.calendar
    first, start = calendar.day(dates[0]), calendar.date(0)
    rows = {row.material: at for at, row in enumerate(plant.stock)}
    # The first column gathers all earlier days, and the last one all later days.
    coming, taken, held = np.zeros((3, len(rows), len(dates) + 2))

    def add(flows: NDArray[np.float64], material: str, day: int, amount: float) -> None:
        if material in rows:
            flows[rows[material], min(max(day - first + 1, 0), len(dates) + 1)] += amount

    for row in plant.stock:
        add(coming, row.material, first - 1, row.on_hand - book.drawn.get(row.material, 0.0))
    for receipt in plant.deliveries:
        add(coming, receipt.material, calendar.day_on_or_after(receipt.date), receipt.quantity)
    for purchase in book.snapshot.purchases:
        add(coming, purchase.material, calendar.day_on_or_after(purchase.needed_date), purchase.quantity)
    for commitment, uses, _ in paced(book.plans.values() if rows else ()):
        for kind, material, when, amount in uses:
            if kind == ResourceKind.MATERIAL and when >= start:
                add(held if commitment.held_until else taken, material, calendar.day(when), amount)
    for material, expiry, lost in book.snapshot.losses:
        add(taken, material, calendar.day(expiry) + 1, lost)
    levels, undated = np.cumsum(coming - taken, axis=1), _undated_needs(book)
    stocks = []
    for at, row in enumerate(plant.stock):
        level, noise = levels[at], 1e-7 + 1e-9 * np.abs(coming[at]).sum()
        level[np.abs(level) < noise] = 0
        short = np.flatnonzero(level[1:-1] < 0)
        lacking = undated[row.material] - level[-1] if row.lead_days is None else 0.0
        missing = float(max(-level[1:-1].min(), lacking))
        by_day = level[1:-1], coming[at, 1:-1], taken[at, 1:-1], held[at, 1:-1]
        short_on = dates[short[0]] if len(short) else None
        stocks.append(
            Stock(row.material, row.lead_days, *by_day, missing if missing > noise else 0.0, short_on)
        )
    return tuple(sorted(stocks, key=lambda stock: not stock.missing))


def _undated_needs(book: OpenBook) -> dict[str, float]:
    needs: dict[str, float] = defaultdict(float)
    for commitment, _, _ in book.plans.values():
        line = commitment.line
        for lot in (lot for lot in commitment.lots if lot.release is None):
            recipe = recipe_of(book.snapshot.plant, line, lot).in_line
            for part in recipe.limited:
                needs[part.material] += recipe.taken(part, lot.quantity)
    return needs
