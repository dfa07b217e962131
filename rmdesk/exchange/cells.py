"""A file's contents before anything is known about their meaning."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

Cell = str | float | date
"""Only a workbook has cells that are not text. An empty cell is the empty text."""

SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#+)")

_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff]")
_ODD_SPACE = re.compile(r"[\xa0\u2007\u2009\u202f]")


class Row(NamedTuple):
    """`line` is where the row begins in its file or sheet, from 1."""

    line: int
    cells: list[Cell]

    def cell(self, at: int) -> Cell:
        return self.cells[at] if at < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows of a text file or of one sheet, without the empty ones. A sheet has no `separator`."""

    file: str
    rows: list[Row]
    separator: str = ""
    sheet: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


def tidy(text: str) -> str:
    """Drops what a reader of the cell could not see, so that texts which look equal are equal."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _UNSEEN.sub("", text))).replace("\r\n", "\n")
    return text.strip()


def number_text(number: float) -> str:
    """Every digit that the number needs and no more, with no exponent."""
    text = repr(float(number) + 0.0)
    return text.removesuffix(".0") if "." in text and "e" not in text else f"{Decimal(text).normalize():f}"


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return cell.isoformat() if isinstance(cell, date) else number_text(cell)


def quoted(cell: Cell) -> str:
    """A cell as a message shows it: on one line, and not too long."""
    text = " ".join(cell_text(cell).split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
