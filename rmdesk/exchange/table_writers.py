"""Writes tables as CSV or as the sheets of a workbook."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from rmdesk.domain.errors import UserError
from rmdesk.exchange.cells import number_text
from rmdesk.exchange.formulas import guarded
from rmdesk.exchange.results import ResultTable, Value

_MOST_SHEET_ROWS = 1_048_575


@dataclass(frozen=True)
class CsvStyle:
    separator: str = ","
    decimal: str = "."
    encoding: str = "utf-8"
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
        # Without the byte-order mark, Excel reads UTF-8 in the system's code page.
        return cls(";" if decimal == "," else ",", decimal, "utf-8-sig", date_text)

    def text(self, value: Value) -> str:
        if value is None:
            return ""
        if isinstance(value, str):
            return guarded(value)
        if isinstance(value, date):
            return self.date_text(value)
        return number_text(value).replace(".", self.decimal)


def write_csv(table: ResultTable, file: Path, style: CsvStyle) -> None:
    with file.open("w", encoding=style.encoding, errors="replace", newline="") as stream:
        writer = csv.writer(stream, delimiter=style.separator)
        writer.writerow(map(style.text, table.columns))
        writer.writerows(map(style.text, row) for row in table.rows)


def write_workbook(tables: Iterable[ResultTable], file: Path) -> None:
    import xlsxwriter

    # The library's own files go beside the workbook, and so are cleared away with it after a failure.
    options = {"constant_memory": True, "tmpdir": str(file.parent)}
    with file.open("wb") as stream:
        try:
            with xlsxwriter.Workbook(stream, options) as book:
                # Format 14 shows a date in the reader's own convention.
                bold, short_date = book.add_format({"bold": True}), book.add_format({"num_format": 14})
                for table in tables:
                    _fill_sheet(book.add_worksheet(table.name), table, bold, short_date)
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def _fill_sheet(sheet: Any, table: ResultTable, bold: Any, short_date: Any) -> None:
    for at, name in enumerate(table.columns):
        sheet.set_column(at, at, 80 if name in ("explanation", "cause") else max(13, len(name) + 4))
        sheet.write_string(0, at, name, bold)
    line = 0
    for line, row in enumerate(table.rows, 1):
        if line > _MOST_SHEET_ROWS:
            raise UserError(f"{table.name} has more rows than a sheet can hold; export to a folder instead")
        for at, value in enumerate(row):
            if isinstance(value, date):
                sheet.write_datetime(line, at, value, short_date)
            elif isinstance(value, int | float):
                sheet.write_number(line, at, value)
            elif value:
                sheet.write_string(line, at, value)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, line, len(table.columns) - 1)
