"""The bars of the Gantt chart. They are gathered by their look, since thousands can be in view."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from rmdesk.app.figures.open_book import LotPlan, Stretch
from rmdesk.app.figures.timeline import Lane
from rmdesk.gui.plan.gantt_scene import Scene, is_outside, steps_between
from rmdesk.gui.theme import NEUTRAL, colours, icon_picture

INSET = 5
_SIGN_FROM, _PIECES_FROM, _LABEL_FROM = 10, 20, 30
"""The widths from which a bar shows a pin or a warning, its setup and pauses, and its label."""
_FADED = 0.2


class Fill(IntEnum):
    """What a part of a bar stands for, in the order of painting."""

    PAUSE = 0
    RUN = 1
    INQUIRY = 2
    SETUP = 3
    OUTSIDE = 4
    OVERTIME = 5


_Tone = tuple[Fill, str, bool]
"""With its colour, and whether it is faded."""
_ALPHAS = {Fill.PAUSE: 110, Fill.RUN: 255, Fill.INQUIRY: 60, Fill.SETUP: 190, Fill.OUTSIDE: 30}


def closed_colour() -> QColor:
    return _thinned(NEUTRAL, 60)


def fill_boxes(painter: QPainter, fill: Fill, shade: str, boxes: list[QRect]) -> None:
    painter.setPen(QColor(shade) if fill is Fill.OUTSIDE else Qt.PenStyle.NoPen)
    for brush in _brushes(fill, shade):
        painter.setBrush(brush)
        painter.drawRects(boxes)


def _brushes(fill: Fill, shade: str) -> Iterator[QBrush]:
    if fill is Fill.OVERTIME:
        yield QBrush(QColor(colours().caution))
        return
    if fill is Fill.OUTSIDE:
        yield QBrush(QColor(colours().panel))
    yield QBrush(_thinned(shade, _ALPHAS[fill]))
    if fill is Fill.INQUIRY:
        yield QBrush(_thinned(shade, 130), Qt.BrushStyle.BDiagPattern)


def _fill(lot: LotPlan, step: Stretch) -> Fill:
    if not step.group:
        return Fill.OUTSIDE
    return Fill.INQUIRY if lot.commitment.is_held and not lot.lot.released else Fill.RUN


def _thinned(shade: str, alpha: int) -> QColor:
    colour = QColor(shade)
    colour.setAlpha(alpha)
    return colour


class Bars:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._look, self._zero = scene, colours(), scene.x(0)
        self._boxes: dict[_Tone, list[QRect]] = defaultdict(list)
        self._labels: list[tuple[QRect, str, str, bool, tuple[str, ...]]] = []
        self._shades = {
            group: self._look.series[at % len(self._look.series)] for group, at in scene.groups.items()
        }
        self._selected = {id(lot) for *_, lot in scene.path}

    def add_lot(self, lot: LotPlan, row: int) -> None:
        top, height = self._scene.y(row) + INSET, self._scene.row_height - 2 * INSET
        zero, scale, drawn = self._zero, self._scene.day_width, -math.inf
        for step in lot.steps:
            # On a long routing, most steps lie within the pixels that the one before them has filled.
            if (step.tracks == 1 and zero + step.end * scale < drawn) or not (step.group or is_outside(step)):
                continue
            left, right = self._x(step.begin), self._x(step.end) - 1
            drawn = left + 2
            down, tall = step.track * height // step.tracks, max(height // step.tracks - (step.tracks > 1), 1)
            room = QRect(left, top + down, max(right - left, 2), tall)
            tone = _fill(lot, step), self._shades.get(step.group, NEUTRAL), False
            self._add(lot, step, room, tone, (step.group or "Outside") * (step.tracks == 1))

    def add_lane(self, lane: Lane, row: int) -> None:
        scene, look, boxes, shades = self._scene, self._look, self._boxes, self._shades
        top, height = scene.y(row) + INSET, scene.row_height - 2 * INSET
        zero, scale, matches, drawn = self._zero, scene.day_width, scene.matches, -math.inf
        for step, lot in steps_between(lane, scene.first_day, scene.day_at(scene.width)):
            left, right = int(zero + step.begin * scale + 0.5), int(zero + step.end * scale - 0.5)
            if id(lot) in self._selected:
                shade = look.text
            elif id(lot) in scene.late:
                shade = look.bad
            elif right < drawn and matches is None:
                # It lies within the pixels that the step before it has filled.
                continue
            else:
                shade = shades.get(step.group, NEUTRAL)
            tone = _fill(lot, step), shade, matches is not None and lot.commitment.line.key not in matches
            drawn = left + 2
            if right - left < _SIGN_FROM:
                boxes[tone].append(QRect(left, top, right - left if right > drawn else 2, height))
            else:
                left, right = max(left, -10), min(right, scene.width + 10)
                self._add(lot, step, QRect(left, top, right - left, height), tone, None)

    def paint(self, painter: QPainter) -> None:
        for (fill, shade, is_faded), boxes in sorted(self._boxes.items(), key=lambda each: each[0]):
            painter.setOpacity(_FADED if is_faded else 1)
            fill_boxes(painter, fill, shade, boxes)
        metrics, ratio = painter.fontMetrics(), painter.device().devicePixelRatio()
        baseline = (metrics.ascent() - metrics.descent()) // 2 + 1
        for room, words, ink, is_faded, signs in self._labels:
            left, middle = max(room.left(), self._scene.names_width) + 3, room.center().y()
            painter.setOpacity(_FADED if is_faded else 1)
            for sign in signs:
                painter.drawPixmap(left - 3, middle - 6, icon_picture(sign, ink, 14, ratio))
                left += 11
            name, _, more = words.partition("\n")
            whole, width = f"{name} · {' '.join(more.splitlines())}", room.right() - left
            if more and metrics.horizontalAdvance(whole) <= width:
                name = whole
            # Orders differ in their last digits.
            cut = Qt.TextElideMode.ElideLeft if self._scene.in_lanes else Qt.TextElideMode.ElideRight
            painter.setPen(QColor(ink))
            painter.drawText(left, middle + baseline, metrics.elidedText(name, cut, width))
        painter.setOpacity(1)

    def _add(self, lot: LotPlan, step: Stretch, room: QRect, tone: _Tone, label: str | None) -> None:
        """With no `label`, it has its order's."""
        scene, own, width = self._scene, step.scheduled, room.width()
        if width >= _PIECES_FROM and step.pieces:
            room = self._add_pieces(step, room, *tone)
            width = room.width()
        else:
            self._boxes[tone].append(room)
        is_pinned = (own and own.is_pinned) or (lot.lot.pinned and scene.in_lanes and not scene.by_clock)
        signs = ("alert",) * (scene.in_lanes and id(lot) in scene.late) + ("pin",) * is_pinned
        if label != "" and width >= (_SIGN_FROM if signs else _LABEL_FROM):
            ink = self._look.panel if tone[0] is Fill.RUN else self._look.text
            words = self._words(step, label or str(lot.commitment.line.key), width)
            self._labels.append((room, words, ink, tone[2], signs))

    def _add_pieces(self, step: Stretch, whole: QRect, run: Fill, shade: str, is_faded: bool) -> QRect:
        """Gives the longest unbroken part, which has room for the label."""
        top, height, last = whole.top(), whole.height(), whole.right() + 1
        longest, since, until = (0, 0), whole.left(), whole.left()
        for begin, end, is_setup, is_overtime, _ in step.pieces:
            left, right = min(self._x(begin), last), min(self._x(end), last)
            if left > until:
                pause = QRect(until, top + height // 2 - 2, left - until, 4)
                self._boxes[Fill.PAUSE, shade, is_faded].append(pause)
                since = left
            low = height // 2 if is_setup else 0
            box = QRect(left, top + low, right - left, height - low)
            self._boxes[Fill.SETUP if is_setup else run, shade, is_faded].append(box)
            if is_overtime:
                self._boxes[Fill.OVERTIME, shade, is_faded].append(QRect(left, top - 4, right - left, 3))
            since, until = right if is_setup else since, right
            if until - since > longest[1]:
                longest = since, until - since
        return QRect(longest[0], top, longest[1], height)

    def _words(self, step: Stretch, label: str, width: int) -> str:
        """The label, and on a second line what follows it if there is room."""
        name, own = " ".join(label.splitlines()), step.scheduled
        if not (own and self._scene.by_clock and width > 3 * _LABEL_FROM):
            return name
        if not own.machine:
            return f"{name}\n{own.product}, step {own.step:g}"
        return f"{name}\n{own.machine if self._scene.by_operator else own.product}"

    def _x(self, day: float) -> int:
        x, most = int(self._zero + day * self._scene.day_width + 0.5), self._scene.width + 10
        return -10 if x < -10 else most if x > most else x
