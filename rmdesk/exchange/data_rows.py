"""Tells a table's data from what reports put around it: totals, comments, rules and repeated headers."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

from rmdesk.domain.columns import Column, Kind
from rmdesk.exchange.cells import Cell, Row, cell_text
from rmdesk.exchange.headers import is_plain_unit
from rmdesk.exchange.names import header_key
from rmdesk.exchange.numbers import number_readings

_TOTAL = re.compile(
    r"\b((sub|sous)?-?tota(l|ls|le|les|al|ux)|sum|suma|somme|(gesamt|zwischen|end)?summe|(ins)?gesamt"
    r"|(gesamt)?ergebnis)\b|^\*+$",
    re.IGNORECASE,
)
_FOOTER = re.compile(
    r"\W*(\d+ (rows?|records?|lines?|orders?|zeilen|datensätze)\b|end of |(source|notes?):"
    r"|(page|seite|página) \d|(generated|printed|exported|created|erstellt|gedruckt)\b[ :])",
    re.IGNORECASE,
)
_NUMBERS = (Kind.NUMBER, Kind.WHOLE)


def data_rows(rows: Sequence[Row], header_at: int, positions: Mapping[Column, int]) -> list[Row]:
    """The rows below the header that are meant as data. A row that might be is kept, to be reported."""
    header = rows[header_at]
    titles = {tuple(row.cells) for row in rows[:header_at]}
    value_places = [at for column, at in positions.items() if column.kind is not Kind.TEXT]
    needed = [at for column, at in positions.items() if column.required]
    dated = [at for column, at in positions.items() if column.kind is Kind.DATE]
    kept: list[Row] = []
    for row in rows[header_at + 1 :]:
        is_dated = any(_has_digit(row.cell(at)) for at in dated)
        is_data = is_dated and len(needed) > 1 and all(row.cell(at) != "" for at in needed)
        if is_data or not (
            tuple(row.cells) in titles
            or _is_remark(row, value_places)
            or _repeats(row, header, positions)
            or (not kept and _is_units(row))
            or _is_total(row, kept, positions, is_last=row is rows[-1])
        ):
            kept.append(row)
    return kept


def _has_digit(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(map(str.isdigit, cell))


def _is_remark(row: Row, value_places: list[int]) -> bool:
    filled = [cell_text(cell) for cell in row.cells if cell != ""]
    if not any(character.isalnum() for text in filled for character in text):
        return True
    if filled[0].startswith(("#", "//", "```")) and not re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|#{3,}", filled[0]):
        # "#1001" can be an order's number, but then values follow it.
        return not any(cell_text(row.cell(at))[:1].isdigit() for at in value_places)
    return len(filled) == 1 and bool(_FOOTER.match(filled[0]))


def _repeats(row: Row, header: Row, positions: Mapping[Column, int]) -> bool:
    return all(
        header_key(cell_text(row.cell(at))) == header_key(cell_text(header.cell(at)))
        for at in positions.values()
    )


def _is_units(row: Row) -> bool:
    units = (cell_text(cell).strip("()[]-") for cell in row.cells)
    return all(
        not unit or unit.casefold() in ("text", "date", "number") or is_plain_unit(unit) for unit in units
    )


def _is_total(row: Row, above: list[Row], positions: Mapping[Column, int], *, is_last: bool) -> bool:
    """A label must be borne out by gaps or by a sum, since a material or a customer can be called Total."""
    words = [
        row.cell(at) for column, at in positions.items() if column.kind not in _NUMBERS and row.cell(at) != ""
    ]
    first = cell_text(next(cell for cell in row.cells if cell != ""))
    labels = [cell for cell in (first, *words) if isinstance(cell, str) and _TOTAL.search(cell)]
    unnamed = [word for word in words if word not in labels and not number_readings(cell_text(word))]
    if labels and not unnamed:
        if any(row.cell(at) == "" for column, at in positions.items() if column.required):
            return True
        if len(positions) == 1:
            return True
    elif words or not is_last:
        return False
    return is_last and any(
        _is_sum(row, above, at) for column, at in positions.items() if column.kind in _NUMBERS
    )


def _is_sum(row: Row, above: list[Row], at: int) -> bool:
    def readings(cell: Cell) -> dict[str, float]:
        return number_readings(cell) if isinstance(cell, str) else number_readings(cell_text(cell)[:30])

    parts = [readings(each.cell(at)) for each in above]
    return any(
        total and math.isclose(total, sum(part.get(mark, 0.0) for part in parts), rel_tol=1e-4)
        for mark, total in readings(row.cell(at)).items()
    )
