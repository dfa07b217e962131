"""Booked hours against capacity: all groups in a list, and one of them by day."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from operator import attrgetter

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from rmdesk.app.figures import NEAR_DAYS, Figures, GroupLoad
from rmdesk.gui.spelling import amount, share, weekday_date
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.chart import Chart
from rmdesk.gui.widgets.layouts import down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label

_FIELDS: list[Field[GroupLoad]] = [
    Field("Machine group", attrgetter("group"), stretch=True),
    Field(
        f"Booked, next {NEAR_DAYS} working days",
        attrgetter("share"),
        share,
        number=True,
        stretch=True,
        bar=attrgetter("share"),
    ),
]


class LoadChart(Chart):
    def __init__(self) -> None:
        super().__init__("Hours booked against capacity")
        self.load: GroupLoad
        self._bars = pg.BarGraphItem(x=[0], height=[0], width=0.75, pen=pg.mkPen(None))
        self._capacity = pg.PlotCurveItem()
        self.plot.addItem(self._bars)
        self.plot.addItem(self._capacity)
        self.plot.getAxis("left").setWidth(40)
        self.setMinimumHeight(110)

    def show_load(self, dates: Sequence[date], load: GroupLoad) -> None:
        look, self.load = colours(), load
        self.set_dates(dates)
        over = load.booked > load.capacity + 1e-6
        brushes = [look.bad if too_much else look.series[0] for too_much in over]
        self._bars.setOpts(x=np.arange(len(dates)), height=load.booked, width=self.bar_width, brushes=brushes)
        edges = np.repeat(np.arange(len(dates) + 1) - 0.5, 2)[1:-1]
        pen = pg.mkPen(look.text, width=1, style=Qt.PenStyle.DashLine)
        self._capacity.setData(x=edges, y=np.repeat(load.capacity, 2), pen=pen)
        top = max(load.booked.max(), load.capacity.max(), 1)
        self.plot.setYRange(0, top * 1.12, padding=0)

    def describe(self, column: int, height: float) -> str:
        booked, capacity = amount(self.load.booked[column]), amount(self.load.capacity[column])
        return f"{self.load.group}\n{weekday_date(self.dates[column])}\n{booked} of {capacity} hours booked"


class LoadPanel(Panel):
    """The chart follows the fullest group until the planner picks one."""

    def __init__(self) -> None:
        table, caption, chart = (
            Table("Load", _FIELDS, key=attrgetter("group")),
            Label(kind="muted"),
            LoadChart(),
        )
        layout = down(table, caption, chart)
        layout.setStretch(0, 1)
        layout.setStretch(2, 1)
        super().__init__("Load", holding(layout))
        self.table, self.caption, self.chart = table, caption, chart
        self._picked = ""
        self._dates: Sequence[date] = ()
        table.picked.connect(self._pick)

    def draw(self, figures: Figures) -> None:
        if not figures.loads:
            self.show_empty("No machine groups", "The plant's routings only wait.")
            return
        self._dates = figures.dates
        self.table.set_rows(figures.loads)
        self.table.setMaximumHeight(self.table.height_for(len(figures.loads)))
        self._show(next((load for load in figures.loads if load.group == self._picked), figures.loads[0]))
        self.show_content()

    def _pick(self, load: GroupLoad) -> None:
        self._picked = load.group
        self._show(load)

    def _show(self, load: GroupLoad) -> None:
        self.table.highlight(load.group)
        self.caption.setText(f"{load.group}: hours booked by day. The dashed line is capacity.")
        self.chart.show_load(self._dates, load)
