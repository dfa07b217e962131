"""Tells a table's data from what reports put around it: totals, comments, rules and repeated headers."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

from rmdesk.domain.limits import LONGEST_TEXT
from rmdesk.domain.long_work import LongWork, in_view
from rmdesk.domain.tables.columns import Column, Kind
from rmdesk.exchange.reading.cells import SPREADSHEET_ERROR, Cell, Row, cell_text
from rmdesk.exchange.reading.headers import is_plain_unit
from rmdesk.exchange.reading.names import header_key
from rmdesk.exchange.reading.numbers import number_readings

_TOTAL = (
    r"(?:(?:grand |sub[- ]?|sous-)?tota(?:l|ls|le|les|al|ux)(?: général| general)?|sum|suma|somme"
    r"|(?:gesamt|zwischen|end)?(?:summe|ergebnis)|(?:ins)?gesamt)"
)
_BARE_TOTAL = re.compile(rf"{_TOTAL}\W*|\*+", re.IGNORECASE)
_NAMED_TOTAL = re.compile(rf"{_TOTAL}\b.*|.*\b{_TOTAL}\W*|\*+", re.IGNORECASE)
_FOOTER = re.compile(
    r"\W*(\d+ (rows?|records?|lines?|orders?|zeilen|datensätze)\b|end of |(source|notes?):"
    r"|(page|seite|página) \d|(generated|printed|exported|created|erstellt|gedruckt)\b[ :])",
    re.IGNORECASE,
)
_NUMBERS = (Kind.NUMBER, Kind.WHOLE)
_NO_AMOUNTS = ("step", "base_quantity")
_FOOT_ROWS = 5


def data_rows(rows: Sequence[Row], header_at: int, positions: Mapping[Column, int]) -> list[Row]:
    """The rows that are meant as data. A row that might be is kept, to be reported."""
    header = rows[header_at]
    value_places = [at for column, at in positions.items() if column.kind is not Kind.TEXT]
    needed = [at for column, at in positions.items() if column.required]
    needed_values = [at for at in needed if at in value_places]

    def is_full(row: Row, values: int) -> bool:
        has_all = len(needed_values) >= values and all(row.cell(at) != "" for at in needed)
        return has_all and all(_is_value(row.cell(at)) for at in needed_values)

    # Sorting a sheet can carry its header down among the data.
    kept = [row for row in rows[:header_at] if len(needed) > 2 and is_full(row, 2)]
    titles = {tuple(row.cells) for row in rows[:header_at] if row not in kept}
    is_dated = any(column.required and column.kind is Kind.DATE for column in positions)
    for at in in_view(LongWork.IMPORTING, range(header_at + 1, len(rows)), len(rows)):
        row = rows[at]
        if (is_dated and is_full(row, 2)) or not (
            tuple(row.cells) in titles
            or _is_remark(row, value_places, len(header.cells))
            or _repeats(row, header, positions)
            or (not kept and _is_units(row))
            or _is_total(row, kept, positions, at_foot=at >= len(rows) - _FOOT_ROWS)
        ):
            kept.append(row)
    return kept


def _is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell[:1].isdigit() or bool(number_readings(cell))


def _is_remark(row: Row, value_places: list[int], width: int) -> bool:
    filled = [cell_text(cell) for cell in row.cells if cell != ""]
    if SPREADSHEET_ERROR.fullmatch(filled[0]) and not filled[0].endswith("#"):
        return False
    if not any(character.isalnum() for text in filled for character in text):
        return True
    if filled[0] == "#" and len(filled) > 1 and len(row.cells) == width:
        return False
    # "#1001" is an order's number, and "#8 screw" a part.
    if re.match(r"#(?!\d)|//|```", filled[0]):
        return not any(_is_value(row.cell(at)) or row.cell(at) in ("yes", "no") for at in value_places)
    return len(filled) == 1 and bool(_FOOTER.match(filled[0]))


def _repeats(row: Row, header: Row, positions: Mapping[Column, int]) -> bool:
    return all(
        header_key(cell_text(row.cell(at))) == header_key(cell_text(header.cell(at)))
        for at in positions.values() or range(len(header.cells))
    )


def _is_units(row: Row) -> bool:
    units = (cell_text(cell).strip("()[]-") for cell in row.cells)
    return all(
        not unit or unit.casefold() in ("text", "date", "number") or is_plain_unit(unit) for unit in units
    )


def _is_total(row: Row, above: list[Row], positions: Mapping[Column, int], *, at_foot: bool) -> bool:
    """A label must be borne out by gaps or by a sum, since a material or a customer can be called Total."""
    amounts = [at for column, at in positions.items() if column.kind in _NUMBERS and row.cell(at) != ""]
    words = [cell_text(row.cell(at)) for at in positions.values() if at not in amounts and row.cell(at) != ""]
    first = cell_text(next(cell for cell in row.cells if cell != ""))
    texts = [first, *words, *(cell_text(row.cell(at)) for at in amounts)]
    labels = [text for text in texts if len(text) <= LONGEST_TEXT and _NAMED_TOTAL.fullmatch(text)]
    is_bare = any(_BARE_TOTAL.fullmatch(label) for label in labels)
    if any(word not in labels and not (is_bare and number_readings(word)) for word in words):
        return False
    has_gaps = any(row.cell(at) == "" for column, at in positions.items() if column.required)
    if labels and (has_gaps or len(positions) == 1):
        return is_bare or bool(amounts)
    # Step 3 is the sum of the steps before it by chance, and so is a second yield of 1.
    adding = (
        at for column, at in positions.items() if column.name not in _NO_AMOUNTS and column.unit != "share"
    )
    summed = [at for at in adding if at in amounts]
    return at_foot and (is_bare or not words) and any(_is_sum(row, above, at) for at in summed)


def _is_sum(row: Row, above: list[Row], at: int) -> bool:
    parts = [number_readings(cell_text(each.cell(at))) for each in above]
    return any(
        total and math.isclose(total, sum(part.get(mark, 0.0) for part in parts), rel_tol=1e-4)
        for mark, total in number_readings(cell_text(row.cell(at))).items()
    )
