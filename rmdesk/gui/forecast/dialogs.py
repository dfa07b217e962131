"""The planner's word on demand: a scale, or a campaign."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from rmdesk.app.actions import ChangePlant
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.demand_rows import Campaign
from rmdesk.domain.errors import UserError
from rmdesk.domain.limits import MOST_FACTOR
from rmdesk.domain.plant import Plant
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.session import Session
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.entries import DateEntry, NameEntry, NumberEntry, form_of
from rmdesk.gui.widgets.text import Label
from rmdesk.gui.worker import Job, Worker

_MOST_PERCENT = 100 * MOST_FACTOR

Alteration = tuple[str, Callable[[Plant], Plant]]
"""Its words for the log, and what it makes of a plant."""


def alter_demand(session: Session, what: str, altered: Callable[[Plant], Plant]) -> None:
    def work(worker: Worker) -> None:
        project = worker.project
        project.apply(project.propose(ChangePlant(altered(project.plant), what)))

    session.submit(Job("Changing the forecast", work, lambda _: session.noted.emit(what)))


class _DemandDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, title: str, confirm: str) -> None:
        super().__init__(parent, title, confirm)
        self._session, self.problem = session, Label(wrap=True)
        self.problem.tint(colours().bad)
        self.confirm.setToolTip("Price hours and parts anew. Promises stay as they are.")
        self.percent = NumberEntry("Percent", "100 is as usual, 150 half as many orders again, and 0 none.")
        self.setMinimumWidth(440)

    def alteration(self) -> Alteration:
        raise NotImplementedError

    def factor(self) -> float:
        if (percent := self.percent.value()) > _MOST_PERCENT:
            raise UserError(f"Percent: it cannot be above {_MOST_PERCENT:,}.")
        return percent / 100

    def accept(self) -> None:
        try:
            alter_demand(self._session, *self.alteration())
        except UserError as error:
            self.problem.setText(str(error))
        else:
            super().accept()


class ScaleDialog(_DemandDialog):
    def __init__(self, parent: QWidget, session: Session, found: Snapshot) -> None:
        super().__init__(parent, session, "Scale demand", "Scale")
        self.percent.put(100 * found.plant.settings.demand_scale)
        self.percent.selectAll()
        about = "Prices assume this share of the forecast's orders, until you set it back to 100."
        self.arrange(Label(about, wrap=True), form_of(self.percent), self.problem)

    def alteration(self) -> Alteration:
        factor = self.factor()
        return (
            f"Scaled demand to {factor:.0%}.",
            lambda plant: replace(plant, settings=replace(plant.settings, demand_scale=factor)),
        )


class CampaignDialog(_DemandDialog):
    def __init__(self, parent: QWidget, session: Session, found: Snapshot) -> None:
        super().__init__(parent, session, "Add a campaign", "Add")
        plant = found.plant
        self.name = QLineEdit(placeholderText="Optional")
        self.name.setAccessibleName("Name")
        self.name.setToolTip("What you call it.")
        self.product = NameEntry("Product", "Leave it empty for every product.", plant.steps, only_known=True)
        self.product.setPlaceholderText("Every product")
        self.first = DateEntry("From", "The first day on which its orders come.", plant.calendar, found.today)
        self.last = DateEntry("To", "The last day on which they come.", plant.calendar, found.today)
        self.percent.put(150)
        about = "A time with more or fewer orders than usual. Change or remove it on the Plant page."
        form = form_of(self.name, self.product, self.first, self.last, self.percent)
        self.arrange(Label(about, wrap=True), form, self.problem)

    def alteration(self) -> Alteration:
        row = Campaign(
            campaign=self.name.text().strip(),
            product=self.product.value() if self.product.text().strip() else "",
            first=self.first.value(),
            last=self.last.value(),
            factor=self.factor(),
        )
        if row.last < row.first:
            raise UserError("To: it is before the first day.")
        return (
            f"Added a campaign of {row.factor:.0%} from {row.first} to {row.last}.",
            lambda plant: replace(plant, campaigns=(*plant.campaigns, row)),
        )
