"""Writes tables as CSV or as the sheets of a workbook."""

from __future__ import annotations

import csv
import io
import re
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

from rmdesk.domain.long_work import LongWork, in_view
from rmdesk.exchange.reading.cells import number_text
from rmdesk.exchange.reading.formulas import guarded
from rmdesk.exchange.writing.own_files import HEADER_COLOUR
from rmdesk.exchange.writing.results import ResultTable, Value

MOST_SHEET_ROWS = 1_048_575
"""Below its header."""
_WIDEST_COLUMN = 80
# Formats 14 and 22 show a date, and a date with its time, in the reader's own convention.
_FORMATS: dict[str, dict[str, Any]] = {
    "head": {"bold": True, "bg_color": HEADER_COLOUR, "bottom": 1},
    "date": {"num_format": 14},
    "time": {"num_format": 22},
    "whole": {"num_format": "#,##0"},
    "fraction": {"num_format": "#,##0.00"},
    "small": {},
    "share": {"num_format": "0%"},
    # As text, a cell that starts like a formula stays text even when it is edited.
    "text": {"num_format": "@"},
}


class Share(float):
    """A number that a workbook shows as a percentage."""


@dataclass(frozen=True)
class CsvStyle:
    """How a CSV file is spelled. One that is not `marked` gets a byte-order mark only if it needs one."""

    separator: str = ","
    decimal: str = "."
    marked: bool = False
    date_text: Callable[[date], str] = date.isoformat

    @classmethod
    def of_locale(cls, name: str) -> CsvStyle:
        """What a spreadsheet of that locale opens with a double click. No name gives the ISO style."""
        if not name:
            return cls()
        from babel import Locale
        from babel.dates import format_date
        from babel.numbers import get_decimal_symbol

        locale = Locale.parse(name.replace("-", "_"))
        decimal = get_decimal_symbol(locale)
        full = {"y": "yyyy", "M": "MM", "d": "dd"}
        pattern = re.sub(r"y+|M+|d+", lambda part: full[part[0][0]], locale.date_formats["short"].pattern)
        date_text = cache(lambda when: format_date(when, pattern, locale))
        return cls(";" if decimal == "," else ",", decimal, True, date_text)

    def text(self, value: Value) -> str:
        if value is None:
            return ""
        if isinstance(value, str):
            return guarded(value)
        if isinstance(value, datetime):
            return f"{self.date_text(_local(value).date())} {_local(value):%H:%M:%S}"
        if isinstance(value, date):
            return self.date_text(value)
        return number_text(value).replace(".", self.decimal)


def write_csv(table: ResultTable, file: Path, style: CsvStyle) -> None:
    stream = io.StringIO(newline="")
    writer = csv.writer(stream, delimiter=style.separator)
    writer.writerow(map(style.text, table.columns))
    writer.writerows(map(style.text, row) for row in in_view(LongWork.WRITING, table.rows))
    text = stream.getvalue()
    # Without the byte-order mark, Excel reads UTF-8 in the system's code page.
    file.write_bytes(text.encode("utf-8-sig" if style.marked or not text.isascii() else "utf-8", "replace"))


@contextmanager
def new_workbook(file: Path, **options: object) -> Iterator[Any]:
    """A workbook to fill. It is zipped in memory: a zip file on a full disk complains again when freed."""
    import xlsxwriter

    zipped = io.BytesIO()
    try:
        with xlsxwriter.Workbook(zipped, options) as book:
            yield book
    except xlsxwriter.exceptions.FileCreateError as error:
        traceback.clear_frames(error.args[0].__traceback__)
        raise error.args[0] from None
    file.write_bytes(zipped.getvalue())


def write_workbook(tables: Iterable[ResultTable], file: Path) -> None:
    # The library's own files go beside the workbook, and so are cleared away with it after a failure.
    with new_workbook(file, constant_memory=True, tmpdir=str(file.parent)) as book:
        formats = {kind: book.add_format(style) for kind, style in _FORMATS.items()}
        for table in tables:
            for part in _by_sheet(table):
                _fill_sheet(book.add_worksheet(part.name), part, formats)


def _by_sheet(table: ResultTable) -> Iterator[ResultTable]:
    """What one sheet cannot hold goes on in the next: "decisions", "decisions 2" and so on."""
    name, rows = re.sub(r"[\[\]:*?/\\']", " ", table.name)[:31].strip() or "list", iter(table.rows)
    yield ResultTable(name, table.columns, islice(rows, MOST_SHEET_ROWS))
    for number, first in enumerate(rows, start=2):
        more = chain([first], islice(rows, MOST_SHEET_ROWS - 1))
        yield ResultTable(f"{name[:27]} {number}", table.columns, more)


def _fill_sheet(sheet: Any, table: ResultTable, formats: dict[str, Any]) -> None:
    widths = [len(name) + 4 for name in table.columns]
    for at, name in enumerate(table.columns):
        sheet.write_string(0, at, name, formats["head"])
    line = 0
    for line, row in enumerate(in_view(LongWork.WRITING, table.rows, every=1000), 1):
        for at, value in enumerate(row):
            widths[at] = max(widths[at], _write_cell(sheet, line, at, value, formats) + 2)
    for at, width in enumerate(widths):
        sheet.set_column(at, at, min(width, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, line, len(table.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _write_cell(sheet: Any, line: int, at: int, value: Value, formats: dict[str, Any]) -> int:
    """Returns how many signs wide the cell is."""
    if isinstance(value, datetime):
        sheet.write_datetime(line, at, _local(value), formats["time"])
        return 18
    if isinstance(value, date):
        sheet.write_datetime(line, at, value, formats["date"])
        return 11
    if isinstance(value, int | float):
        kind = "whole" if value == int(value) else "fraction" if abs(value) >= 1 else "small"
        sheet.write_number(line, at, value, formats["share" if isinstance(value, Share) else kind])
        return max(9, len(f"{value:,.2f}"))
    if value:
        # Excel shows a text cell of more than 255 signs as a row of #.
        sheet.write_string(line, at, value, formats["text"] if len(value) <= 255 else None)
    return len(value or "")


def _local(when: datetime) -> datetime:
    """One without a zone is the plant's wall clock, which knows no clock changes."""
    return when.astimezone().replace(tzinfo=None) if when.tzinfo else when
