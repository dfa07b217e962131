"""Reads an order file. A row that cannot be used is set aside, and the rest goes on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from rmdesk.domain.checks import LARGEST, suggestion
from rmdesk.domain.columns import Kind
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow
from rmdesk.domain.plant import Plant
from rmdesk.domain.profiles import MOST_LOTS, lot_count
from rmdesk.exchange.cells import Row, cell_text, quoted
from rmdesk.exchange.dates import DateFormat, date_readings
from rmdesk.exchange.layouts import Layout, Series
from rmdesk.exchange.names import Names
from rmdesk.exchange.numbers import COMMA, POINT
from rmdesk.exchange.order_layouts import MONEY, find_orders
from rmdesk.exchange.spellings import Speller
from rmdesk.exchange.values import Fault, read_series

_DECIMAL_MARKS = {POINT: POINT, COMMA: COMMA, "point": POINT, "comma": COMMA}
_MOST_HINTS = 20


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers where a file does not explain itself. `mapping` goes from field to header."""

    mapping: Mapping[str, str] = field(default_factory=dict)
    date_format: str | None = None
    decimal: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class OrdersRead:
    """`rows` has the line in the file of each of `lines`."""

    lines: tuple[OrderLine, ...]
    rows: tuple[int, ...]
    skipped: tuple[SkippedRow, ...]
    warnings: tuple[str, ...]


_NO_OPTIONS = ReadOptions()


def read_orders(path: Path, plant: Plant, options: ReadOptions = _NO_OPTIONS) -> OrdersRead:
    return orders_in(find_orders(path, plant.steps.keys(), options.mapping, options.sheet), plant, options)


def orders_in(layout: Layout, plant: Plant, options: ReadOptions) -> OrdersRead:
    maker = _LineMaker(layout, plant)
    skipped = []
    for row, values in zip(layout.rows, _values(layout, options), strict=True):
        if cause := layout.misfit(row) or maker.add(row.line, values):
            skipped.append(SkippedRow(layout.grid.file, row.line, cause, _as_it_was(row, layout)))
    warnings = (*layout.warnings("orders"), *_column_warnings(layout), *maker.warnings())
    return OrdersRead(tuple(maker.lines), tuple(maker.rows.values()), tuple(skipped), warnings)


def _values(layout: Layout, options: ReadOptions) -> Iterator[dict[str, Any]]:
    """Each row's values and faults, by the attribute that they are for."""
    date_format = DateFormat.parse(options.date_format) if options.date_format else None
    if options.decimal and options.decimal not in _DECIMAL_MARKS:
        raise UserError(f'--decimal must be "." or ",", not {quoted(options.decimal)}')
    decimal = _DECIMAL_MARKS.get(options.decimal or "")
    speller = Speller(layout.series, layout.grid.separator)
    columns = {
        series.column.attribute: read_series(
            series, series.column, speller.spelling(series, date_format, decimal)
        )
        for series in layout.series
        if series.column
    }
    return (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True))


def _as_it_was(row: Row, layout: Layout) -> tuple[tuple[str, str], ...]:
    headers = [*layout.headers, *[""] * (len(row.cells) - len(layout.headers))]
    cells = ((at, header, cell_text(row.cell(at))) for at, header in enumerate(headers))
    return tuple((header or f"column {at + 1}", text) for at, header, text in cells if header or text)


class _LineMaker:
    """Turns rows into order lines for one plant, and remembers what it had to assume."""

    def __init__(self, layout: Layout, plant: Plant) -> None:
        self.lines: list[OrderLine] = []
        self.rows: dict[LineKey, int] = {}
        self._source, self._plant = layout.grid.source, plant
        self._headers = {column.attribute: layout.headers[at] for column, at in layout.positions.items()}
        self._products = Names(plant.steps)
        self._classes = Names(
            [row.order_class for row in plant.classes] + [row.order_class for row in plant.forecast]
        )
        self._costed = {row.product for row in plant.products if row.unit_cost}
        self._hints: dict[str, str] = {}
        self._without_cost: dict[str, None] = {}
        self._without_terms: dict[str, None] = {}

    def add(self, row: int, values: dict[str, Any]) -> str | None:
        """Takes a row, or tells why it cannot."""
        amounts = {name: values.pop(name) for name in MONEY if name in values}
        money = next((name for name, amount in amounts.items() if amount is not None), next(iter(amounts)))
        values[money] = Fault("a value is needed") if amounts[money] is None else amounts[money]
        if isinstance(values["product"], str):
            values["product"] = self._product(values["product"])
        if faults := [
            f"{self._headers[name]}: {each.cause}" for name, each in values.items() if type(each) is Fault
        ]:
            return "; ".join(faults)
        product, quantity, amount = values["product"], values.get("quantity", 1.0), values.pop(money)
        if money != "margin":
            revenue = amount * quantity if money == "unit_price" else amount
            amount = revenue - quantity * self._plant.product(product).unit_cost
        if named := values.get("order_class"):
            values["order_class"] = self._classes.find(named) or named
        line = OrderLine(**values, margin=amount)
        if cause := self._objection(line):
            return cause
        if money != "margin" and product not in self._costed:
            self._without_cost[product] = None
        if named and self._plant.classes and not self._classes.find(named):
            self._without_terms[named] = None
        self.lines.append(line)
        self.rows[line.key] = row
        return None

    def _product(self, name: str) -> str | Fault:
        if product := self._products.find(name):
            return product
        if name not in self._hints and len(self._hints) < _MOST_HINTS:
            self._hints[name] = suggestion(name, self._plant.steps)
        return Fault(
            f"{quoted(name)} is an unknown product, with no steps in routings{self._hints.get(name, '')}"
        )

    def _objection(self, line: OrderLine) -> str | None:
        if line.key in self.rows:
            advice = (
                ""
                if line.line
                else "; an order with several lines needs a number for each in the column line"
            )
            return f"order {quoted(str(line.key))} is a duplicate of line {self.rows[line.key]}{advice}"
        if abs(line.margin) > LARGEST:
            return f"the margin, {line.margin:g}, is too large"
        if largest := self._plant.product(line.product).max_lot:
            # Capped, since the count of a vast number of tiny lots would overflow.
            capped = min(line.quantity, 2 * MOST_LOTS * largest)
            if lot_count(self._plant, line.product, capped) > MOST_LOTS:
                return f"a quantity of {line.quantity:.15g} makes more than {MOST_LOTS:,} lots of {largest:g}"
        return None

    def warnings(self) -> Iterator[str]:
        for names, text in (
            (self._without_cost, "the whole revenue counts as margin, since products has no unit_cost for"),
            (self._without_terms, "the terms in settings apply, since classes has no row for"),
        ):
            if names:
                more = f" and {len(names) - 5} more" if len(names) > 5 else ""
                yield f"{self._source}: {text} {', '.join(map(quoted, list(names)[:5]))}{more}"


def _column_warnings(layout: Layout) -> Iterator[str]:
    by_name = {series.column.name: series for series in layout.series if series.column}
    quantities = by_name.get("quantity")
    if quantities is None and layout.unread:
        yield f"{layout.place()}: no column is read as quantity, so each line is for 1 piece (see --map)"
    elif quantities and "" in quantities.cells:
        count = quantities.cells.count("")
        more = f", in {count} rows" if count > 1 else ""
        yield f"{quantities.place_of('')}: an empty quantity counts as 1{more}"
    for series in by_name.values():
        if series.column and series.column.kind is Kind.DATE and _seems_swapped(series):
            yield (
                f"{layout.grid.source}, column {series.header}: only dates up to the 12th are date "
                "cells, so the spreadsheet may have swapped their day and month"
            )


def _seems_swapped(series: Series) -> bool:
    """A spreadsheet that opens foreign dates turns round those that it can, and leaves the rest as text."""
    days = {cell.day for cell in series.cells if isinstance(cell, date)}
    if not days or max(days) > 12:
        return False
    return any(date_readings(cell).mark for cell in set(series.cells) if isinstance(cell, str))
