"""Makes an order line of what someone typed, by the rules of an order file."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import date

from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.checks.plant_checks import check_lot_count
from rmdesk.domain.checks.problems import suggestion
from rmdesk.domain.checks.value_checks import check_column_value
from rmdesk.domain.errors import UserError
from rmdesk.domain.limits import LAST_YEAR, LONGEST_TEXT
from rmdesk.domain.orders import LineKey, OrderLine, Status
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables.columns import columns_of
from rmdesk.domain.words import date_text
from rmdesk.exchange.reading.names import Names

_NUMBERED = re.compile(r"Q-(\d{1,12})")
_NO_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")
"""Control characters, which the readers of files drop, and what a terminal in another encoding makes."""


def typed_line(plant: Plant, line: OrderLine) -> OrderLine:
    """A checked line, in the plant's own spellings. A class that the plant lacks has the usual terms."""
    own = (name for name, order in plant.recipes.networks if order and order == line.order.strip())
    product = Names({*plant.steps, *own}).find(line.product)
    if product is None:
        raise UserError(f'"{line.product}" is an unknown product{suggestion(line.product, plant.steps)}.')
    line = replace(
        line,
        order=line.order.strip(),
        product=product,
        quantity=float(line.quantity),
        margin=float(line.margin),
        order_class=_known_class(plant, line.order_class) or line.order_class.strip(),
    )
    check_line(plant, line)
    for name in ("order", "line", "customer", "order_class"):
        check_text(name.removeprefix("order_"), getattr(line, name))
    return replace(line, status=Status.CONFIRMED, was_quoted=True) if line.status == Status.WON else line


def new_lines(
    plant: Plant, today: date, typed: Sequence[OrderLine], known: Container[LineKey]
) -> tuple[OrderLine, ...]:
    """The lines of one order that comes today."""
    lines = tuple(typed_line(plant, replace(line, arrival=today)) for line in typed)
    if len({line.order for line in lines}) != 1 or len({line.key for line in lines}) != len(lines):
        raise UserError("An order needs one number, and one or more lines with a number each.")
    for line in lines:
        if line.key in known:
            raise UserError(f"There is an order {line.key} already. Give this one another number.")
        if line.is_closed or line.is_backlog:
            raise UserError(f"Order {line.key} is new, so it cannot be closed, promised or released yet.")
    return lines


def next_order_number(snapshot: Snapshot) -> str:
    """The next number of the desk's own series, which takes none that a later import may bring."""
    used = (number for line in snapshot.by_key.values() for number in (line.order, line.quote))
    numbers = (int(match[1]) for number in used if number and (match := _NUMBERED.fullmatch(number)))
    return f"Q-{max(numbers, default=0) + 1:04}"


def check_line(plant: Plant, line: OrderLine) -> None:
    for column in columns_of(OrderLine):
        if cause := check_column_value(column, getattr(line, column.attribute)):
            raise UserError(f"{column.name}: {cause}.")
    if cause := check_lot_count(plant, line.product, line.quantity):
        raise UserError(f"quantity: {cause}.")


def check_text(name: str, text: str, longest: int = LONGEST_TEXT) -> None:
    if len(text) > longest:
        raise UserError(f"{name}: the text has {len(text):,} characters, and the limit is {longest:,}.")
    if odd := _NO_TEXT.search(text):
        raise UserError(f"{name}: the text has the character U+{ord(odd[0]):04X}, which cannot be printed.")


def check_promise(when: date | None, today: date) -> None:
    if when and not today <= when <= date(LAST_YEAR, 12, 31):
        raise UserError(f"{date_text(when)} is {'in the past' if when < today else 'too far ahead'}.")


def class_warnings(plant: Plant, typed: str) -> list[str]:
    if not typed.strip() or _known_class(plant, typed):
        return []
    hint = suggestion(typed, (row.order_class for row in plant.classes))
    return [f'the plant has no class "{typed}"{hint}, so the terms in settings apply.']


def _known_class(plant: Plant, typed: str) -> str | None:
    return Names(row.order_class for rows in (plant.classes, plant.forecast) for row in rows).find(typed)
