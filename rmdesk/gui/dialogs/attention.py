"""Lists what needs the planner's attention, over whichever page is on show."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.plan.attention import AttentionView
from rmdesk.gui.session import Session


class AttentionDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent, "What needs attention", "Close")
        self.view = AttentionView(session)
        self.table, self.details = self.view.table, self.view.details
        self.view.led_away.connect(self.accept)
        self.arrange(self.view, grow=self.view, can_cancel=False)
        self.resize(1140, 560)
        self.view.setFocus()
