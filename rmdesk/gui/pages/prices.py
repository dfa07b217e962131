"""Where and when is the plant tight?"""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QScrollArea

from rmdesk.app.figures import Figures
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.play import PLAY
from rmdesk.gui.pages.page import Page
from rmdesk.gui.policies import why_unpriced
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.heatmap import Heatmap
from rmdesk.gui.widgets.layouts import GAP, down
from rmdesk.gui.widgets.panel import Panel

_FEWEST_DAYS = 20
_MOST_ROWS_OF_ROOM = 14


class PricesPage(Page):
    title, icon, question = "Prices", "view-grid-outline", "Where and when is the plant tight?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.groups = Heatmap("Prices of machine hours", "per machine hour")
        self.materials = Heatmap("Prices of materials", "per unit")
        play = CommandButton(PLAY, session, kind="primary")
        self.hours = Panel("Machine hours", _scrolling(self.groups), remedy=play)
        self.parts = Panel("Materials", _scrolling(self.materials))
        self._layout = down(self.hours, self.parts, gap=GAP, margin=GAP)
        self.setLayout(self._layout)

    def draw(self, figures: Figures) -> None:
        snapshot = figures.snapshot
        prices, calendar, unpriced = snapshot.prices, snapshot.plant.calendar, why_unpriced(snapshot)
        self.parts.setVisible(bool(prices and prices.materials and not unpriced))
        if unpriced:
            advice = "For prices, make a project with dynamic prices from a plant that has a forecast table."
            self.hours.show_empty("Checking capacity only", f"{unpriced}\n{advice}")
            return
        if prices is None:
            advice = "Press Play or Step." if figures.waiting else "Import orders, and press Play."
            advice = f"Prices come with the first answer. {advice}"
            self.hours.show_empty("No prices yet", advice, remedy=bool(figures.waiting))
            return
        today = calendar.day(snapshot.today)
        skip = today - calendar.day(prices.first)
        priced = np.flatnonzero(prices.table.any(axis=0))
        count = max(_FEWEST_DAYS, min(prices.table.shape[1] - skip, snapshot.plant.settings.horizon))
        count = max(count, int(priced[-1]) + 1 - skip if priced.size else 0)
        dates, table = [calendar.date(today + day) for day in range(count)], prices.window(skip, count)
        for panel, heatmap, names, values, what in (
            (self.hours, self.groups, prices.groups, table[: len(prices.groups)], "one machine hour"),
            (self.parts, self.materials, prices.materials, table[len(prices.groups) :], "one unit"),
        ):
            if names:
                heatmap.show_values(names, dates, values)
                blank = "Grey means there is enough." if values.any() else "There is enough on every day."
                panel.show_content(f"What later orders would pay for {what}, by working day. {blank}")
                self._layout.setStretchFactor(panel, 3 + min(len(names), _MOST_ROWS_OF_ROOM))


def _scrolling(heatmap: Heatmap) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(heatmap)
    return area
