"""What would more hours or parts bring?"""

from __future__ import annotations

from rmdesk.app.figures import Figures
from rmdesk.gui.pages.page import Page


class WhatIfPage(Page):
    title, icon, question = "What if", "flask-outline", "What would more hours or parts bring?"

    def draw(self, figures: Figures) -> None:
        pass
