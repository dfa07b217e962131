"""The names that tables share: where each is used, and how to change one everywhere."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.rows import TABLES

NameKind = Literal["group", "product", "material", "class", "customer"]

HOMES: dict[NameKind, str] = {
    "group": "machine_groups",
    "product": "routings",
    "material": "materials",
    "class": "classes",
    "customer": "customers",
}
"""The table that defines each kind of name. In every table, such a name stands in the column of its kind."""

_LINE_ATTRIBUTES = {"product": "product", "class": "order_class", "customer": "customer"}


@dataclass(frozen=True)
class Rename:
    kind: NameKind
    old: str
    new: str


class Use(NamedTuple):
    """One row that holds a name. `row` counts from 0 within the table."""

    table: str
    row: int


def columns_holding(kind: NameKind) -> dict[str, str]:
    """The attribute that holds such a name, by table."""
    return {
        table.name: column.attribute for table in TABLES for column in table.columns if column.name == kind
    }


def renamed(plant: Plant, rename: Rename) -> Plant:
    changed: dict[str, Any] = {
        table: tuple(
            replace(row, **{attribute: rename.new}) if getattr(row, attribute) == rename.old else row
            for row in getattr(plant, table)
        )
        for table, attribute in columns_holding(rename.kind).items()
    }
    if made := _made_parts(plant, rename.kind, rename.old):
        rows = enumerate(changed["bom"])
        changed["bom"] = tuple(replace(row, material=rename.new) if at in made else row for at, row in rows)
    return replace(plant, **changed)


def users_of(plant: Plant, kind: NameKind, name: str) -> list[Use]:
    """The rows that hold a name, outside the table that defines it."""
    return [
        Use(table, at)
        for table, attribute in columns_holding(kind).items()
        if table != HOMES[kind]
        for at, row in enumerate(getattr(plant, table))
        if getattr(row, attribute) == name
    ] + [Use("bom", at) for at in _made_parts(plant, kind, name)]


def _made_parts(plant: Plant, kind: NameKind, name: str) -> list[int]:
    """The rows of bom that take a product. One that is in materials too goes by the material's name."""
    if kind != "product" or any(row.material == name for row in plant.materials):
        return []
    return [at for at, row in enumerate(plant.bom) if row.material == name]


def line_uses(line: OrderLine, kind: NameKind, name: str) -> bool:
    if kind == "customer":
        return line.customer.casefold() == name.casefold()
    return kind in _LINE_ATTRIBUTES and getattr(line, _LINE_ATTRIBUTES[kind]) == name


def renamed_line(line: OrderLine, rename: Rename) -> OrderLine:
    """The very same line, if it does not use the name."""
    if not line_uses(line, rename.kind, rename.old):
        return line
    changed: dict[str, Any] = {_LINE_ATTRIBUTES[rename.kind]: rename.new}
    return replace(line, **changed)
