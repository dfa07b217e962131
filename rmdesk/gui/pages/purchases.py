"""What to buy, and by when."""

from __future__ import annotations

from operator import attrgetter

from rmdesk.app.figures import Figures
from rmdesk.domain.commitments import Purchase
from rmdesk.gui.spelling import amount, full_date
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table

_FIELDS: list[Field[Purchase]] = [
    Field("Material", attrgetter("material"), stretch=True),
    Field("Units", attrgetter("quantity"), amount, number=True),
    Field("Order by", attrgetter("order_date"), full_date, number=True),
    Field("Needed", attrgetter("needed_date"), full_date, number=True),
]


class PurchasesPanel(Panel):
    def __init__(self) -> None:
        table = Table("What to buy", _FIELDS)
        super().__init__("What to buy", table)
        self.table = table

    def draw(self, figures: Figures) -> None:
        snapshot = figures.snapshot
        ahead = [each for each in snapshot.purchases if each.order_date >= snapshot.today]
        coming = sum(each.order_date < snapshot.today <= each.needed_date for each in snapshot.purchases)
        self.table.set_rows(sorted(ahead, key=attrgetter("order_date")))
        on_order = f"{coming:,} more on order" if coming else ""
        if ahead:
            self.show_content(on_order)
        else:
            self.show_empty("Nothing to buy", "Stock, receipts and earlier purchases cover the plan.")
        self.setVisible(any(material.lead_days is not None for material in snapshot.plant.materials))
