"""What the Plan page asks of each of its views."""

from __future__ import annotations

from typing import ClassVar

from PySide6.QtWidgets import QLineEdit, QWidget

from rmdesk.app.figures import Figures
from rmdesk.domain.commitments import Commitment
from rmdesk.gui.session import Session


class View(QWidget):
    """Only the view on show is drawn. Ctrl+F leads to its `search`."""

    title: ClassVar[str]
    icon: ClassVar[str]
    question: ClassVar[str]
    search: QLineEdit

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    def draw(self, figures: Figures) -> None:
        raise NotImplementedError

    def draw_selection(self, figures: Figures) -> None:
        """It is also called after each `draw`."""


def searched_text(commitment: Commitment) -> str:
    line = commitment.line
    return f"{line.key} {line.customer} {line.product} {line.order_class}"


def without_lots(figures: Figures) -> tuple[str, str]:
    advice = "Press Play to answer the waiting orders." if figures.waiting else "Quote or import an order."
    return "Nothing to release", f"The lots of accepted orders come here. {advice}"
