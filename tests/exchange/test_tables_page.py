"""The lists of columns in docs/tables.md are the declarations. Run this file to write them anew."""

import re
from pathlib import Path

from rmdesk.domain.tables.columns import RATE, Kind, columns_of
from rmdesk.domain.tables.progress_rows import PROGRESS
from rmdesk.domain.tables.rows import TABLES
from rmdesk.domain.tables.settings import Settings
from rmdesk.domain.words import WEEKDAYS, time_text
from rmdesk.exchange.tables.order_layouts import ORDER_COLUMNS

PAGE = Path(__file__).parents[2] / "docs" / "tables.md"
TOLD_UNITS = {"share": "share", RATE: "rate"}
"""The page's introduction covers the others."""


def default(column):
    if column.kind is Kind.WEEKDAYS:
        return f"{WEEKDAYS[column.default[0]]}-{WEEKDAYS[column.default[-1]]}"
    if column.kind is Kind.TIME:
        return time_text(column.default)
    if column.kind is Kind.YES_NO:
        return "yes"
    return column.default if column.choices else f"{column.default:g}"


def entry(column):
    has_default = column.default and column.name != "shop"
    facts = (
        ", ".join(f"`{each}`" for each in column.choices),
        column.kind is Kind.YES_NO and "yes/no",
        TOLD_UNITS.get(column.unit),
        column.at_least and column.at_least != 1 and f"from {column.at_least:,g}",
        column.at_most and (column.unit, column.at_most) != ("share", 1) and f"up to {column.at_most:,g}",
    )
    need = "needed" if column.required else has_default and f"default {default(column)}"
    told = "; ".join(filter(None, (" ".join(filter(None, facts)), need)))
    return f"- `{column.name}`{f' ({told})' if told else ''}: {column.help}\n"


def entries(columns):
    return "".join(map(entry, columns))


def with_lists(page):
    blocks = {
        "settings": entries(columns_of(Settings)),
        "tables": "\n".join(f"## {each.name}\n\n{each.help}\n\n{entries(each.columns)}" for each in TABLES),
        "orders": entries(ORDER_COLUMNS),
        "progress": entries(PROGRESS.columns),
    }
    for name, block in blocks.items():
        start, end = re.search(rf"(?s)<!--{name}-->\n(.*?)<!--end-->", page).span(1)
        page = f"{page[:start]}\n{block}\n{page[end:]}"
    return page


def test_the_page_shows_the_declared_columns():
    page = PAGE.read_text(encoding="utf-8")
    assert page == with_lists(page), "run: python tests/exchange/test_tables_page.py"


if __name__ == "__main__":
    PAGE.write_text(with_lists(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
