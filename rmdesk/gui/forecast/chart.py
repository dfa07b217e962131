"""Bars for what came in each week, and a line for what was assumed."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from rmdesk.app.figures.demand_review import Amount, Week
from rmdesk.domain.words import counted
from rmdesk.gui.spelling import amount, full_date, money
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.chart import Chart


class DemandChart(Chart):
    def __init__(self) -> None:
        super().__init__("Assumed and actual demand by week")
        self.weeks: Sequence[Week] = ()
        self._came = pg.BarGraphItem(x=[], height=[], width=0.75)
        self._assumed = pg.PlotCurveItem(connect="finite")
        self._today = pg.InfiniteLine(angle=90, label="today", labelOpts={"position": 0.96})
        for item in (self._came, self._assumed, self._today):
            self.plot.addItem(item)
        self.plot.getAxis("bottom").setHeight(self.fontMetrics().height() + 10)

    def show_weeks(self, weeks: Sequence[Week], measure: str, today: date) -> None:
        """`measure` is a field of `Amount`."""
        self.weeks, look, at = weeks, colours(), np.arange(len(weeks))
        assumed, came = (
            np.array([getattr(each, measure) if each else np.nan for each in column])
            for column in ([week.assumed for week in weeks], [week.came for week in weeks])
        )
        self._came.setOpts(x=at, height=np.nan_to_num(came), brush=look.series[0], pen=pg.mkPen(None))
        edges = np.repeat(at, 2) + np.tile([-0.5, 0.5], len(at))
        self._assumed.setData(
            edges, np.repeat(assumed, 2), pen=pg.mkPen(look.text, width=2), connect="finite"
        )
        self._today.setPos((today - weeks[0].monday) / timedelta(7) - 0.5)
        self._today.setPen(pg.mkPen(look.muted, style=Qt.PenStyle.DashLine))
        self._today.label.setColor(look.muted)
        heights = 1.1 * np.nan_to_num([assumed, came])
        low, high = heights.min(initial=0), heights.max(initial=0)
        self.plot.setYRange(low, high if high > low else 1, padding=0)
        self.plot.setLabel("left", f"{measure} a week", color=look.muted)
        self.set_dates([week.monday for week in weeks])

    def describe(self, column: int, height: float) -> str:
        week = self.weeks[column]
        figures = (("Assumed", week.assumed), ("Came", week.came))
        lines = (_words(name, figure) for name, figure in figures if figure)
        return "\n".join([f"Week of {full_date(week.monday)}", *lines])


def _words(name: str, figure: Amount) -> str:
    orders = round(figure.orders, 1)
    return f"{name}: {counted(amount(orders), 'order')}, with a margin of {money(figure.margin)}"
