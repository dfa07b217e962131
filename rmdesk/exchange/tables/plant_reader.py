"""Makes a plant of its tables' cells, and checks it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from datetime import date
from typing import Any

from rmdesk.domain.checks.capacity_overlaps import with_losses_kept
from rmdesk.domain.checks.effort import USE_FIXED, excess_of
from rmdesk.domain.checks.plant_checks import plant_problems
from rmdesk.domain.checks.problems import Problem
from rmdesk.domain.errors import Place, Question, UserError
from rmdesk.domain.plant import Plant
from rmdesk.domain.shop_choice import choose_shop
from rmdesk.domain.tables.columns import Column, Kind, Table, columns_of
from rmdesk.domain.tables.rows import SCHEDULED_TABLES, TABLES, Step
from rmdesk.domain.tables.settings import Settings
from rmdesk.exchange.reading.cells import Grid, Row, cell_text
from rmdesk.exchange.reading.errors import AmbiguousDates, AmbiguousNumbers, MissingColumns
from rmdesk.exchange.reading.hidden_rows import with_rows_meant
from rmdesk.exchange.reading.layouts import Layout, Series
from rmdesk.exchange.reading.names import Names, name_key
from rmdesk.exchange.reading.numbers import COMMA, POINT
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.exchange.reading.spellings import Speller, Spelling
from rmdesk.exchange.reading.units import Unit, unit_named
from rmdesk.exchange.reading.values import Fault, read_series
from rmdesk.exchange.tables.currencies import with_table_currency
from rmdesk.exchange.tables.fields import chosen_spelling, fixed_value
from rmdesk.exchange.tables.floor_cells import FLOOR_TABLES, FloorCells
from rmdesk.exchange.tables.material_doubts import meant_materials, without_overdue_receipts
from rmdesk.exchange.tables.recipe_cells import recipe_series
from rmdesk.exchange.tables.sequences import without_sequence
from rmdesk.exchange.tables.setting_rows import SETTINGS, setting_named
from rmdesk.exchange.tables.sources import READABLE, Source
from rmdesk.exchange.tables.step_names import with_name_column
from rmdesk.exchange.tables.stock_columns import stock_cells, with_stock_columns
from rmdesk.exchange.tables.unmade_items import is_unmade
from rmdesk.exchange.tables.unread_columns import (
    check_double_meanings,
    check_unread,
    with_answered_columns,
)

_MOST_LISTED = 20
_NO_OPTIONS = ReadOptions()


class PlantReader:
    """A plant that is being read. It gathers all errors, so that they need not be mended one at a time."""

    def __init__(self, options: ReadOptions, start: date | None = None, is_firm: bool = False) -> None:
        self._options, self._is_firm = options, is_firm
        self._given: dict[str, Any] = {"start": start} if start else {}
        self._said: dict[str, ReadOptions] = {}
        """Of the tables that may be mapped, how each is read."""
        self.warnings: list[str] = []
        self.shop_note = ""
        self._errors: list[UserError] = []
        self._other_shapes: list[UserError] = []
        """Of tables that only a scheduled shop needs. In any other, such a file may hold something else."""
        self.layouts: dict[str, Layout] = {}
        self._series: dict[str, list[Series]] = {}
        self._names: dict[str, Names] = defaultdict(Names)

    def lay_out(self, table: Table, grid: Grid) -> None:
        if not grid.rows and not table.required:
            self.warnings.append(f"{grid.source} is empty")
            return
        try:
            layout = without_sequence(Layout.find(grid, table.columns, {}), table.name)
            layout = with_name_column(layout) if table.name == "routings" else layout
            layout = with_answered_columns(layout, table.name, self._options)
            layout = with_stock_columns(layout, table.name)
            check_double_meanings(layout, table.name, layout.missing, self._options)
            if layout.missing:
                raise UserError(layout.lacks(layout.missing), layout.place())
            layout = with_rows_meant(layout, self._options)
            layout.check_repeats()
        except Question:
            raise
        except UserError as error:
            (self._other_shapes if table in SCHEDULED_TABLES else self._errors).append(error)
            return
        self._keep(table, layout)

    def take(self, table: Table, source: Source) -> None:
        layout = source.layout
        if layout.missing:
            headers = tuple(filter(None, layout.headers))
            raise MissingColumns(layout.lacks(layout.missing), layout.missing, headers, layout.place())
        self._said[table.name] = source.options
        self._keep(table, layout)

    def _keep(self, table: Table, layout: Layout) -> None:
        self.warnings += layout.warnings()
        misfits = {row.line: cause for row in layout.rows if (cause := layout.misfit(row))}
        self._errors += (UserError(cause, layout.place(line)) for line, cause in misfits.items())
        if not misfits:
            self.layouts[table.name] = layout
            self._series[table.name] = self._settings(layout) if table is SETTINGS else layout.series

    def plant(self, shop: str | None) -> Plant:
        values: dict[str, dict[str, list[Any]]] = {}
        for name in self._series:
            workdays = next(iter(values.get(SETTINGS.name, {}).get("workdays", ())), None)
            week = len(workdays if isinstance(workdays, tuple) else Settings.workdays)
            if name in ("routings", "bom"):
                steps = () if self._errors else _rows(Step, values.get("routings", {}))
                self._series[name] = recipe_series(name, self.layouts[name], steps)
            values[name] = self._values(name, week)
        self._stop_at_errors()
        named: dict[str, Any] = {name: cells[0] for name, cells in values.get(SETTINGS.name, {}).items()}
        settings = Settings(**(named | self._given if self._is_firm else self._given | named))
        rows: dict[str, Any] = {
            table.name: _rows(table.row_type, columns)
            for table in TABLES
            if (columns := values.get(table.name))
        }
        plant = Plant(settings=settings, **rows)
        for name, each in self.layouts.items():
            plant = with_table_currency(plant, each, said := self._said.get(name, self._options))
            check_unread(each, name, said, plant.materials)
        plant = self._with_parts_meant(self._with_floor_cells(plant))
        if not self._names_shop():
            shop, self.shop_note = (shop, "") if shop else choose_shop(plant)
            plant = replace(plant, settings=replace(plant.settings, shop=shop))
        if plant.settings.abilities.clock_times:
            self._errors += self._other_shapes
            self._stop_at_errors()
        self.warnings += (f"{error}. The table is ignored" for error in self._other_shapes)
        for problem in plant_problems(plant):
            error = UserError(problem.cause, self._place(problem))
            if problem.is_warning:
                self.warnings.append(str(error))
            elif not (self._said and is_unmade(plant, problem)):
                self._errors.append(error)
        self._stop_at_errors()
        if excess := excess_of(plant):
            cause = f"the plant has {excess}. {USE_FIXED}"
            raise UserError(cause, self._place(Problem("settings", None, "shop", cause)))
        if layout := self.layouts.get("capacity_changes"):
            places = dict(enumerate(layout.place(row.line) for row in layout.rows))
            plant = with_losses_kept(plant, places, self._options.answer, self.warnings)
        if plant.receipts:
            plant, warnings = without_overdue_receipts(plant, self.layouts["receipts"], self._options)
            self.warnings += warnings
        return plant

    def _names_shop(self) -> bool:
        given = (series for series in self._series.get(SETTINGS.name, ()) if series.cells[0] != "")
        return any(series.column and series.column.name == "shop" for series in given)

    def _with_floor_cells(self, plant: Plant) -> Plant:
        tables: dict[str, Any] = {}
        for name in self.layouts.keys() & FLOOR_TABLES:
            cells = FloorCells(replace(plant, routings=()), self.layouts[name])
            tables[name] = tuple(
                replace(read, **changes) if (changes := cells.corrections(vars(read), row)) else read
                for read, row in zip(getattr(plant, name), self.layouts[name].rows, strict=True)
            )
        return replace(plant, **tables)

    def _with_parts_meant(self, plant: Plant) -> Plant:
        parts = (
            (part.product, part.material, self._place(Problem("bom", at, "material", "")))
            for at, part in enumerate(plant.bom)
            if part.active
        )
        known = [
            *(row.material for row in plant.materials),
            *(step.product for step in plant.routings),
            *sorted(plant.phantoms),
        ]
        if not (meant := meant_materials(parts, known, self._options)):
            return plant
        bom = (replace(part, material=meant.get(part.material, part.material)) for part in plant.bom)
        return replace(plant, bom=tuple(bom))

    def _settings(self, layout: Layout) -> list[Series]:
        """Each setting is read as a column of one cell."""
        name_at, value_at = layout.positions.values()
        setting_rows: dict[Column, Row] = {}
        for row in layout.rows:
            try:
                setting = setting_named(cell_text(row.cell(name_at)))
                if setting_rows.setdefault(setting, row) is not row:
                    raise UserError(f"{setting.name} stands twice, also on line {setting_rows[setting].line}")
            except UserError as error:
                self._errors.append(UserError(error.cause, layout.place(row.line, "setting")))
        lacking = (each.name for each in columns_of(Settings) if each.required and each not in setting_rows)
        for name in (name for name in lacking if name not in self._given):
            self._errors.append(UserError(f"the setting {name} is missing", Place(layout.grid.source)))
        return [
            Series(
                layout.grid.source,
                f"{layout.headers[value_at]} ({setting.name})",
                setting,
                [row.cell(value_at)],
                [row.line],
            )
            for setting, row in setting_rows.items()
        ]

    def _values(self, table: str, week: int) -> dict[str, list[Any]]:
        separator = self.layouts[table].grid.separator
        beside = [
            series
            for name, layout in self.layouts.items()
            # A table of one column shows no separator.
            if name != table and (layout.grid.separator == separator or "holidays" in (name, table))
            for series in self._series[name]
        ]
        speller = Speller(self._series[table], separator, beside)
        said, count = self._said.get(table, _NO_OPTIONS), len(self.layouts[table].rows)
        fixed = {
            column.attribute: [fixed_value(said, column, None)] * count
            for column in READABLE[table]
            if column.name in said.fixed
        }
        return fixed | {
            each.column.attribute: self._read(
                table, each, each.column, speller, self._unit(table, each, week)
            )
            for each in self._series[table]
            if each.column
        }

    def _unit(self, table: str, series: Series, week: int) -> Unit | None:
        assert series.column
        try:
            name = self._said.get(table, _NO_OPTIONS).units.get(series.column.name)
            name = name or self.layouts[table].header_unit(series.header, series.column, self.warnings)
        except UserError as error:
            self._errors.append(error)
            return None
        return unit_named(name, series.column, week) if name else None

    def _read(
        self, table: str, series: Series, column: Column, speller: Speller, unit: Unit | None
    ) -> list[Any]:
        series = stock_cells(table, self.layouts[table], series, self._options)
        if renames := self._said.get(table, _NO_OPTIONS).renames.get(column.name):
            by_key = {name_key(old): new for old, new in renames.items()}
            series = replace(
                series, cells=[by_key.get(name_key(cell_text(each)), each) for each in series.cells]
            )
        try:
            values = read_series(series, column, replace(self._spelling(table, series, speller), unit=unit))
        except AmbiguousDates as error:
            if table in self._said:
                raise
            self._errors.append(UserError(f"{error.cause}. Write dates as YYYY-MM-DD", error.place))
            return []
        for line, value in zip(series.lines, values, strict=True):
            if isinstance(value, Fault):
                self._errors.append(UserError(value.cause, Place(series.source, line, series.header)))
        if column.kind is not Kind.TEXT:
            return values
        names = self._names["family" if column.name.endswith("family") else column.name]
        if column.name == "material" and table == "bom":
            # A part that is not in materials may be a product.
            products = self._names["product"]
            values = [
                names.find(each) or products.find(each) or each if isinstance(each, str) else each
                for each in values
            ]
        return [names.adopt(value) if isinstance(value, str) else value for value in values]

    def _spelling(self, table: str, series: Series, speller: Speller) -> Spelling:
        if table in self._said:
            return speller.spelling(series, *chosen_spelling(self._said[table]))
        try:
            return speller.spelling(series)
        except AmbiguousNumbers as error:
            choices = {"point": "1.500 is one and a half", "comma": "1,500 is one and a half"}
            question = Question(f"decimal mark of {table}", f"{error.cause}.", choices, error.place)
        return speller.spelling(series, decimal=POINT if self._options.answer(question) == "point" else COMMA)

    def _place(self, problem: Problem) -> Place:
        if (layout := self.layouts.get(problem.table)) is None:
            return Place()
        if problem.row is not None:
            # A time that has no column of its own stood beside its date.
            is_own = any(column.name == problem.column for column in layout.positions)
            column = problem.column if is_own else problem.column.removesuffix("_time")
            return layout.place(layout.rows[problem.row].line, column)
        for series in self._series[problem.table]:
            if series.column and series.column.name == problem.column:
                return series.place_of(series.cells[0])
        return Place(layout.grid.source)

    def _stop_at_errors(self) -> None:
        if not self._errors:
            return
        first, *others = sorted(
            self._errors,
            key=lambda error: (error.place.file, error.place.line or 0) if error.place else ("", 0),
        )
        lines = [first.cause, *map(str, others[: _MOST_LISTED - 1])]
        if len(others) >= _MOST_LISTED:
            lines.append(f"and {len(others) - _MOST_LISTED + 1} more")
        raise UserError("\n".join(lines), first.place)


def _rows(row_type: type, columns: dict[str, list[Any]]) -> tuple[Any, ...]:
    return tuple(
        row_type(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)
    )
