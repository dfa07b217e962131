"""Reads the sheets of a workbook."""

from __future__ import annotations

import io
import zlib
from datetime import date, datetime
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from rmdesk.domain.errors import Place, UserError
from rmdesk.exchange.cells import Cell, Grid, Row, tidy
from rmdesk.exchange.error_cells import error_cells

# The last three are how the standard library reports a broken archive or XML declaration.
_DAMAGE = (CalamineError, OSError, BadZipFile, ParseError, zlib.error, EOFError, RuntimeError, LookupError)


def read_sheets(data: bytes, file: str) -> list[Grid]:
    """Hidden sheets come last."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = sorted(book.sheets_metadata, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        errors = error_cells(data)
        return [
            Grid(file, _rows(book.get_sheet_by_name(each.name), errors.get(each.name, {})), sheet=each.name)
            for each in sheets
        ]
    except PasswordError:
        raise UserError("the workbook has a password; save a copy without it", Place(file)) from None
    except _DAMAGE as error:
        raise UserError(f"the file is damaged, or is no workbook ({error})", Place(file)) from None


def _rows(sheet: CalamineSheet, errors: dict[tuple[int, int], str]) -> list[Row]:
    table = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in errors.items():
        if row < len(table) and column < len(table[row]):
            table[row][column] = text
    # A cell that is merged downwards, such as an order's number beside its lines, holds for each row.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in table[top + 1 : bottom + 1]:
            if left < len(cells) and any(cell != "" for cell in cells):
                cells[left] = table[top][left]
    return [Row(line, cells) for line, cells in enumerate(table, 1) if any(cell != "" for cell in cells)]


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value))
