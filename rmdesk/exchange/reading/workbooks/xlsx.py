"""Reads an xlsx workbook, once a survey has shown that calamine can."""

from __future__ import annotations

import io
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from rmdesk.domain.long_work import LongWork, in_view
from rmdesk.exchange.reading.cells import Grid, Percentage, Row
from rmdesk.exchange.reading.workbooks.archive import Archive
from rmdesk.exchange.reading.workbooks.sheets import Merge, cell_of, damaged, fill_merged
from rmdesk.exchange.reading.workbooks.xlsx_survey import SheetSurvey, survey


def read_xlsx(archive: Archive) -> list[Grid]:
    surveys = survey(archive)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(archive.data))
        sheets = sorted(book.sheets_metadata, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        return [
            Grid(
                archive.file,
                _rows(book.get_sheet_by_name(name, load_merged_cells=True), surveys[name]),
                sheet=name,
                hidden=surveys[name].hidden,
                filtered=surveys[name].filtered,
            )
            for name in (sheet.name for sheet in sheets)
            if name in surveys
        ]
    except BaseException as error:
        # A panic in Rust comes as an exception whose class cannot be imported, and is no Exception.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise damaged(archive.file, error) from None
        raise


def _rows(sheet: CalamineSheet, surveyed: SheetSurvey) -> list[Row]:
    rows = list(in_view(LongWork.IMPORTING, _filled_rows(sheet, surveyed), sheet.height))
    ranges = sheet.merged_cell_ranges or ()
    fill_merged(rows, (Merge(left, top + 1, bottom + 1) for (top, left), (bottom, _) in ranges))
    return rows


def _filled_rows(sheet: CalamineSheet, surveyed: SheetSurvey) -> Iterator[Row]:
    errors = surveyed.errors
    # calamine leaves out the empty columns before a table, but not the empty rows above it.
    margin = [""] * sheet.start[1] if sheet.start else []
    for line, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        if values.count("") < len(values) or line in errors:
            cells = [*margin, *map(cell_of, values)]
            for column, factor in surveyed.percentages.get(line, {}).items():
                if column < len(cells) and isinstance(number := cells[column], float):
                    cells[column] = Percentage.of(number * factor)
            for column, text in errors.get(line, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            if cells.count("") < len(cells):
                yield Row(line, cells)
