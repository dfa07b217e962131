"""A group's fitted curve over its simulated points, seen in two ways."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from rmdesk.gui.queues.waits import GroupQueue, wait_words
from rmdesk.gui.spelling import days, share
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.chart import Plot

LEGEND = (
    "Dots: simulated runs of your shop. Line: what rmdesk plans with, an estimate beyond the dots. "
    "Dashed: the most it can do."
)
_SAMPLES = 200
_Points = Sequence[tuple[float, float]]


class CurveChart(Plot):
    queue: GroupQueue | None = None

    def __init__(self, name: str, across: str, up: str, limit_angle: int) -> None:
        super().__init__(name)
        self._name, self._titles = name, {"bottom": across, "left": up}
        self.dots, self.line = (
            pg.ScatterPlotItem(size=7, pen=pg.mkPen(None)),
            pg.PlotCurveItem(antialias=True),
        )
        self._limit = pg.InfiniteLine(angle=limit_angle)
        for item in (self._limit, self.line, self.dots):
            self.plot.addItem(item)
        self.plot.getAxis("left").setWidth(54)
        self.plot.getAxis("bottom").setStyle(maxTickLevel=0)
        self.plot.getAxis("bottom").enableAutoSIPrefix(False)
        self.setMinimumHeight(160)

    def _draw(self, queue: GroupQueue, line: _Points, dots: _Points, right: float, top: float) -> None:
        self.queue, look = queue, colours()
        self.setAccessibleName(f"{queue.load.group}: {self._name}")
        self.setAccessibleDescription(queue.sentence)
        self.take_look()
        for side, title in self._titles.items():
            self.plot.getAxis(side).setLabel(title, color=look.muted)
        faint = pg.mkColor(look.text)
        faint.setAlpha(130)
        self.dots.setData(*np.reshape(dots, (-1, 2)).T, brush=pg.mkBrush(faint))
        self.line.setData(*np.reshape(line, (-1, 2)).T, pen=pg.mkPen(look.series[0], width=2.5))
        self._limit.setPen(pg.mkPen(look.muted, style=Qt.PenStyle.DashLine))
        self._limit.setValue(100 * queue.most)
        self.plot.setRange(xRange=(-0.01 * right, right), yRange=(-0.02 * top, top), padding=0)


class WaitChart(CurveChart):
    def __init__(self) -> None:
        super().__init__("waiting by load", "load, % of its hours", "working days that a lot waits", 90)

    def show_queue(self, queue: GroupQueue) -> None:
        loads = np.union1d(np.linspace(0, queue.most, _SAMPLES), queue.curve.output)[1:]
        line = [(100 * load, queue.wait_at(load)) for load in loads]
        dots = [(100 * output, waiting / output) for output, waiting in queue.curve.points if output > 0]
        top = 1.15 * max([0.1, *(wait for _, wait in line)])
        self._draw(queue, line, dots, max(104, 104 * queue.most), top)

    def words_at(self, point: QPointF) -> str:
        if not self.queue:
            return ""
        load = max(0.0, point.x() / 100)
        return f"Load: {share(load)}\nWait: {wait_words(self.queue.wait_at(load))}"


class OutputChart(CurveChart):
    def __init__(self) -> None:
        super().__init__("output by work at hand", "work at hand, in days", "output, % of its hours", 0)

    def show_queue(self, queue: GroupQueue) -> None:
        curve = queue.curve
        line, dots = (
            [(output + waiting, 100 * output) for output, waiting in points]
            for points in (zip(curve.output, curve.waiting, strict=True), curve.points)
        )
        right = max(1.0, 1.25 * line[-1][0])
        self._draw(queue, [*line, (right, line[-1][1])], dots, right, max(104, 104 * queue.most))

    def words_at(self, point: QPointF) -> str:
        if not self.queue:
            return ""
        curve, work = self.queue.curve, max(0.0, point.x())
        output = float(np.interp(work, np.add(curve.output, curve.waiting), curve.output))
        return f"With {days(work)} of work at hand,\nit does {share(output)} of a day's hours"
