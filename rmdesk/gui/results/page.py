"""What has this earned, beside first come first served and beside hindsight?"""

from __future__ import annotations

from rmdesk.app.figures import Figures
from rmdesk.gui.pages.page import Page


class ResultsPage(Page):
    title, icon, question = (
        "Results",
        "chart-bar",
        "What has this earned, beside first come first served and beside hindsight?",
    )

    def draw(self, figures: Figures) -> None:
        pass
