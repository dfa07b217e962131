"""What demand do the prices assume, beside what really came?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial
from operator import attrgetter
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from rmdesk.app.figures.demand_review import (
    RECENT_DAYS,
    Amount,
    DemandReview,
    ProductDemand,
    Week,
    review_demand,
)
from rmdesk.app.figures.overview import Figures
from rmdesk.app.importing.history import HistoryRead
from rmdesk.app.importing.later_history import add_history
from rmdesk.app.plant_edits import learn_from_orders
from rmdesk.app.project import Project
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.errors import Question, UserError
from rmdesk.domain.words import counted, working_days
from rmdesk.exchange.reading.errors import AmbiguousDates, AmbiguousNumbers, MissingColumns
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.exchange.reading.titles import with_titles
from rmdesk.gui.dialogs.files import TABLES, choose_file
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.forecast.dialogs import CHANGING, CampaignDialog, ScaleDialog, edit_plant
from rmdesk.gui.pages.page import Page
from rmdesk.gui.policies import POLICIES, why_unpriced
from rmdesk.gui.previews import submit_for
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import amount, full_date, money
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.chart import Chart
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.layouts import GAP, across, down, holding
from rmdesk.gui.widgets.list_panel import ListPanel
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.splitter import Splitter
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label
from rmdesk.planning.demand.forecasting import Source

_HEADLINES = {
    Source.TABLE: "From the forecast table",
    Source.ORDERS: "Learnt from your orders",
    Source.NOTHING: "Checking capacity only",
}
_PAST, _NEXT = "Over the recent days that the heading names", f"Over the next {RECENT_DAYS} working days"
_ORDERS = "{:,.1f}".format
_FIELDS: list[Field[ProductDemand]] = [
    Field("Product", attrgetter("product"), order=str.casefold, stretch=True),
    Field("Orders assumed", lambda row: row.assumed and row.assumed.orders, _ORDERS, number=True, help=_PAST),
    Field("Orders came", attrgetter("came.orders"), _ORDERS, number=True, help=_PAST),
    Field("Margin assumed", lambda row: row.assumed and row.assumed.margin, money, number=True, help=_PAST),
    Field("Margin came", attrgetter("came.margin"), money, number=True, help=_PAST),
    Field("Orders to come", attrgetter("coming.orders"), _ORDERS, number=True, help=_NEXT),
    Field("Margin to come", attrgetter("coming.margin"), money, number=True, help=_NEXT),
]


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


class ForecastPage(Page):
    title, icon = "Forecast", "chart-timeline-variant"
    question = "What demand do the prices assume, beside what really came?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._review: tuple[Snapshot, DemandReview] | None = None
        self._asked: Snapshot | None = None
        session.jobs_changed.connect(self._renew)
        self.headline, self.basis, self.warning = Label(kind="figure"), Label(wrap=True), Label(wrap=True)
        self.learn = button(
            "Learn from orders", "Go by the past orders, and no longer by the forecast table.", self._learn
        )
        history = button(
            "Add past orders…", "Read an order file from before the start.", self._choose_history
        )
        scale = button("Scale demand…", "Assume more or fewer orders.", lambda: self._ask(ScaleDialog))
        campaign = button(
            "Add a campaign…", "Assume more or fewer orders for a time.", lambda: self._ask(CampaignDialog)
        )
        top = across(self.headline, self.learn, history, scale, campaign, grow=self.headline)
        summary = Panel("", holding(down(top, self.basis, self.warning)))
        self.chart, self.measure = DemandChart(), Choice("What the chart counts", ("Orders", "Margin"))
        self.measure.currentIndexChanged.connect(self.refresh)
        self.by_week = Panel("By week", self.chart, self.measure)
        self.table = Table("Demand by product", _FIELDS, key=attrgetter("product"))
        self.by_product = ListPanel("By product", self.table, attrgetter("product"))
        below = Splitter(Qt.Orientation.Vertical, (self.by_week, 55), (self.by_product, 45))
        self.setLayout(down(summary, below, gap=GAP, margin=GAP, grow=below))

    def draw(self, figures: Figures) -> None:
        self._renew()
        if self._review:
            self._show(*self._review)

    def _renew(self) -> None:
        """A long history takes a while, so the worker does it, once it has nothing else to do."""
        session = self.session
        if session.figures and self.isVisible() and not (session.jobs or session.lacks_history):
            snapshot = session.figures.snapshot
            if snapshot is not self._asked:
                self._asked = snapshot
                submit_for(
                    self,
                    session,
                    "Comparing demand",
                    lambda _: (snapshot, review_demand(snapshot)),
                    self._take,
                )

    def _take(self, review: tuple[Snapshot, DemandReview]) -> None:
        self._review = review
        self._show(*review)

    def _show(self, snapshot: Snapshot, review: DemandReview) -> None:
        has_prices = POLICIES[snapshot.policy].has_prices
        headline = _HEADLINES[review.source if has_prices else Source.NOTHING]
        self.headline.setText(headline + ", corrected" * bool(review.correction and review.correction.days))
        self.basis.setText(with_titles(review.basis) if has_prices else why_unpriced(snapshot))
        self.warning.setText(f"⚠ {review.warning}")
        self.warning.tint(colours().caution)
        self.warning.setVisible(has_prices and bool(review.warning))
        self.learn.setVisible(review.source is Source.TABLE and review.can_learn)
        if any(each and each.orders for week in review.weeks for each in week[1:]):
            self.chart.show_weeks(review.weeks, self.measure.currentText().lower(), snapshot.today)
            line = (
                "the table as typed, and from today as corrected" if review.correction else "what is assumed"
            )
            self.by_week.show_content(f"Bars: what came, refused orders too. Line: {line}.")
        else:
            advice = "Add past orders, or type a forecast on the Plant page. Quoting works without either."
            self.by_week.show_empty("No demand yet", advice)
        self.by_product.setVisible(bool(review.products))
        assumed = "Assumed (as typed)" if review.correction else "Assumed"
        past = f"{assumed} and came: over {working_days(review.recent_days)} before today. "
        past *= bool(review.recent_days)
        self.by_product.show_rows(
            review.products, f"{past}To come: the next {RECENT_DAYS} working days.", ("", "")
        )

    def _ask(self, dialog: Callable[[QWidget, Session, Snapshot], QDialog]) -> None:
        if self.session.figures:
            dialog(self, self.session, self.session.figures.snapshot).open()

    def _learn(self) -> None:
        submit_for(
            self, self.session, CHANGING, partial(edit_plant, learn_from_orders), self.session.noted.emit
        )

    def _choose_history(self) -> None:
        choose_file(self, "Orders from before the start", (TABLES,), self._add_history)

    def _add_history(self, path: Path) -> None:
        def report(read: HistoryRead) -> None:
            self.session.noted.emit(f"{path.name}: {counted(read.new, 'new past order')}.")
            if read.warnings:
                tell(self, f"Added {counted(read.new, 'past order')}.", read.warnings)

        def work(project: Project) -> HistoryRead:
            try:
                return add_history(project, path, ReadOptions())
            except (AmbiguousDates, AmbiguousNumbers, MissingColumns, Question) as error:
                advice = "To say how it is read, import it as the table History."
                raise UserError(f"{error.cause.rstrip('.')}. {advice}", error.place) from error

        submit_for(self, self.session, "Reading past orders", work, report)
