"""The prices on which something was decided."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from rmdesk.domain.calendar import Calendar
from rmdesk.domain.prices import Prices
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.spelling import full_date
from rmdesk.gui.widgets.heatmap import Heatmap
from rmdesk.gui.widgets.layouts import down
from rmdesk.gui.widgets.panel import Panel

_FEWEST_DAYS = 10


class PastPrices(Panel):
    def __init__(self, title: str) -> None:
        self.groups = Heatmap("Prices of machine hours at the time", "per machine hour")
        self.materials = Heatmap("Prices of materials at the time", "per unit")
        self._both = down(self.groups, self.materials)
        content = QWidget()
        content.setLayout(self._both)
        super().__init__(title, content)

    def show_prices(self, prices: Prices | None, calendar: Calendar) -> None:
        if prices is None or not prices.table.any():
            self.show_empty("Nothing had a price", "No hours or parts were kept for later orders then.")
            return
        days = max(_FEWEST_DAYS, int(prices.table.any(axis=0).nonzero()[0][-1]) + 2)
        first, table, count = calendar.day(prices.first), prices.window(0, days), len(prices.groups)
        dates = [calendar.date(first + day) for day in range(days)]
        for heatmap, names, rows in (
            (self.groups, prices.groups, table[:count]),
            (self.materials, prices.materials, table[count:]),
        ):
            heatmap.setVisible(bool(rows.any()))
            if rows.any():
                heatmap.show_prices(dates, dict(zip(names, rows, strict=True)))
                self._both.setStretchFactor(heatmap, 2 + min(len(names), 12))
        self.show_content(
            f"What later orders would pay for an hour or a part, as of {full_date(prices.first)}"
        )


class PastPricesDialog(Dialog):
    def __init__(self, window: QWidget, title: str, prices: Prices | None, calendar: Calendar) -> None:
        super().__init__(window, title, "Close")
        self.prices = PastPrices("Prices")
        self.arrange(self.prices, grow=self.prices, can_cancel=False)
        self.prices.show_prices(prices, calendar)
        self.resize(900, 480)
