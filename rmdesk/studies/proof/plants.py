"""The plant as it was known on each day."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rmdesk.domain.earlier import DATED_SETTINGS, Version
from rmdesk.domain.plant import Plant

_NAMED_BY = {"machine_groups": "group", "materials": "material"}


def plants_by_day(plant: Plant, versions: Sequence[Version], first: int) -> dict[int, Plant]:
    """Each is in force from its day on. `plant` is the latest."""
    found = {}
    for until, values in reversed(versions):
        found.setdefault(plant.calendar.day(until), plant)
        plant = _with(plant, values)
    return dict(sorted({**found, first: plant}.items()))


def _with(plant: Plant, values: Mapping[str, Any]) -> Plant:
    """Routings are today's, so groups and materials that came later stay, and those that went are gone."""
    names = {
        "group": set(plant.groups),
        "material": {row.material for row in plant.materials},
        "product": {"", *plant.steps},
    }
    settings = {name: value for name, value in values.items() if name in DATED_SETTINGS}
    tables: dict[str, Any] = {}
    for table, rows in values.items():
        if column := _NAMED_BY.get(table):
            then = {getattr(row, column): row for row in rows}
            tables[table] = tuple(then.get(getattr(row, column), row) for row in getattr(plant, table))
        elif table not in settings:
            tables[table] = tuple(
                row
                for row in rows
                if all(getattr(row, kind) in known for kind, known in names.items() if hasattr(row, kind))
            )
    return replace(plant, settings=replace(plant.settings, **settings), **tables)
