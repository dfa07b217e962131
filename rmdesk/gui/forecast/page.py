"""What demand do the prices assume, beside what really came?"""

from __future__ import annotations

from rmdesk.app.figures import Figures
from rmdesk.gui.pages.page import Page


class ForecastPage(Page):
    title, icon, question = (
        "Forecast",
        "chart-timeline-variant",
        "What demand do the prices assume, beside what really came?",
    )

    def draw(self, figures: Figures) -> None:
        pass
