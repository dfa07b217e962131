"""The floor's report: by itself for this morning, or as a part of closing the day."""

from __future__ import annotations

from datetime import date

from PySide6.QtWidgets import QWidget

from rmdesk.app.actions import Action, Proposal, ReportProgress
from rmdesk.domain.errors import UserError
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.overrides.confirming import ConfirmDialog
from rmdesk.gui.overrides.progress_sheet import Positions, ProgressSheet
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import weekday_date
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.entries import Unfilled
from rmdesk.gui.widgets.text import Label

SEEN = "I have &seen which promises break"
_WIDTH, _HEIGHT = 860, 300


class ReportDialog(ConfirmDialog):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session, window, "Report progress", "Report it")
        snapshot = self.figures.snapshot
        self.sheet = ProgressSheet(session, snapshot, snapshot.today, {})
        self.sheet.setFixedSize(_WIDTH, _HEIGHT)
        self.sheet.edited.connect(self.ask)
        self.finished.connect(self.sheet.leave)
        self.consequences.money.hide()
        head = Label(f"Where did the lots stand on the morning of {weekday_date(snapshot.today)}?", "figure")
        self.begin(self._report, head, self.sheet)
        self.sheet.setFocus()

    def consent_words(self, proposal: Proposal) -> str:
        return SEEN

    def _report(self) -> Action:
        if self.sheet.mistake:
            raise UserError(self.sheet.mistake)
        if not self.sheet.positions:
            raise Unfilled(
                "Pick a lot and its step, or read a file. At the end of a day, use Close the day (F9)."
            )
        return ReportProgress(dict(self.sheet.positions), self.figures.snapshot.today)


class EveningDialog(Dialog):
    """It only collects the `sheet`'s positions. Closing the day shows what follows from them."""

    def __init__(self, session: Session, parent: QWidget, tomorrow: date, positions: Positions) -> None:
        super().__init__(parent, "Report progress", "Go on")
        assert session.figures
        snapshot = session.figures.snapshot
        self.sheet, self.mistake = ProgressSheet(session, snapshot, tomorrow, positions), Label(wrap=True)
        self.mistake.tint(colours().bad)
        self.sheet.edited.connect(self._check)
        self.finished.connect(self.sheet.leave)
        self.confirm.setToolTip("Back to closing the day, which shows what follows from this.")
        head = Label(f"Where do the lots stand at the end of {weekday_date(snapshot.today)}?", "figure")
        self.arrange(head, self.sheet, self.mistake, grow=self.sheet)
        self.resize(_WIDTH + 36, 560)
        self.open()
        self.sheet.setFocus()

    def _check(self) -> None:
        self.mistake.setText(self.sheet.mistake)
        self.confirm.setEnabled(not self.sheet.mistake)
