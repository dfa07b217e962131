"""Looks through an xlsx workbook's XML for what calamine does not tell, or tells too late.

calamine lays out every cell up to the last row and column, and ends the process if that does not fit. It
gives a cell with an error, such as #N/A, as an empty one, which would silently take its column's default.
Patterns do the looking, since a parser would take longer than the reading itself.
"""

from __future__ import annotations

import posixpath
import re
import string
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from xml.etree.ElementTree import Element, XMLParser
from zipfile import BadZipFile

from rmdesk.domain.limits import MOST_CELLS, MOST_UNPACKED_BYTES
from rmdesk.exchange.cells import Grid
from rmdesk.exchange.sizes import check_extent
from rmdesk.exchange.workbooks.archive import Archive

Errors = dict[int, dict[int, str]]
"""By line from 1, and then by column from 0."""

_LONGEST_ROW = 50_000_000
_ROW_BREAK = re.compile(rb"(?s).*(?=<(?:\w+:)?row[\s/>])")
_TEXT_BREAK = re.compile(rb"(?s).*(?=<(?:\w+:)?si[\s/>])")
_DIGITS, _LETTERS = string.digits.encode(), string.ascii_letters.encode()
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+\d*)["'][^<>]*+(?<!/)>(?!</)""")
_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d+))?""")
_UNPLACED = re.compile(rb"""<(?:\w+:)?c(?=[\s/>])(?![^<>]*?\sr\s*=\s*["'][A-Za-z])""")
_CELL_WITH = rb"""<(?:\w+:)?c\b(?=[^<>]*?\sr="([A-Z]+)(\d+)")%s"""
_ERROR = re.compile(
    _CELL_WITH
    % rb"""[^<>]*?\st="e"[^<>]*+(?<!/)>(?:<(?:\w+:)?f\b[^<]*+(?:</[\w:]+>)?)?(?:<[\w:]+>(#[^<]*))?"""
)
# Programs other than spreadsheets write a formula without its result.
_NO_RESULT = re.compile(
    _CELL_WITH % rb"""(?![^<>]*?\st="str")[^<>]*+><f\b[^<]*+(?:</f>)?(?:<v ?/>|<v></v>)?</c>()"""
)
_STRING_USE = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*>\s*<[\w:]+>\s*(\d+)""")


def survey(archive: Archive) -> dict[str, Errors]:
    """The error cells of each sheet of cells. Raises UserError if the workbook is past a limit."""
    book = _book_part(archive)
    parts, found, cells, text = _sheet_parts(archive, book), {}, 0, 0
    for part in set(archive).difference(parts.values()):
        # Only to see that it is no larger than it says.
        deque(archive.pieces(part), maxlen=0)
    lengths = _string_lengths(archive, posixpath.join(posixpath.dirname(book), "sharedstrings.xml"))
    for name, part in parts.items():
        sheet, source = _Sheet(), Grid(archive.file, [], sheet=name).source
        for xml in _whole(archive, part, _ROW_BREAK):
            sheet.add(xml)
            check_extent(source, sheet.rows, sheet.columns, cells, sheet.widest_line)
        cells += sheet.rows * sheet.columns
        found[name] = sheet.errors
    # A text is stored once, but unpacked for each cell that has it.
    if cells * max(lengths, default=0) > MOST_UNPACKED_BYTES:
        for xml in (xml for part in parts.values() for xml in _whole(archive, part, _ROW_BREAK)):
            text += sum(lengths[int(at)] * count for at, count in Counter(_STRING_USE.findall(xml)).items())
            archive.check_unpacked(text)
    return found


@dataclass
class _Sheet:
    rows: int = 0
    columns: int = 0
    widest_line: int = 0
    errors: Errors = field(default_factory=lambda: defaultdict(dict))
    _line: int = 0

    def add(self, xml: bytes) -> None:
        """Takes some whole rows. A cell that only has a format does not count."""
        places = b" ".join(_PLACE.findall(xml))
        self.rows = max(self.rows, *map(int, set(places.translate(None, _LETTERS).split())), 0)
        last = max(set(places.translate(None, _DIGITS).split()), key=_column, default=b"")
        if _column(last) > self.columns:
            line = re.search(rb"\b%s(\d*)\b" % last, places)
            self.columns, self.widest_line = _column(last), int((line and line[1]) or 0)
        if _UNPLACED.search(xml):
            self._count(xml, _column(last))
        for sign, pattern in ((b't="e"', _ERROR), (b"<f", _NO_RESULT)):
            for column, number, text in pattern.findall(xml) if sign in xml else ():
                usual = "#VALUE!" if pattern is _ERROR else "#UNCALCULATED!"
                self.errors[int(number)][_column(column) - 1] = text.decode() or usual

    def _count(self, xml: bytes, placed: int) -> None:
        """A row or a cell that does not say where it is comes after the one before."""
        _, *rows = _ROW.split(xml)
        for number, row in zip(rows[::2], rows[1::2], strict=True):
            self._line = int(number) if number else self._line + 1
            self.rows = max(self.rows, self._line)
            if (width := placed + len(_UNPLACED.findall(row))) > self.columns:
                self.columns, self.widest_line = width, self._line


def _column(letters: bytes) -> int:
    """From 1. No column has more than three letters, so the first four tell if it is too far."""
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters[:4].upper(), 0)


def _whole(archive: Archive, part: str, last_break: re.Pattern[bytes]) -> Iterator[bytes]:
    """The part in pieces that each stop where a row or a text begins. An empty row has no closing tag."""
    rest = b""
    for piece in archive.pieces(part):
        if found := last_break.match(piece):
            yield rest + found[0]
            rest = piece[found.end() :]
        elif len(rest := rest + piece) > _LONGEST_ROW:
            raise BadZipFile(f"{part} has a row or a text without an end")
    yield rest


def _string_lengths(archive: Archive, part: str) -> list[int]:
    lengths: list[int] = []
    for xml in _whole(archive, part, _TEXT_BREAK) if part in archive else ():
        # calamine makes room for as many texts as the part says that it has.
        if any(int(count) > MOST_CELLS for count in re.findall(rb"""uniqueCount\s*=\s*["'](\d+)""", xml)):
            raise BadZipFile("it counts more texts than it can have")
        lengths += map(len, re.split(rb"<(?:\w+:)?si[\s/>]", xml)[1:])
    return lengths


def _book_part(archive: Archive) -> str:
    """Some programs give it another name than Excel does."""
    for link in _tree(archive, "_rels/.rels") if "_rels/.rels" in archive else ():
        if link.get("Type", "").endswith("/officeDocument"):
            return link.get("Target", "").lstrip("/").lower()
    return "xl/workbook.xml"


def _sheet_parts(archive: Archive, book: str) -> dict[str, str]:
    """Without the sheets that are charts."""
    folder, name = posixpath.split(book)
    links = _tree(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts: dict[str, str] = {}
    for sheet in _tree(archive, book).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.rpartition("}")[2] == "id"), None)
        target = targets[link].removeprefix(f"{folder}/")
        part = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/").lower()
        if sheet.get("name") in parts or part in parts.values():
            raise BadZipFile("a sheet stands twice")
        if "chartsheets" not in part:
            parts[sheet.get("name", "")] = part
    return parts


def _tree(archive: Archive, part: str) -> Element:
    parser = XMLParser()
    for piece in archive.pieces(part):
        parser.feed(piece)
    root: Element = parser.close()
    return root
