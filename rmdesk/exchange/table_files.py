"""Reads one table of the plant from any file. A row that cannot be used is set aside."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from rmdesk.domain.checks import suggestion
from rmdesk.domain.columns import Kind, columns_of
from rmdesk.domain.errors import UserError
from rmdesk.domain.plant import Plant
from rmdesk.domain.settings import Settings
from rmdesk.exchange.cells import Row, quoted
from rmdesk.exchange.fields import Fields, plant_names
from rmdesk.exchange.names import Names
from rmdesk.exchange.plant_files import SETTINGS, setting_named
from rmdesk.exchange.sources import GROUP_SIZE
from rmdesk.exchange.values import typed_value


@dataclass
class TableRow:
    """`values` has, by attribute, only what the file gives. A row with a `cause` cannot be used."""

    row: Row
    values: dict[str, Any]
    cause: str


def table_rows(fields: Fields, plant: Plant) -> list[TableRow]:
    """Names take the plant's spelling. The values of a row of settings are the one setting that it gives."""
    if fields.source.table == SETTINGS.name:
        return [_setting(row, cause or "", values) for row, cause, values in fields.rows()]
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


def _setting(row: Row, cause: str, values: dict[str, Any]) -> TableRow:
    name, text = (each if isinstance(each, str) else "" for each in (values["setting"], values["value"]))
    declared = [each.name for each in columns_of(Settings)]
    column = setting_named(name)
    if column is None:
        return TableRow(row, {}, f"{quoted(name)} is not a setting{suggestion(name, declared)}")
    try:
        return TableRow(row, {column.attribute: typed_value(text, column)}, cause)
    except UserError as error:
        return TableRow(row, {}, f"{column.name}: {error.cause}")
