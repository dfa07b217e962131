"""Prices of resources by day, as colours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt

from rmdesk.gui.spelling import compact, money, weekday_date
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.chart import Chart

NAME_WIDTH = 130


class Heatmap(Chart):
    """A row for each name and a column for each date. A price of zero is left blank."""

    def __init__(self, name: str, unit: str) -> None:
        super().__init__(name)
        self.names: Sequence[str] = ()
        self.values: NDArray[np.float64] = np.zeros((0, 0))
        self._unit = unit
        self._image = pg.ImageItem(axisOrder="row-major")
        self._rules = pg.PlotCurveItem(connect="pairs")
        self.plot.addItem(self._image)
        self.plot.addItem(self._rules)
        self.plot.invertY(True)
        self.plot.getAxis("left").setWidth(NAME_WIDTH + 10)
        self.scale = pg.ColorBarItem(interactive=False, width=12, colorMapMenu=False, pen=None)
        self.scale.setImageItem(self._image, insert_in=self.plot)
        self.scale.axis.setWidth(48)

    def show_values(self, names: Sequence[str], dates: Sequence[date], values: NDArray[np.float64]) -> None:
        self.names, self.values = names, values
        look, top = colours(), _round_up(float(values.max(initial=0)))
        stops = [0, *np.linspace(0.004, 1, len(look.heat))]
        self._image.setImage(values, autoLevels=False)
        self._image.setRect(QRectF(-0.5, -0.5, len(dates), len(names)))
        self.scale.setColorMap(pg.ColorMap(stops, [look.window, *look.heat]))
        self.scale.setLevels((0, top))
        self.scale.axis.setTicks([[(value, compact(value)) for value in (0, top / 2, top)]])
        self.style_axis(self.scale.axis)
        self._rules.setData(
            x=np.tile([-0.5, len(dates) - 0.5], len(names) + 1),
            y=np.repeat(np.arange(len(names) + 1) - 0.5, 2),
            connect="pairs",
            pen=pg.mkPen(look.panel, width=2),
        )
        self.plot.setYRange(-0.5, len(names) - 0.5, padding=0)
        self.set_dates(dates)
        self.setMinimumHeight(len(names) * (self.fontMetrics().height() + 2) + 40)
        elide = self.fontMetrics().elidedText
        ticks = [(at, elide(name, Qt.TextElideMode.ElideRight, NAME_WIDTH)) for at, name in enumerate(names)]
        self.plot.getAxis("left").setTicks([ticks])

    def describe(self, column: int, height: float) -> str:
        row = min(max(round(height), 0), len(self.names) - 1)
        price = f"{money(float(self.values[row, column]))} {self._unit}"
        return f"{self.names[row]}\n{weekday_date(self.dates[column])}\n{price}"


def _round_up(value: float) -> float:
    """A round top for the colour bar, so that it keeps still while prices move a little."""
    if value <= 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if step * power >= value)
