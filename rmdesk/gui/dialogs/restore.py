"""Lists a project's backups, to go back to one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path

from PySide6.QtWidgets import QWidget

from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.spelling import full_date
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table
from rmdesk.gui.widgets.text import Label
from rmdesk.storage.backups import folder_of
from rmdesk.storage.restoring import Listed

_FIELDS: list[Field[Listed]] = [
    Field("Backup", attrgetter("backup.number"), number=True, help="Its number, as in its file's name"),
    Field(
        "Made",
        attrgetter("backup.time"),
        lambda time: f"{full_date(time)} {time:%H:%M}",
        help="The date and time on the clock",
    ),
    Field("Occasion", attrgetter("backup.occasion.words"), help="Only routine backups are ever removed"),
    Field("Project's day", attrgetter("today"), full_date, help="The day that the plan was on"),
    Field("Order lines", attrgetter("lines"), "{:,}".format, number=True, help="Answered or not"),
    Field("Last change", attrgetter("last_change"), stretch=True, help="The last entry in its log"),
]


class RestoreDialog(Dialog):
    """`then` gets the number of the chosen backup."""

    def __init__(
        self, parent: QWidget, project: Path, listed: Sequence[Listed], then: Callable[[int], None]
    ) -> None:
        super().__init__(parent, f"Restore {project.name}", "Restore")
        self.confirm.setToolTip("Put this backup in the project's place")
        self._number = 0
        self.table = Table("Backups", _FIELDS, key=attrgetter("backup.number"))
        self.table.set_rows(listed)
        self.table.picked.connect(self._pick)
        promise = "The project as it is now becomes one more backup, so you can come back to it."
        where = Label(f"They are in {folder_of(project)}", "muted")
        self.arrange(Label(promise, wrap=True), self.table, where, grow=self.table)
        self.resize(1000, 460)
        first = next((each for each in listed if each.today), listed[0])
        self.table.highlight(first.backup.number)
        self._pick(first)
        self.accepted.connect(lambda: then(self._number))

    def _pick(self, row: Listed) -> None:
        self._number = row.backup.number
        self.confirm.setEnabled(row.today is not None)
