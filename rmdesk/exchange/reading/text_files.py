"""Splits text into rows and cells."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator

from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.limits import LONGEST_LINE, MOST_CELLS, MOST_COLUMNS
from rmdesk.domain.long_work import LongWork, in_view
from rmdesk.exchange.reading.cells import Cell, Row, tidy
from rmdesk.exchange.reading.formulas import unguarded
from rmdesk.exchange.reading.names import header_key
from rmdesk.exchange.reading.sizes import check_extent, too_many

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*\s*', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_SAMPLE_LINES, _SAMPLE_LENGTH = 200, 20_000
_MOST_LINES_OF_A_ROW = 500
"""A quote that is open for longer is a stray one."""


def split_text(text: str, file: str, known: Collection[str] = ()) -> tuple[list[Row], str]:
    """The rows that hold anything, and the separator. `known` are headers that the text may hold."""
    lines = _lines(text, file)
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        separator, lines[0] = declared[1], "\n"
    else:
        keys = {header_key(name) for name in known}
        sample = [line[:_SAMPLE_LENGTH] for line in lines[:_SAMPLE_LINES]]
        separator = max(_SEPARATORS, key=lambda each: _fit(sample, each, keys))
    # A spreadsheet also writes the empty rows that have a format, down to the sheet's last one.
    while lines and not lines[-1].strip(f"{separator}\r\n"):
        lines.pop()
    if sum(line.count(separator) for line in lines) > MOST_CELLS:
        raise too_many("cells", MOST_CELLS, Place(file))
    rows, width = list[Row](), 0
    for line, texts in in_view(LongWork.IMPORTING, _records(lines, separator), len(lines)):
        while len(texts) > MOST_COLUMNS and not texts[-1]:
            texts.pop()
        if len(texts) > width:
            check_extent(file, len(rows), width := len(texts), line=line)
        if any(cells := [_cell(text) for text in texts]):
            rows.append(Row(line, cells))
    check_extent(file, len(rows), width)
    return rows, separator


def _lines(text: str, file: str) -> list[str]:
    # Some programs end a line with two returns and a line feed.
    check_extent(file, max(text.count("\n"), text.count("\r") - text.count("\r\r\n")), 0)
    lines: list[str] = _LINE.findall(text)
    if len(longest := max(lines, key=len, default="")) > LONGEST_LINE:
        cause = f"the line has more than {LONGEST_LINE:,} characters, which is the limit. Is this a table?"
        raise UserError(cause, Place(file, lines.index(longest) + 1))
    return lines


def _cell(text: str) -> Cell:
    text = tidy(text)
    return unguarded(text) if text.startswith(("'", "=")) else text


def _fit(lines: list[str], separator: str, keys: set[str]) -> tuple[int, int, int]:
    """A separator that lays a header bare beats one that merely gives even rows, as decimal commas do."""
    rows = [cells for _, cells in _records(lines, separator) if len(cells) > 1]
    headers = max((sum(header_key(cell) in keys for cell in cells) for cells in rows), default=0)
    widths = Counter(map(len, rows))
    count, width = max(((count, width) for width, count in widths.items()), default=(0, 0))
    return headers if headers > 1 else 0, count, width


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """A stray quote spoils its own line at most. Left alone, it would swallow the rows after it."""
    at = width = 0

    def from_here() -> Iterator[str]:
        for each in range(at, len(lines)):
            if each - at > _MOST_LINES_OF_A_ROW:
                return
            yield lines[each]

    while at < len(lines):
        begin = at
        reader = csv.reader(from_here(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
        try:
            for cells in reader:
                end = begin + reader.line_num
                if end > at + 1 and _are_whole_rows(lines[at:end], separator, width):
                    break
                yield at + 1, cells
                at, width = end, len(cells) or width
            else:
                return
        except csv.Error:
            pass
        yield at + 1, _split_loosely(lines[at].rstrip("\r\n"), separator)
        at += 1


def _are_whole_rows(lines: list[str], separator: str, width: int) -> bool:
    return width > 2 and all(line.count(separator) >= width - 1 for line in (lines[0], lines[-1]))


def _split_loosely(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or len(line) >= csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
