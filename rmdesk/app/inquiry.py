"""Makes an order line of what someone typed, by the rules of an order file."""

from __future__ import annotations

from datetime import date

from rmdesk.domain.checks import check_column_value, suggestion
from rmdesk.domain.columns import columns_of
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.profiles import MOST_LOTS
from rmdesk.exchange.names import Names


def inquiry(
    plant: Plant, today: date, product: str, quantity: float, due: date, margin: float, order_class: str
) -> OrderLine:
    known = Names(plant.steps).find(product)
    if known is None:
        raise UserError(f'"{product}" is an unknown product{suggestion(product, plant.steps)}.')
    line = OrderLine(
        order="inquiry",
        product=known,
        quantity=float(quantity),
        arrival=today,
        due=due,
        margin=float(margin),
        order_class=_known_class(plant, order_class) or "",
    )
    for column in columns_of(OrderLine):
        if cause := check_column_value(column, getattr(line, column.attribute)):
            raise UserError(f"{column.name}: {cause}.")
    if (largest := plant.product(known).max_lot) and quantity > MOST_LOTS * largest:
        raise UserError(f"quantity: {quantity:.15g} makes more than {MOST_LOTS:,} lots of {largest:g}.")
    return line


def class_warnings(plant: Plant, typed: str) -> list[str]:
    if not typed.strip() or _known_class(plant, typed):
        return []
    hint = suggestion(typed, (row.order_class for row in plant.classes))
    return [f'the plant has no class "{typed}"{hint}, so the terms in settings apply.']


def _known_class(plant: Plant, typed: str) -> str | None:
    return Names(row.order_class for rows in (plant.classes, plant.forecast) for row in rows).find(typed)
