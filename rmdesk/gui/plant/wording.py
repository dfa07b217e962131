"""What the plant's tables and columns are called on screen."""

from __future__ import annotations

from rmdesk.domain.columns import Column
from rmdesk.domain.rows import RATE

_TITLES = {
    "bom": "Bills of material",
    "cv": "Variation",
    "max_lot": "Largest lot",
    "max_delay": "Longest delay",
    "order": "Only for order",
    "family": "Setup family",
    "due_in_days": "Due in",
    "lead_days": "Lead time",
}


def title(name: str) -> str:
    """Of a table, a column or a setting."""
    return _TITLES.get(name) or name.replace("_", " ").capitalize()


def short_unit(column: Column) -> str:
    """For a header, where room is short."""
    unit = "share of margin a day" if column.unit == RATE else column.unit
    return f"({unit})" if unit else ""


def explanation(column: Column) -> str:
    unit = f" In {column.unit}." if column.unit else ""
    return f"{title(column.name)}: {column.help}{unit}{' It must be filled in.' * column.required}"


def sentence(cause: str) -> str:
    return cause[:1].upper() + cause[1:] + ("" if cause.endswith((".", "?", "?)")) else ".")
