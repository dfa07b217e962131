"""Cells that were copied from a spreadsheet."""

from __future__ import annotations

import csv
import io

from rmdesk.domain.errors import UserError
from rmdesk.domain.limits import LONGEST_TEXT, MOST_PASTED_CELLS
from rmdesk.exchange.formulas import unguarded


def pasted_cells(text: str) -> list[list[str]]:
    """By row. Whole columns are copied with a million empty rows at their end, which do not count."""
    filled = text.rstrip("\t\r\n")
    if filled.count("\t") + max(filled.count("\n"), filled.count("\r")) >= MOST_PASTED_CELLS:
        raise UserError(f"Up to {MOST_PASTED_CELLS:,} cells can be pasted. Import the table as a file.")
    text = text if len(text) - len(filled) < MOST_PASTED_CELLS else filled
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab, strict=True))
    except csv.Error:
        lines = [line.split("\t") for line in text.splitlines()]
    for number, line in enumerate(lines, 1):
        if max(map(len, line), default=0) > LONGEST_TEXT:
            raise UserError(f"Pasted row {number:,} has a cell of more than {LONGEST_TEXT:,} characters.")
    return [[unguarded(cell) for cell in line] or [""] for line in lines]
