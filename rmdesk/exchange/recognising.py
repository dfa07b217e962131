"""Tells which table a file or sheet of the morning holds, by its name or its headers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.progress_rows import PROGRESS
from rmdesk.exchange.cells import Grid, quoted
from rmdesk.exchange.errors import MissingColumns
from rmdesk.exchange.headers import SEARCHED_ROWS, header_at, header_names, header_texts, map_columns
from rmdesk.exchange.names import header_key
from rmdesk.exchange.read_options import ORDERS, ReadOptions
from rmdesk.exchange.sources import READABLE, TITLES, Files, Source, find_source

_MORE_TITLES = {
    ORDERS: ("backlog", "order book"),
    PROGRESS.name: ("floor", "wip", "rückmeldungen"),
    "materials": ("stock count", "counts", "inventur"),
    "receipts": ("deliveries", "purchase orders", "wareneingänge"),
    "capacity_changes": ("breakdowns", "downtime", "outages"),
}
_COUNT_HEADERS = ("count", "counted", "quantity", "qty", "menge")
_MOST_TRIED = 3
_NEW_LINES_NEED = {"product", "arrival", "due", "margin"}


def recognised(files: Files, path: Path, grid: Grid, options: ReadOptions) -> Source:
    """Of the tables that have all their columns there, one that it is called like, or else the fullest.

    Orders may lack columns that only a new line needs, if they have a status or a due date.
    """
    called = {table: _name_fit(grid, table) for table in READABLE}
    for table in (table for table, fit in called.items() if fit == 2):
        if not (source := _source(files, path, grid, table, options)).missing:
            source.layout.check_repeats()
            return source
    sources = [_source(files, path, grid, table, options) for table in _likely(grid, called, options)]
    usable = [each for each in sources if _is_usable(each, bool(called[each.table]))]
    best = max(
        usable, key=lambda each: (called[each.table] == 2, _fit(each) + called[each.table]), default=None
    )
    likest = max(sources, key=lambda each: _fit(each) + 2 * called[each.table])
    if best and (_fit(likest) <= _fit(best) + 1 or called[best.table] == 2):
        best.layout.check_repeats()
        return best
    if called[likest.table] or _fit(likest) > 0:
        try:
            likest.check_columns()
        except MissingColumns as error:
            cause = f"this seems to hold {likest.table}, but {error.cause}"
            raise MissingColumns(cause, error.fields, error.headers, likest.layout.place()) from None
    headers = ", ".join(quoted(header) for header in likest.layout.headers[:60] if header)
    raise UserError(
        "neither its name nor its columns tell what this holds. Call it orders, progress, or like a table "
        f"of the plant. The columns are {headers}",
        Place(grid.source),
    )


def options_for(grid: Grid, table: str, options: ReadOptions) -> ReadOptions:
    """Those that concern a table in this file. The others are meant for other files."""
    fields = {header_key(column.name) for column in READABLE[table]}
    top = [header for row in grid.rows[:SEARCHED_ROWS] for header in header_texts(row)]
    has_heads = options.has_heads and table == ORDERS

    def own(given: Mapping[str, str]) -> dict[str, str]:
        return {name: value for name, value in given.items() if header_key(name) in fields}

    mapping = {
        name: header
        for name, header in own(options.mapping).items()
        if has_heads or not header or header_at(top, header) is not None
    }
    found = replace(
        options,
        table=table,
        sheet=grid.sheet or None,
        mapping=mapping,
        fixed=own(options.fixed),
        units=own(options.units),
        renames={name: names for name, names in options.renames.items() if header_key(name) in fields},
    )
    return found if has_heads else replace(found, heads=None, heads_sheet=None, join=None)


def _likely(grid: Grid, called: Mapping[str, int], options: ReadOptions) -> list[str]:
    """Looking for every table's header in every row would take seconds."""
    known = {header_key(name) for columns in READABLE.values() for name in header_names(columns)}
    known.update(map(header_key, options.mapping.values()))
    rows = map(header_texts, grid.rows[:SEARCHED_ROWS])
    headers = max(rows, key=lambda texts: len(known.intersection(map(header_key, texts))))

    def fit(table: str) -> int:
        own = options_for(grid, table, options)
        found = {*map_columns(headers, READABLE[table], own.mapping), *own.fixed}
        return len(found) - sum(each.required and each.name not in found for each in READABLE[table])

    best = sorted(READABLE, key=fit, reverse=True)[:_MOST_TRIED]
    return [table for table in READABLE if table in (ORDERS, *best) or called[table]]


def _source(files: Files, path: Path, grid: Grid, table: str, given: ReadOptions) -> Source:
    options = options_for(grid, table, given)
    try:
        source = find_source(files, path, options)
    except UserError:
        if not options.has_heads:
            raise
        return find_source(files, path, replace(options, heads=None, heads_sheet=None, join=None))
    if table == "materials" and source.missing == ("on_hand",) and _name_fit(grid, table):
        counts = (each for each in _COUNT_HEADERS if header_at(source.layout.headers, each) is not None)
        if header := next(counts, None):
            return find_source(files, path, replace(options, mapping={**options.mapping, "on_hand": header}))
    return source


def _fit(source: Source) -> int:
    return len(source.layout.positions) - len(source.missing)


def _is_usable(source: Source, is_called: bool) -> bool:
    layout = source.layout
    if source.table == ORDERS and source.missing:
        found = {column.name for column in layout.positions}
        return set(source.missing) <= _NEW_LINES_NEED and bool(found & {"status", "due"})
    # Nearly any file has a date, a product or a customer.
    is_vague = sum(column.required for column in READABLE[source.table]) < 2 or source.only_adds_to_groups
    return not source.missing and (is_called or not is_vague or not layout.unread)


def _name_fit(grid: Grid, table: str) -> int:
    """2 if its name is the table's but for a date or number, 1 if it has that among other words, or 0."""
    names = {_singular(name) for name in (table, *TITLES.get(table, ()), *_MORE_TITLES.get(table, ()))}
    best = 0
    for title in (grid.sheet, Path(grid.file).stem):
        words = re.findall(r"[^\W\d_]+", title.lower().removesuffix(".csv"))
        if _singular("".join(words)) in names:
            return 2 if title == grid.sheet or not grid.sheet else 1
        pairs = (*words, *map(str.__add__, words, words[1:]))
        best = max(best, int(any(_singular(each) in names for each in pairs)))
    return best


def _singular(name: str) -> str:
    return header_key(name).removesuffix("s")
