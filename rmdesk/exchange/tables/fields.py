"""Reads the values of a source, field by field: in their spelling and unit, and under the plant's names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from rmdesk.domain.errors import UserError
from rmdesk.domain.long_work import LongWork, in_view
from rmdesk.domain.machine_names import machine_homes
from rmdesk.domain.orders import SkippedRow
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables.columns import Column, Kind
from rmdesk.exchange.reading.cells import Cell, Row, cell_text, damage, quoted
from rmdesk.exchange.reading.dates import DateFormat, date_readings, picture
from rmdesk.exchange.reading.layouts import Series
from rmdesk.exchange.reading.names import Names, name_key
from rmdesk.exchange.reading.numbers import COMMA, POINT
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.exchange.reading.spellings import Speller, Spelling
from rmdesk.exchange.reading.statuses import STATUS_NAMES, status_named
from rmdesk.exchange.reading.units import Unit, unit_named
from rmdesk.exchange.reading.values import Fault, read_series, typed_value
from rmdesk.exchange.tables.floor_cells import FLOOR_TABLES
from rmdesk.exchange.tables.recipe_cells import recipe_series
from rmdesk.exchange.tables.sources import READABLE, Source
from rmdesk.exchange.tables.stock_columns import STOCK_TABLES, stock_cells

_DECIMAL_MARKS = {POINT: POINT, COMMA: COMMA, "point": POINT, "comma": COMMA}


@dataclass
class Fields:
    """A source's `values`, each a value or a Fault. `dates` and `decimals` are the spellings that were met.

    `strangers` counts, by field, the rows of each name that the plant does not have or that was renamed.
    """

    source: Source
    values: dict[Column, list[Any]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    dates: dict[str, None] = field(default_factory=dict)
    decimals: dict[str, None] = field(default_factory=dict)
    strangers: dict[str, Counter[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def rows(self) -> Iterator[tuple[Row, str | None, dict[str, Any]]]:
        """Each row, why its cells cannot be trusted if they cannot, and its values by attribute."""
        layout, names = self.source.layout, [column.attribute for column in self.values]
        rows = in_view(LongWork.IMPORTING, layout.rows, len(layout.rows))
        for row, values in zip(rows, zip(*self.values.values(), strict=True), strict=True):
            cause = self.source.faults.get(row.line) or layout.misfit(row)
            yield row, cause, dict(zip(names, values, strict=True))

    def faults(self, values: dict[str, Any]) -> str:
        """What is wrong with a row's values, with the columns called as the file calls them."""
        faults = [(name, each.cause) for name, each in values.items() if type(each) is Fault]
        if not faults:
            return ""
        layout = self.source.layout
        headers = {column.attribute: layout.headers[at] for column, at in layout.positions.items()}
        return "; ".join(f"{headers.get(name, name)}: {cause}" for name, cause in faults)

    def set_aside(self, row: Row, cause: str) -> SkippedRow:
        layout = self.source.layout
        headers = [*layout.headers, *[""] * (len(row.cells) - len(layout.headers))]
        cells = ((at, header, cell_text(row.cell(at))) for at, header in enumerate(headers))
        as_it_was = tuple(
            (header or f"column {at + 1}", text) for at, header, text in cells if header or text
        )
        return SkippedRow(layout.grid.file, row.line, cause, as_it_was)


def known_names(plant: Plant, column: Column) -> tuple[str, ...] | None:
    """The names that a column can hold, or None if it can hold any."""
    if column.name == "status":
        return STATUS_NAMES
    if column.refers_to == "materials":
        return tuple(row.material for row in plant.stock)
    if column.refers_to == "tools" and not plant.settings.abilities.clock_times:
        return None
    return tuple(plant_names(plant, column.name)) if column.refers_to else None


def plant_names(plant: Plant, name: str) -> list[str]:
    """What the plant calls the things in a column of this name."""
    if name.endswith("family"):
        return [*(step.family for step in plant.routings), *(row.to_family for row in plant.setups)]
    names: dict[str, Iterable[str]] = {
        "product": plant.steps,
        "group": plant.groups,
        "material": [*(row.material for row in plant.materials), *plant.steps],
        "route": [row.route for row in plant.routings] + [row.route for row in plant.bom],
        "machine": (row.machine for row in plant.machines),
        "operator": (row.operator for row in plant.operators),
        "tool": (row.tool for row in plant.tools),
        "customer": (row.customer for row in plant.customers),
        "class": [row.order_class for row in plant.classes] + [row.order_class for row in plant.forecast],
    }
    return list(names.get(name, ()))


def read_fields(source: Source, plant: Plant) -> Fields:
    """Reads a source's values. Raises AmbiguousDates or AmbiguousNumbers where they could mean two things."""
    layout, options, fields = source.layout, source.options, Fields(source)
    numbered = recipe_series(source.table, layout, plant.routings)
    chosen, speller = chosen_spelling(options), Speller(numbered, layout.grid.separator)
    by_column = {series.column: series for series in numbered}
    for column in READABLE[source.table]:
        if series := by_column.get(column):
            spelling = speller.spelling(series, *chosen)
            _note_spelling(fields, series, column, spelling)
            spelling = replace(spelling, unit=_unit(fields, column, series.header, plant))
            series = stock_cells(source.table, layout, series, options)
            if not (source.table in STOCK_TABLES and column.choices):
                series = _renamed(fields, series, column, plant)
            fields.values[column] = read_series(series, column, spelling)
        elif column.name in options.fixed:
            value = fixed_value(options, column, _unit(fields, column, "", plant))
            fields.values[column] = [value] * len(layout.rows)
    return fields


def fixed_value(options: ReadOptions, column: Column, unit: Unit | None) -> Any:
    try:
        return typed_value(options.fixed[column.name], column, unit)
    except UserError as error:
        raise UserError(f"the fixed value for {column.name}: {error.cause}") from None


def chosen_spelling(options: ReadOptions) -> tuple[DateFormat | None, str | None]:
    """The date format and the decimal mark, where the user named them."""
    if options.decimal and options.decimal not in _DECIMAL_MARKS:
        raise UserError(f'the decimal mark must be "." or ",", not {quoted(options.decimal)}')
    date_format = DateFormat.parse(options.date_format) if options.date_format else None
    return date_format, _DECIMAL_MARKS.get(options.decimal or "")


def _unit(fields: Fields, column: Column, header: str, plant: Plant) -> Unit | None:
    name = fields.source.options.units.get(column.name)
    name = name or fields.source.layout.header_unit(header, column, fields.warnings)
    if not name:
        return None
    fields.units[column.name] = name
    return unit_named(name, column, len(plant.settings.workdays))


def _note_spelling(fields: Fields, series: Series, column: Column, spelling: Spelling) -> None:
    texts = (cell for cell in series.cells if isinstance(cell, str))
    if column.kind is Kind.DATE:
        for text in dict.fromkeys(texts):
            mark, by_order = date_readings(text)
            if by_order:
                order = spelling.orders.get(mark)
                fields.dates[picture(order, mark, text) if order else _shape(text)] = None
                break
    elif column.kind in (Kind.NUMBER, Kind.WHOLE) and any(POINT in text or COMMA in text for text in texts):
        fields.decimals[spelling.decimal] = None


def _shape(text: str) -> str:
    """Of a date that can be read in one way only."""
    if any(letter.isalpha() for letter in text[:10]):
        return "month names"
    return (
        "YYYYMMDD"
        if text[:8].isdigit() and len(text) > 7
        else "day numbers"
        if text[:5].isdigit()
        else "YYYY-MM-DD"
    )


def _not_strange(source: Source, column: Column, plant: Plant) -> set[str]:
    """The names that need no row of the plant's: those of phantoms, and of vendors' work centres."""
    cells = {each.column.name: each.cells for each in source.layout.series if each.column}
    names: list[Cell] = []
    if (source.table, column.name) == ("bom", "product"):
        names = [*cells.get("material", ()), *(part.material for part in plant.bom)]
    elif (source.table, column.name) == ("routings", "group"):
        for marks in (cells[name] for name in ("vendor", "lead_days") if name in cells):
            names += (
                group for group, mark in zip(cells["group"], marks, strict=True) if mark not in ("", "0", 0)
            )
    return {name_key(cell_text(name)) for name in names}


def _renamed(fields: Fields, series: Series, column: Column, plant: Plant) -> Series:
    given = fields.source.options.renames.get(column.name, {})
    known = known_names(plant, column)
    if not given and known is None:
        return series
    machines = machine_homes(plant) if column.name == "group" and fields.source.table in FLOOR_TABLES else ()
    renames, names = {name_key(old): new for old, new in given.items()}, Names([*(known or ()), *machines])
    find = partial(status_named, header=series.header) if column.name == "status" else names.find
    strangers = fields.strangers[column.name] = Counter()
    excused = _not_strange(fields.source, column, plant)
    cells: dict[Cell, str] = {}
    for cell, count in Counter(series.cells).items():
        if damage(cell, is_text=True):
            continue
        text = cell_text(cell)
        cells[cell] = renames.get(name_key(text), text)
        if text and (
            name_key(text) in renames
            or (known is not None and find(text) is None and name_key(text) not in excused)
        ):
            strangers[text] += count
    if column.name == "status":
        # A word that is not known is asked about once the orders are made.
        cells = {cell: find(text) or "" for cell, text in cells.items()}
    return replace(series, cells=[cells.get(cell, cell) for cell in series.cells])
