"""Lists what needs the planner's attention, each with its cause."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from rmdesk.app.figures import Figures
from rmdesk.domain.orders import LineKey, SkippedRow
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import counted, full_date
from rmdesk.gui.theme import colours
from rmdesk.gui.verdicts import Verdict
from rmdesk.gui.widgets.layouts import across, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table


class Concern(NamedTuple):
    kind: str
    mark: tuple[str, str]
    where: str
    cause: str
    about: LineKey | SkippedRow


def concerns(figures: Figures) -> Iterator[Concern]:
    late = Verdict.LATE
    for each in figures.late:
        outlook = f"expected on {full_date(each.expected)}" if each.expected else "and cannot be made"
        cause = f"Promised for {full_date(each.promised)}, {outlook}."
        yield Concern(late.words, late.mark, f"Order {each.line.key}", cause, each.line.key)
    mark = "table-row-remove", colours().caution
    for row in figures.snapshot.skipped:
        yield Concern("Set aside", mark, f"{row.file}, line {row.row}", row.cause, row)


def in_short(figures: Figures) -> str:
    late, skipped = len(figures.late), len(figures.snapshot.skipped)
    parts = [late and f"{late:,} late", skipped and f"{counted(skipped, 'row')} set aside"]
    return ", ".join(part for part in parts if part)


class AttentionDialog(Dialog):
    """Picking a late order selects it in the window. Picking a row shows it as it was in its file."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent, "What needs attention", "Close")
        self._session = session
        fields: list[Field[Concern]] = [
            Field("What", lambda each: each.kind, mark=lambda each: each.mark),
            Field("Where", lambda each: each.where),
            Field("Cause", lambda each: each.cause, stretch=True),
        ]
        self.table = Table("What needs attention", fields, key=lambda each: each.about)
        self.table.picked.connect(self._pick)
        self.details = QPlainTextEdit(readOnly=True, placeholderText="Pick a row to see all of it.")
        self.details.setAccessibleName("Details")
        self.details.setFixedWidth(300)
        panel = Panel("", holding(across(self.table, self.details, grow=self.table)))
        self.arrange(panel, grow=panel, can_cancel=False)
        self.resize(1100, 560)
        found = list(concerns(session.figures)) if session.figures else []
        self.table.set_rows(found)
        if not found:
            panel.show_empty("Nothing needs attention", "No order is late, and no row was set aside.")

    def _pick(self, concern: Concern) -> None:
        lines = [f"{concern.where}: {concern.cause}"]
        if isinstance(concern.about, SkippedRow):
            lines += ["", *(f"{header}: {text}" for header, text in concern.about.cells if text)]
        else:
            self._session.select(concern.about)
        self.details.setPlainText("\n".join(lines))
