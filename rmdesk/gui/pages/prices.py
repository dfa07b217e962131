"""Where and when is the plant tight?"""

from __future__ import annotations

from operator import attrgetter

from rmdesk.app.figures import Figures
from rmdesk.app.price_outlook import PriceRow, price_outlook
from rmdesk.domain.commitments import ResourceKind
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.play import PLAY
from rmdesk.gui.pages.page import Page
from rmdesk.gui.policies import why_unpriced
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import full_date, money
from rmdesk.gui.widgets.heatmap import Heatmap
from rmdesk.gui.widgets.layouts import GAP, down
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table

_UNITS = {ResourceKind.GROUP: "per machine hour", ResourceKind.MATERIAL: "per unit"}
_FIELDS: list[Field[PriceRow]] = [
    Field("Machine group or material", attrgetter("resource")),
    Field("Working days with a price", attrgetter("tight_days"), number=True),
    Field("From", attrgetter("first_tight"), full_date, number=True),
    Field("Dearest on", attrgetter("dearest_on"), full_date, number=True),
    Field("Highest price", attrgetter("highest"), money, number=True),
    Field("Unit", lambda row: _UNITS[row.kind]),
]


class PricesPage(Page):
    title, icon, question = "Prices", "view-grid-outline", "Where and when is the plant tight?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.groups = Heatmap("Prices of machine hours", _UNITS[ResourceKind.GROUP])
        self.materials = Heatmap("Prices of materials", _UNITS[ResourceKind.MATERIAL])
        self.table = Table("Where it is tight", _FIELDS)
        self.hours = Panel("Machine hours", self.groups, remedy=CommandButton(PLAY, session, kind="primary"))
        self.parts = Panel("Materials", self.materials)
        self.tight = Panel("Where it is tight", self.table)
        self._layout = down(self.hours, self.parts, self.tight, gap=GAP, margin=GAP)
        self.setLayout(self._layout)

    def draw(self, figures: Figures) -> None:
        unpriced = why_unpriced(figures.snapshot)
        dates, rows = price_outlook(figures.snapshot) if not unpriced else ((), ())
        tight = sorted((row for row in rows if row.tight_days), key=lambda row: (row.kind, -row.highest))
        self.table.set_rows(tight)
        self.tight.setVisible(bool(tight))
        self._share_room(self.tight, min(len(tight), 5))
        for panel, heatmap, kind, what in (
            (self.hours, self.groups, ResourceKind.GROUP, "one machine hour"),
            (self.parts, self.materials, ResourceKind.MATERIAL, "one unit"),
        ):
            prices = {row.resource: row.prices for row in rows if row.kind == kind}
            panel.setVisible(bool(prices) or (panel is self.hours and not rows))
            if prices:
                heatmap.show_prices(dates, prices)
                panel.show_content(
                    f"What later orders would pay for {what}, by day. A blank day costs nothing."
                )
                self._share_room(panel, min(len(prices), 14))
        if unpriced:
            advice = "For prices, make a project with dynamic prices from a plant that has a forecast table."
            self.hours.show_empty("Checking capacity only", f"{unpriced}\n{advice}")
        elif not rows:
            advice = "Press Play or Step." if figures.waiting else "Import orders, and press Play."
            advice = f"Prices come with the first answer. {advice}"
            self.hours.show_empty("No prices yet", advice, remedy=bool(figures.waiting))

    def _share_room(self, panel: Panel, rows: int) -> None:
        self._layout.setStretchFactor(panel, 3 + rows)
