"""What a large line costs beyond its bid prices.

A bid price is the worth of the last hour or part, and a large line also takes those of better orders. So the
scenarios are solved with and without it, and it pays the difference if that is more.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from rmdesk.domain.commitments import Book, Commitment
from rmdesk.domain.orders import OrderLine
from rmdesk.planning.model.obstacles import Obstacle
from rmdesk.planning.model.options import Ask, Option, Options
from rmdesk.planning.model.state import State
from rmdesk.planning.pricing.priced_policy import PricedPolicy
from rmdesk.planning.shops.shop_model import ShopModel

_USUAL_ORDERS, _SHARE_OF_DEMAND = 8, 0.05
"""A large line takes more of a resource than so many usual orders, and than this share of all to come."""
_SCENARIOS = 4


def charged_in_full(model: ShopModel, state: State, line: OrderLine, ask: Ask, options: Options) -> Options:
    """The `options` as they are, unless the line is large. One that splits pays by the piece already."""
    policy = model.policy
    if not (isinstance(policy, PricedPolicy) and policy.is_dynamic and state.prices) or model.shop.split:
        return options
    if (best := options.best) is None or not (options.pays or ask.explain):
        return options
    wanted, takers = policy.to_come(state)
    least = wanted * np.maximum(_USUAL_ORDERS / np.maximum(takers, 1e-9), _SHARE_OF_DEMAND)
    sizes = {
        row: taken[0] / least[row] for row, taken in best.taken.items() if row < len(least) and least[row]
    }
    if max(sizes.values(), default=0.0) < 1:
        return options
    return _LargeLine(
        model, state, line, options, max(sizes, key=lambda row: (best.priced.get(row, 0), sizes[row]))
    )


class _LargeLine:
    """`Options` whose cost is what future orders lose. The excess is laid on the resource in one `row`."""

    def __init__(self, model: ShopModel, state: State, line: OrderLine, options: Options, row: int) -> None:
        assert options.best
        self._options, self._margin, self.soonest = options, line.margin, options.soonest
        promise = model.shop.date(model.shop.today(state), options.best.quoted)
        with_it = replace(state, book=options.booked(Commitment(line, promise, promise, ())))
        prospects = model.prospects(state)
        prospects.scenarios = _SCENARIOS
        before, after = (
            prospects.earnings(model.shop.plant, each, lambda: None) for each in (state, with_it)
        )
        lost = 0.0 if before is None or after is None else float(np.mean(before - after))
        self._excess, priced = max(lost - options.best.cost, 0.0), options.best.priced
        self.best: Option = replace(
            options.best,
            priced={**priced, row: priced.get(row, 0.0) + self._excess},
            surcharge=options.best.surcharge + self._excess,
        )

    @cached_property
    def pays(self) -> bool:
        return self._options.pays and self.best.gain(self._margin) >= -1e-9 * self._margin

    def break_even(self) -> float:
        return self._options.break_even() + self._excess / max(1 - self.best.loss, 1e-9)

    def earliest(self) -> int | None:
        return self._options.earliest()

    def gains(self) -> Iterable[tuple[int, float]]:
        return ((day, gain - self._excess) for day, gain in self._options.gains())

    def obstacle(self, by: int) -> Obstacle:
        return self._options.obstacle(by)

    def fits_as_usual(self, by: int) -> bool:
        return self._options.fits_as_usual(by)

    def booked(self, commitment: Commitment) -> Book:
        return self._options.booked(commitment)
