"""Splits text into rows and cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator

from rmdesk.exchange.cells import Cell, Row, tidy
from rmdesk.exchange.formulas import unguarded
from rmdesk.exchange.names import header_key

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*\s*', re.IGNORECASE)
_SAMPLE_LINES = 200


def split_text(text: str, known: Collection[str] = ()) -> tuple[list[Row], str]:
    """The rows that hold anything, and the separator. `known` are headers that the text may hold."""
    lines = io.StringIO(text, newline="").readlines()
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        separator, lines[0] = declared[1], "\n"
    else:
        keys = {header_key(name) for name in known}
        separator = max(_SEPARATORS, key=lambda each: _fit(lines[:_SAMPLE_LINES], each, keys))
    rows = (Row(line, [_cell(text) for text in cells]) for line, cells in _records(lines, separator))
    return [row for row in rows if any(row.cells)], separator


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
    while at < len(lines):
        begin = at
        rest = (lines[each] for each in range(begin, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=separator != " ", strict=True)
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
