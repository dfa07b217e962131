"""Reads one table of the plant from any file. A row that cannot be used is set aside."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from rmdesk.domain.columns import Kind
from rmdesk.domain.errors import UserError
from rmdesk.domain.plant import Plant
from rmdesk.exchange.cells import Row, quoted
from rmdesk.exchange.fields import Fields, chosen_spelling, plant_names
from rmdesk.exchange.layouts import Series
from rmdesk.exchange.names import Names
from rmdesk.exchange.setting_rows import SETTINGS, setting_named
from rmdesk.exchange.sources import GROUP_SIZE
from rmdesk.exchange.spellings import Speller
from rmdesk.exchange.values import Fault, read_series


@dataclass
class TableRow:
    """`values` has, by attribute, only what the file gives. A row with a `cause` cannot be used."""

    row: Row
    values: dict[str, Any]
    cause: str


def table_rows(fields: Fields, plant: Plant) -> list[TableRow]:
    """Names take the plant's spelling. The values of a row of settings are the one setting that it gives."""
    if fields.source.table == SETTINGS.name:
        return _settings(fields)
    names = {
        each.attribute: Names(plant_names(plant, each.name))
        for each in fields.values
        if each.kind is Kind.TEXT
    }
    found = []
    for row, cause, values in fields.rows():
        for attribute, known in names.items():
            if isinstance(name := values[attribute], str):
                values[attribute] = known.find(name) or known.adopt(name)
        cause = cause or fields.faults(values)
        if not cause and fields.source.only_adds_to_groups:
            if group := plant.groups.get(values["group"]):
                values |= {name: getattr(group, name) for name in GROUP_SIZE}
            else:
                cause = f"{quoted(values['group'])} is a new group, so it needs machines and hours_per_day"
        found.append(TableRow(row, values, cause))
    return found


def _settings(fields: Fields) -> list[TableRow]:
    """They share their spelling of dates and numbers, as the columns of any other file do."""
    layout, options = fields.source.layout, fields.source.options
    at = next((at for each, at in layout.positions.items() if each.name == "value"), None)
    found, settings = [], {}
    for row, cause, values in fields.rows():
        found.append(TableRow(row, {}, cause or ""))
        try:
            column = setting_named(name if isinstance(name := values["setting"], str) else "")
        except UserError as error:
            found[-1].cause = error.cause
        else:
            cell = values["value"] if at is None else row.cell(at)
            settings[Series(layout.grid.source, "value", column, [cell], [row.line])] = column, found[-1]
    speller = Speller(list(settings), layout.grid.separator)
    for series, (column, each) in settings.items():
        (value,) = read_series(series, column, speller.spelling(series, *chosen_spelling(options)))
        if isinstance(value, Fault):
            each.cause = f"{column.name}: {value.cause}"
        else:
            each.values[column.attribute] = value
    return found
