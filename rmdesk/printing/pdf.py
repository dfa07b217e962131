"""A list for the shop floor: A4 pages with a tick box for each row. It needs no widget."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageLayout, QPageSize, QPainter, QPdfWriter

from rmdesk.domain.long_work import LongWork, in_view

_DOTS_PER_INCH = 300
_RULE = "#b5b5b5"
_HEADING, _WRITING = 100.0, 110.0
"""The height of a heading, and the least of a row that is written in."""
_PAD, _BOX, _BLANK, _FOOT, _WIDEST = 18, 44, 150, 80, 900


class Printout(NamedTuple):
    """A list to be printed. Columns of `numbers` stand to the right, and a row that is one text is a heading.

    Each row begins with tick `boxes`, and ends with `blanks` to write in.
    """

    title: str
    subtitle: str
    columns: Sequence[str]
    numbers: Sequence[bool]
    rows: Sequence[Sequence[str] | str]
    boxes: Sequence[str] = ("Started",)
    blanks: Sequence[str] = ()
    foot: str = ""


def pdf_of(*printouts: Printout) -> bytes:
    """Each begins a page, and counts its own."""

    def paint(painter: QPainter, writer: QPdfWriter) -> None:
        for number, printout in enumerate(in_view(LongWork.WRITING, printouts, len(printouts), 10)):
            if number:
                writer.newPage()
            _Pages(painter, writer, printout).paint()

    title = printouts[0].title + f" and {len(printouts) - 1:,} more" * (len(printouts) > 1)
    return pages_of(title, QPageLayout.Orientation.Landscape, paint)


def pages_of(
    title: str, orientation: QPageLayout.Orientation, paint: Callable[[QPainter, QPdfWriter], None]
) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("rmdesk")
    writer.setResolution(_DOTS_PER_INCH)
    paper, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(14, 14, 14, 12)
    writer.setPageLayout(QPageLayout(paper, orientation, margins, QPageLayout.Unit.Millimeter))
    with QPainter(writer) as painter:
        paint(painter, writer)
    return bytes(buffer.data().data())


def set_font(painter: QPainter, points: float, *, bold: bool = False) -> None:
    font = QFont(painter.font())
    font.setPointSizeF(points)
    font.setBold(bold)
    painter.setFont(font)


class _Pages:
    """Text is only ever drawn as plain text. What is too long for its column is wrapped, never cut."""

    def __init__(self, painter: QPainter, writer: QPdfWriter, printout: Printout) -> None:
        self._painter, self._writer, self._printout = painter, writer, printout
        self._width, self._height = writer.width(), writer.height()
        boxes, blanks = [""] * len(printout.boxes), [""] * len(printout.blanks)
        self._columns = [*printout.boxes, *printout.columns, *printout.blanks]
        self._numbers = [*map(bool, boxes), *printout.numbers, *map(bool, blanks)]
        self._rows = [row if isinstance(row, str) else [*boxes, *row, *blanks] for row in printout.rows]
        self._widths = self._column_widths()
        self._title_height = self._text_height(printout.title, 15, bold=True)
        self._head = self._title_height + self._text_height(printout.subtitle, 9) + _PAD

    def paint(self) -> None:
        pages = self._paginated()
        for number, rows in enumerate(in_view(LongWork.WRITING, pages, len(pages), 10), 1):
            if number > 1:
                self._writer.newPage()
            top = self._frame(f"Page {number} of {len(pages)}")
            for row, height in rows:
                set_font(self._painter, 9, bold=isinstance(row, str))
                if isinstance(row, str):
                    self._painter.drawText(QRectF(_PAD, top + 2 * _PAD, self._width, height), row)
                    self._painter.drawLine(QLineF(0, top + height, self._width, top + height))
                else:
                    self._row(row, top, height, _RULE)
                    self._room_to_write(top, height)
                top += height

    def _room_to_write(self, top: float, height: float) -> None:
        lefts = [0.0, *accumulate(self._widths)]
        for left in lefts[: len(self._printout.boxes)]:
            self._painter.drawRect(QRectF(left + _PAD + _BOX / 2, top + _PAD, _BOX, _BOX))
        for at in range(len(self._widths) - len(self._printout.blanks), len(self._widths)):
            self._painter.drawRect(QRectF(lefts[at], top, self._widths[at], height))

    def _column_widths(self) -> list[float]:
        """Spare room goes to the blanks, or to all. Where room is short, the widest columns give it.

        Words are broken only if wrapping between them is not enough.
        """
        wholes, words = self._widest(str.splitlines), self._widest(str.split)
        blanks = range(len(wholes) - len(self._printout.blanks), len(wholes))
        for at in blanks:
            wholes[at] = words[at] = max(wholes[at], _BLANK)
        least, widths = (words, wholes) if sum(words) <= self._width else ([0.0] * len(words), words)
        limit = max(widths)
        while sum(widths) > self._width:
            limit -= 2
            widths = [max(min(width, limit), floor) for width, floor in zip(widths, least, strict=True)]
        sharing = blanks or range(len(widths))
        spare = (self._width - sum(widths)) / len(sharing)
        return [width + spare * (at in sharing) for at, width in enumerate(widths)]

    def _widest(self, parts_of: Callable[[str], list[str]]) -> list[float]:
        """The room that each column needs for the longest part of its texts."""
        widths = [0.0] * len(self._columns)
        for rows in ([self._columns], [row for row in self._rows if not isinstance(row, str)]):
            set_font(self._painter, 9, bold=not any(widths))
            advance = self._painter.fontMetrics().horizontalAdvance
            for at, texts in enumerate(zip(*rows, strict=True)):
                longest = max((advance(part) for text in set(texts) for part in parts_of(text)), default=0)
                widths[at] = max(widths[at], min(longest, _WIDEST) + 2 * _PAD + 4)
        return widths

    def _paginated(self) -> list[list[tuple[list[str] | str, float]]]:
        """A page begins with the heading that its first row stands under, and never ends with one."""
        set_font(self._painter, 9, bold=True)
        room = left = self._height - self._head - _FOOT - self._row_height(self._columns)
        set_font(self._painter, 9)
        pages: list[list[tuple[list[str] | str, float]]] = [[]]
        heading, is_new = "", False
        for row in in_view(LongWork.WRITING, self._rows, len(self._rows), 500):
            if isinstance(row, str):
                heading, is_new = row, True
                continue
            height = min(max(self._row_height(row), _WRITING * bool(self._printout.blanks)), room - _HEADING)
            if height + _HEADING * is_new > left:
                pages.append([])
                left, is_new = room, bool(heading)
            pages[-1] += [(heading, _HEADING)] * is_new
            pages[-1].append((row, height))
            left, is_new = left - height - _HEADING * is_new, False
        return pages

    def _text_height(self, text: str, points: float, bold: bool = False) -> float:
        set_font(self._painter, points, bold=bold)
        room = QRectF(0, 0, self._width, self._height)
        height = self._painter.boundingRect(room, self._flags(text, self._width), text).height()
        return min(height, self._height / 4) + _PAD

    def _frame(self, page: str) -> float:
        """Paints what every page repeats, and returns where its rows begin."""
        painter, side, printout = self._painter, Qt.AlignmentFlag, self._printout
        set_font(self._painter, 15, bold=True)
        room = QRectF(0, 0, self._width, self._title_height)
        painter.drawText(room, self._flags(printout.title, self._width), printout.title)
        set_font(self._painter, 9)
        room = QRectF(0, self._title_height, self._width, self._head - self._title_height)
        painter.drawText(room, self._flags(printout.subtitle, self._width), printout.subtitle)
        for text, edge in ((page, side.AlignRight), (printout.foot, side.AlignLeft)):
            painter.drawText(QRectF(0, 0, self._width, self._height), edge | side.AlignBottom, text)
        set_font(self._painter, 9, bold=True)
        height = self._row_height(self._columns)
        painter.fillRect(QRectF(0, self._head, self._width, height), QColor("#e8e8e8"))
        self._row(self._columns, self._head, height, "black")
        return self._head + height

    def _row(self, texts: Sequence[str], top: float, height: float, rule: str) -> None:
        left = 0.0
        for text, width, number in zip(texts, self._widths, self._numbers, strict=True):
            room = QRectF(left + _PAD, top + _PAD, width - 2 * _PAD, height - _PAD)
            self._painter.drawText(room, self._flags(text, room.width(), number), text)
            left += width
        self._painter.setPen(QColor(rule))
        self._painter.drawLine(QLineF(0, top + height, self._width, top + height))
        self._painter.setPen(QColor("black"))

    def _row_height(self, texts: Sequence[str]) -> float:
        heights = [float(_BOX)]
        for text, width in zip(texts, self._widths, strict=True):
            room = QRectF(0, 0, width - 2 * _PAD, self._height)
            heights.append(self._painter.boundingRect(room, self._flags(text, room.width()), text).height())
        return max(heights) + 2 * _PAD

    def _flags(self, text: str, width: float, number: bool = False) -> int:
        fits = max(map(self._painter.fontMetrics().horizontalAdvance, text.split()), default=0) <= width
        wrap = Qt.TextFlag.TextWordWrap if fits else Qt.TextFlag.TextWrapAnywhere
        return int(wrap) | int(Qt.AlignmentFlag.AlignRight if number else Qt.AlignmentFlag.AlignLeft)
