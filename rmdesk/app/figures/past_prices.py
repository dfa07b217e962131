"""What customers have paid for a part, and whether a new price is too low."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from enum import StrEnum
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.decisions import Decision
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey, OrderLine, Status
from rmdesk.domain.plant import Plant
from rmdesk.domain.shop_rates import PiecePrices, ShopRates
from rmdesk.domain.tables.demand_rows import PastOrder
from rmdesk.domain.words import amount, counted, date_text, money

_FAR_BELOW = 0.15
_VOLUME_DISCOUNT = 0.07
"""Twice the quantity sells for 5% less a piece, or for less still if it spreads a long setup."""
_ROUNDING = 0.005
_Row = PastOrder | OrderLine
_Index = dict[tuple[str, str | None], list[_Row]]
"""Rows with a price, the latest first, by product and customer. Those of all customers are under None."""
_UNPAID = (Status.INQUIRY, Status.LOST, Status.CANCELLED)


class Sale(NamedTuple):
    date: date
    unit_price: float
    quantity: float
    customer: str

    def __str__(self) -> str:
        return f"{money(self.unit_price)} for {amount(self.quantity)} on {date_text(self.date)}"


class Paid(NamedTuple):
    """Some sales of a part in short."""

    last: Sale
    lowest: float
    highest: float
    sales: int

    def __str__(self) -> str:
        spread = (
            f"{money(self.lowest)} to {money(self.highest)}" if self.lowest < self.highest else "the same"
        )
        return str(self.last) + f" ({spread} in {counted(self.sales, 'order')})" * (self.sales > 1)


class PastPrices(NamedTuple):
    """What a part's `customer` has paid for it, and what `others` have."""

    customer: Paid | None
    others: Paid | None

    def __str__(self) -> str:
        buyers = "This customer", "Others" if self.customer else "Customers"
        return " ".join(f"{who} last paid {paid}." for who, paid in zip(buyers, self, strict=True) if paid)


class Level(StrEnum):
    BELOW_FLOOR = "below the floor"
    BELOW_STANDARD = "below standard"
    BELOW_LAST = "far below the last price"
    FINE = "fine"


class Judgement(NamedTuple):
    """The worst that can be said of a price, and a `sentence` with all of it. That is empty if it is fine."""

    level: Level = Level.FINE
    sentence: str = ""

    @property
    def is_low(self) -> bool:
        return self.level is not Level.FINE


class PriceBook:
    """The sales of a plant's history and of a project's lines. A snapshot has one."""

    def __init__(
        self, plant: Plant, lines: Mapping[LineKey, OrderLine], taken: Mapping[LineKey, Commitment]
    ) -> None:
        self._plant, self._lines, self._taken = plant, lines, taken
        self._index: _Index | None = None
        self.rates = ShopRates(plant)

    def paid(self, line: OrderLine) -> PastPrices:
        """For a line's part, up to its arrival and in other orders."""
        own, others, customer = list[Sale](), list[Sale](), line.customer.casefold()
        for sale in self._earlier(line):
            (own if customer and sale.customer.casefold() == customer else others).append(sale)
        return PastPrices(_in_short(own), _in_short(others))

    def judge(self, line: OrderLine, prices: PiecePrices | None) -> Judgement:
        """Judges the `prices` of a piece, for the line's part, quantity and customer."""
        if prices is None:
            return Judgement()
        price, floor, standard = prices
        faults = {}
        if floor is not None and price < floor - min(_ROUNDING, _ROUNDING * floor):
            faults[Level.BELOW_FLOOR] = f"below the floor of {money(floor, up=True)}, so it loses money"
        if standard and price < standard * (1 - _ROUNDING):
            faults[Level.BELOW_STANDARD] = f"{1 - price / standard:.0%} below the standard {money(standard)}"
        if (last := self._last(line)) and price < (1 - _FAR_BELOW) * self._price_like(last, line):
            whose = "this customer's" if last.customer.casefold() == line.customer.casefold() != "" else "the"
            faults[Level.BELOW_LAST] = f"{1 - price / last.unit_price:.0%} below {whose} last price, {last}"
        if not faults:
            return Judgement()
        return Judgement(next(iter(faults)), f"{money(price)} a piece is {', and '.join(faults.values())}.")

    def judge_answer(self, line: OrderLine, decision: Decision | None) -> Judgement:
        return self.judge(line, self.rates.prices_of(line, decision))

    def prepare(self, before: PriceBook | None = None) -> _Index:
        """Sorts the sales now, which the first question would wait for. `before` only saves work."""
        if before and before._lines is self._lines and before._plant.history is self._plant.history:
            self._index = before._index
        if self._index is None:
            priced = filter(attrgetter("unit_price"), chain[_Row](self._plant.history, self._lines.values()))
            index: _Index = defaultdict(list)
            for row in paced(sorted(priced, key=attrgetter("arrival"))[::-1]):
                index[row.product, None].append(row)
                index[row.product, row.customer.casefold()].append(row)
            self._index = index
        return self._index

    def _earlier(self, line: OrderLine, customer: str | None = None) -> Iterator[Sale]:
        """A line that is also in the history counts once."""
        for row in self.prepare().get((line.product, customer), ()):
            if row.arrival > line.arrival or (row.order or None) == line.order or row.status in _UNPAID:
                continue
            key, price = LineKey(row.order, row.line), row.unit_price or 0.0
            if isinstance(row, OrderLine):
                is_sold, quantity = key in self._taken or row.status == Status.DONE, row.ordered
            else:
                is_sold, quantity = key not in self._lines, row.quantity
            if is_sold and price > 0:
                yield Sale(row.arrival, price, quantity, row.customer)

    def _last(self, line: OrderLine) -> Sale | None:
        """The customer's own, or else anybody's."""
        return next(chain(self._earlier(line, line.customer.casefold() or None), self._earlier(line)), None)

    def _price_like(self, sale: Sale, line: OrderLine) -> float:
        """What a sale's price comes to for the line's quantity."""
        if line.ordered <= sale.quantity:
            return sale.unit_price
        share = float((line.ordered / sale.quantity) ** -_VOLUME_DISCOUNT)
        if line.product in self._plant.steps and (
            then := self.rates.standard_price(line.product, sale.quantity)
        ):
            share = min(share, self.rates.standard_price(line.product, line.ordered) / then)
        return sale.unit_price * share


def _in_short(sales: list[Sale]) -> Paid | None:
    prices = [sale.unit_price for sale in sales]
    return Paid(sales[0], min(prices), max(prices), len(sales)) if sales else None
