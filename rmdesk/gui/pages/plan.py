"""What goes on the floor today, and next?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from operator import attrgetter

from PySide6.QtCore import Qt

from rmdesk.app.figures import Figures, Release
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.exports import RELEASES
from rmdesk.gui.lots import LOT_QUANTITY, READY, RELEASE, STATUS
from rmdesk.gui.pages.load import LoadPanel
from rmdesk.gui.pages.page import Page, split
from rmdesk.gui.pages.purchases import PurchasesPanel
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import counted, full_date, natural
from rmdesk.gui.verdicts import Verdict
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.layouts import GAP, down
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table

FILTERS: dict[str, Callable[[Release, date], bool]] = {
    "Today and next": lambda each, today: not each.released or each.lot.release == today,
    "Today": lambda each, today: each.lot.release == today,
    "Planned": lambda each, today: not each.released,
    "On the floor": lambda each, today: each.released,
}


def _late_mark(release: Release) -> tuple[str, str] | None:
    return Verdict.LATE.mark if (release.lot.ready or date.max) > release.commitment.promised else None


_FIELDS: list[Field[Release]] = [
    RELEASE,
    replace(STATUS, title="Status", widest="Released"),
    Field("Order", lambda each: str(each.commitment.line.key), order=natural),
    Field("Lot", lambda each: (each.number, len(each.commitment.lots)), lambda lot: f"{lot[0]}/{lot[1]}"),
    Field("Product", attrgetter("commitment.line.product"), order=str.casefold, stretch=True),
    LOT_QUANTITY,
    replace(READY, mark=_late_mark, help="When it is ready. A clock marks a lot that misses its promise"),
    Field("Promised", attrgetter("commitment.promised"), full_date, number=True),
]


class PlanPage(Page):
    title, icon, question = "Plan", "calendar-month-outline", "What goes on the floor today, and next?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table("Releases", _FIELDS, key=attrgetter("commitment.line.key"))
        self.table.picked.connect(self._pick)
        self.filter = Choice("Which lots to show", FILTERS)
        self.filter.currentIndexChanged.connect(self.refresh)
        self.releases = Panel(
            "Releases", self.table, self.filter, CommandButton(RELEASES, session, "Export…")
        )
        self.load, self.purchases = LoadPanel(), PurchasesPanel()
        side = split(Qt.Orientation.Vertical, (self.load, 68), (self.purchases, 32))
        self.setLayout(down(split(Qt.Orientation.Horizontal, (self.releases, 60), (side, 40)), margin=GAP))
        self.setFocusProxy(self.table)

    def draw(self, figures: Figures) -> None:
        today, wanted = figures.snapshot.today, FILTERS[self.filter.currentText()]
        self.table.set_rows(figures.releases, lambda each: wanted(each, today))
        if self.table.listed.rows:
            now, planned = (
                sum(FILTERS[name](each, today) for each in figures.releases) for name in ("Today", "Planned")
            )
            self.releases.show_content(f"{counted(now, 'lot')} today · {planned:,} planned")
        elif figures.releases:
            self.releases.show_empty("No such lots", "Choose another view above to see the other lots.")
        else:
            advice = "Press Play to answer the waiting orders." if figures.waiting else "Import orders."
            self.releases.show_empty("Nothing to release", f"The lots of accepted orders come here. {advice}")
        self.load.draw(figures)
        self.purchases.draw(figures)

    def draw_selection(self, figures: Figures) -> None:
        self.table.highlight(self.session.selected)

    def _pick(self, release: Release) -> None:
        self.session.select(release.commitment.line.key)
