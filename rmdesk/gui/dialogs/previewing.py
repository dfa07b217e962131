"""A dialog that shows what would follow from its fields, before it saves just that."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from rmdesk.gui.chores import MEASURING
from rmdesk.gui.dialogs.saving import SavingDialog
from rmdesk.gui.previews import Previews
from rmdesk.gui.session import Session


class PreviewingDialog(SavingDialog):
    """It asks again whenever the project changes under it. `figures` are those that it last asked about."""

    def __init__(self, session: Session, parent: QWidget, title: str, confirm: str, working: str) -> None:
        super().__init__(session, parent, title, confirm)
        assert session.figures
        self.figures, self.previews = session.figures, Previews(session, working)
        self.finished.connect(self._leave)
        session.changed.connect(self._follow)
        session.fit_progressed.connect(self.follow_fit)

    def ask(self) -> None:
        """Drops the `previews`, and starts one for what the fields hold now."""
        raise NotImplementedError

    def explain_wait(self, why: str, progress: str) -> None:
        """Says what must be done first, unless the answer is there already."""

    def follow_fit(self) -> None:
        if self.session.fitting:
            done, total = self.session.fitting
            self.explain_wait(f"{MEASURING} first", f"{done} of {total} runs are done")

    def after_failure(self) -> None:
        self.figures = self.session.figures or self.figures
        self.ask()

    def _follow(self) -> None:
        figures = self.session.figures
        if figures and figures is not self.figures and not self.is_saving:
            self.figures = figures
            self.ask()

    def _leave(self) -> None:
        self.previews.drop()
        self.session.changed.disconnect(self._follow)
