"""Reads an order file. A row that cannot be used is set aside, and the rest goes on."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from rmdesk.domain.checks.effort import USE_FIXED, open_excess
from rmdesk.domain.checks.plant_checks import check_lot_count
from rmdesk.domain.checks.problems import suggestion
from rmdesk.domain.errors import Place, Question
from rmdesk.domain.limits import LARGEST, LONGEST_IDLE
from rmdesk.domain.one_offs import unit_cost_of
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow, Status
from rmdesk.domain.plant import Plant
from rmdesk.domain.quotations import Quotation
from rmdesk.domain.tables.columns import Kind
from rmdesk.domain.words import some
from rmdesk.exchange.reading.cells import cell_text, damage, quoted
from rmdesk.exchange.reading.dates import date_readings
from rmdesk.exchange.reading.headers import is_share_header
from rmdesk.exchange.reading.layouts import ColumnsRead, Series
from rmdesk.exchange.reading.names import Names, name_key
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.exchange.reading.spellings import Speller
from rmdesk.exchange.reading.statuses import status_meant
from rmdesk.exchange.reading.values import Fault, Share, read_series
from rmdesk.exchange.tables.amounts import TERMS, Amounts, Unusable
from rmdesk.exchange.tables.currencies import Rates
from rmdesk.exchange.tables.fields import Fields, chosen_spelling, plant_names, read_fields
from rmdesk.exchange.tables.line_keys import KnownLines
from rmdesk.exchange.tables.line_numbers import numbered, spelt_keys, with_call_offs
from rmdesk.exchange.tables.order_layouts import MONEY, has_shares, needs_money
from rmdesk.exchange.tables.order_quantities import in_pieces
from rmdesk.exchange.tables.price_units import with_worded_price_units
from rmdesk.exchange.tables.shipments import incomplete_shipments, shipped_together
from rmdesk.exchange.tables.sources import Files, Source, find_source
from rmdesk.exchange.tables.stray_dates import stray_arrivals, stray_due_dates
from rmdesk.exchange.tables.unread_columns import check_quantity, check_unread

_MOST_HINTS = 20


@dataclass(frozen=True)
class OrdersRead:
    """An order file, read. `rows` has where each of `lines` stood, and `mapping` the user's columns.

    `currency` is the plant's own, if this file is the first to name it.
    """

    lines: tuple[OrderLine, ...]
    rows: tuple[int, ...]
    skipped: tuple[SkippedRow, ...]
    warnings: tuple[str, ...]
    mapping: Mapping[str, str] = field(compare=False)
    columns: tuple[ColumnsRead, ...] = field(default=(), compare=False)
    currency: str = field(default="", compare=False)


_NO_OPTIONS = ReadOptions()
_SHIPPING_ADVICE = {"complete": True, "partial": False}


def order_fields(path: Path, plant: Plant, options: ReadOptions = _NO_OPTIONS) -> Fields:
    source = find_source(Files.for_plant(plant, options), path, options)
    source.check_columns()
    return read_fields(source, plant)


def orders_in(fields: Fields, plant: Plant, latest: date | None = None) -> OrdersRead:
    """Reads order lines. `latest` is the last day that a project has got to, or has an order for."""
    fields = with_call_offs(in_pieces(fields), no_lines := KnownLines(()))
    keys = spelt_keys(fields)
    return lines_in(numbered(fields, keys, [True] * len(keys), no_lines), plant, latest, {}, {})


def lines_in(
    fields: Fields,
    plant: Plant,
    latest: date | None,
    known: Mapping[LineKey, OrderLine],
    quotations: Mapping[str, Quotation],
) -> OrdersRead:
    """From rows that are in pieces and have their keys. The `known` lines may leave their quantity empty."""
    source = fields.source
    rates = Rates(source.layout, plant, source.options.fixed.get("currency", ""))
    rates.check("Give each its rate in the plant's table currencies")
    currency = rates.as_own(plant, source.options, "If it is foreign, give its rate in the table currencies")
    may_be_foreign = plant.currencies or "currency" in source.layout.columns_read.read
    taken = f"{source.layout.place()}: {currency} has no rate, so it is now the plant's own currency"
    if not source.missing:
        check_quantity(source.layout, source.options)
    check_unread(source.layout, source.table, source.options)
    fields = _as_meant(fields, known)
    reach, causes = _reach(fields, latest) if latest else date.max, {}
    maker = _LineMaker(fields, plant, Amounts(fields, rates), reach, _own_costs(plant, known, quotations))
    for at, (row, misfit, values) in enumerate(fields.rows()):
        if cause := misfit or maker.add(at, row.line, values):
            causes[row.line] = cause
    lines = dict(zip(maker.rows.values(), maker.lines, strict=True))
    if latest:
        causes |= stray_arrivals(lines, latest, source.options, source.layout.grid.source)
        lines = {row: line for row, line in lines.items() if row not in causes}
        causes |= stray_due_dates(lines, known, source.options, source.layout.grid.source)
    lines = shipped_together(fields, lines)
    causes |= incomplete_shipments(fields, lines, causes, known)
    lines = {row: line for row, line in lines.items() if row not in causes}
    skipped = [fields.set_aside(row, causes[row.line]) for row in source.layout.rows if row.line in causes]
    warnings = (
        *source.layout.warnings(),
        *fields.warnings,
        *[taken] * bool(currency and not plant.currency and may_be_foreign),
        *_column_warnings(source),
        *maker.warnings(known.values()),
    )
    mapping, columns = source.options.mapping, (source.layout.columns_read,)
    return OrdersRead(
        tuple(lines.values()), tuple(lines), tuple(skipped), warnings, mapping, columns, currency
    )


def _own_costs(
    plant: Plant, known: Mapping[LineKey, OrderLine], quotations: Mapping[str, Quotation]
) -> dict[tuple[LineKey, str], float]:
    """By line and product. What was quoted, or is a one-off, may not cost what its product does."""
    return {
        (key, line.product): unit_cost_of(plant, line, quotations)
        for key, line in known.items()
        if (line.quote or line.order) in quotations or plant.is_one_off(line.product, line.order)
    }


def _as_meant(fields: Fields, known: Container[LineKey]) -> Fields:
    """Settles the cells that cannot be read on their own."""
    values, options = dict(fields.values), fields.source.options
    by_name = {column.name: cells for column, cells in values.items()}
    for series in fields.source.layout.series:
        if not (column := series.column):
            continue
        if column.name == "status":
            renames = {name_key(old): new for old, new in options.renames.get("status", {}).items()}
            words = {
                cell: cell_text(cell)
                for cell in series.cells
                if cell != "" and not damage(cell, is_text=True)
            }
            meant = {
                cell: status_meant(renames.get(name_key(word), word), options, series.place_of(cell))
                for cell, word in words.items()
            }
            values[column] = list(map(meant.get, series.cells, values[column]))
        elif column.name == "margin" and has_shares(series):
            values[column] = _with_shares(fields, series, values[column])
        elif column.name == "price_unit":
            values[column] = with_worded_price_units(series, values[column], options)
        elif column.name == "ship_complete":
            advice = (cell_text(cell).casefold() for cell in series.cells)
            values[column] = list(map(_SHIPPING_ADVICE.get, advice, values[column]))
        elif column.name == "quantity" and any(series.cells):
            keys = map(LineKey, by_name["order"], by_name.get("line", [""] * len(series.cells)))
            values[column] = [
                Fault("a value is needed") if cell == "" and key not in known else quantity
                for cell, key, quantity in zip(series.cells, keys, values[column], strict=True)
            ]
    return replace(fields, values=values)


def _with_shares(fields: Fields, series: Series, amounts: list[Any]) -> list[Any]:
    assert series.column
    layout, options = fields.source.layout, fields.source.options
    spelling = Speller(layout.series, layout.grid.separator).spelling(series, *chosen_spelling(options))
    # Only a rate may be written as a percentage.
    numbers = read_series(series, replace(series.column, name="margin_rate"), spelling)
    is_marked = ["%" in cell_text(cell) for cell in series.cells]
    is_headed, whole = is_share_header(series.header), 100
    bare = [
        abs(n) for n, marked in zip(numbers, is_marked, strict=True) if isinstance(n, float) and not marked
    ]
    if is_headed and 0 < (most := max(bare, default=0)) <= 1:
        question = Question(
            "margin percent",
            f"{most:g} could be {most:g}% or {100 * most:g}%.",
            {"percent": f"it is {most:g}%", "share": f"it is {100 * most:g}%"},
            Place(series.source, column=series.header),
        )
        whole = 100 if options.answer(question) == "percent" else 1
    margins = list(amounts)
    for at, (cell, number) in enumerate(zip(series.cells, numbers, strict=True)):
        if isinstance(number, float) and (is_marked[at] or is_headed):
            share = number if is_marked[at] else number / whole
            margins[at] = Share(share) if share <= 1 else Fault(f"{quoted(cell)} is more than the revenue")
    return margins


def _reach(fields: Fields, latest: date) -> date:
    """The last day to which the file's arrivals lead on without too long a gap."""
    arrivals = (each for column, cells in fields.values.items() if column.name == "arrival" for each in cells)
    for arrival in sorted({each for each in arrivals if isinstance(each, date)}):
        if latest < arrival <= latest + LONGEST_IDLE:
            latest = arrival
    return latest


class _LineMaker:
    """Turns rows into order lines for one plant, and remembers what it had to assume."""

    def __init__(
        self,
        fields: Fields,
        plant: Plant,
        amounts: Amounts,
        reach: date,
        costs: Mapping[tuple[LineKey, str], float],
    ) -> None:
        self._costs = costs
        self.lines: list[OrderLine] = []
        self.rows: dict[LineKey, int] = {}
        self._fields, self._plant, self._amounts, self._reach = fields, plant, amounts, reach
        self._products = Names({step.product for step in plant.routings})
        self._classes = Names(plant_names(plant, "class"))
        self._customer = cache(Names(plant_names(plant, "customer")).find)
        self._hints: dict[str, str] = {}
        self._without_cost: dict[str, None] = {}
        self._without_terms: dict[str, None] = {}

    def add(self, at: int, row: int, values: dict[str, Any]) -> str | None:
        """Takes the row that is so far down the data, or tells why it cannot."""
        amounts = {name: values.pop(name) for name in (*MONEY, *TERMS) if name in values}
        if values.get("status") != Status.INQUIRY and type(values.get("valid_until")) is Fault:
            values["valid_until"] = None
        if isinstance(values["product"], str):
            values["product"] = self._product(values["product"])
        needed = {name: amounts[name] for name in ("currency", "conversion_factor") if name in amounts}
        if faults := self._fields.faults(values | needed):
            return faults
        product, quantity = values["product"], values.get("quantity", 1.0)
        delivered = values.pop("delivered", None) or 0.0
        if values.get("status") == Status.WON:
            values |= {"status": Status.CONFIRMED.value, "was_quoted": True}
        if delivered >= quantity * (1 - 1e-9) and values.get("status") not in (Status.LOST, Status.CANCELLED):
            values["status"] = Status.DONE.value
        elif delivered and not any(map(values.get, ("status", "promised", "released"))):
            values["status"] = Status.CONFIRMED.value
        own_cost = self._costs.get((LineKey(values["order"], values.get("line", "")), product))
        try:
            earnings = self._amounts.earnings(
                at, amounts, quantity, own_cost or self._plant.product(product).unit_cost
            )
        except Unusable as error:
            return self._fields.faults({error.name: error.fault})
        if earnings.margin is None and needs_money(values.get("status")):
            name = next((name for name in MONEY if name in amounts), "margin")
            return self._fields.faults({name: Fault("a value is needed")})
        if values.get("late_cost_per_day"):
            values["late_cost_per_day"] *= self._amounts.rates.of("late_cost_per_day", at)
        if named := values.get("order_class"):
            values["order_class"] = self._classes.find(named) or named
        if customer := values.get("customer"):
            values["customer"] = self._customer(customer) or customer
        line = OrderLine(**values, margin=earnings.margin or 0.0, unit_price=earnings.unit_price)
        line = line if line.is_closed else line.with_delivered(delivered)
        if cause := self._objection(line):
            return cause
        if earnings.is_revenue:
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
        if not self._plant.makes(line.product, line.order):
            return f"{quoted(line.product)} is a new part of another order, and no product until that is won"
        if line.key in self.rows:
            return f"order {quoted(str(line.key))} is a duplicate of line {self.rows[line.key]}"
        if (last := max(line.arrival, line.released or line.arrival)) - self._reach > LONGEST_IDLE:
            return (
                f"{last} is more than three years after the plan's today and any earlier order "
                f"({self._reach}). Check its year, and the setting start"
            )
        if abs(line.margin) > LARGEST:
            return f"the margin, {line.margin:g}, is too large; the limit is {LARGEST:g}"
        if cause := check_lot_count(self._plant, line.product, line.quantity):
            return cause
        excess = "" if line.is_closed else open_excess(self._plant, [line])
        return f"the line has {excess}. {USE_FIXED}" if excess else None

    def warnings(self, known: Iterable[OrderLine]) -> Iterator[str]:
        """A missing cost is told with a product's first order, and not again each morning."""
        source = self._fields.source.layout.grid.source
        told = {line.product for line in known if line.unit_price is not None}
        told.update(order.product for order in self._plant.history)
        yield from self._amounts.warnings
        for names, text in (
            (
                [name for name in self._without_cost if name not in told],
                "the whole revenue counts as margin, since products has no unit_cost for",
            ),
            (self._without_terms, "the terms in settings apply, since classes has no row for"),
        ):
            if names:
                yield f"{source}: {text} {some(map(quoted, names), 5)}"


def _column_warnings(source: Source) -> Iterator[str]:
    layout = source.layout
    by_name = {series.column.name: series for series in layout.series if series.column}
    quantities = by_name.get("quantity")
    if quantities is None and layout.unread and "quantity" not in source.options.fixed:
        yield f"{layout.place()}: no column is read as quantity, so each line is for 1 piece"
    elif quantities and quantities.cells and not any(quantities.cells):
        yield f"{quantities.place_of('')}: the column is empty, so each quantity counts as 1"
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
