"""What goes on the floor today, and next?"""

from __future__ import annotations

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QPushButton, QStackedWidget

from rmdesk.app.figures import Figures
from rmdesk.domain.commitments import ResourceKind
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.floor import REPORT, STRESS_TEST
from rmdesk.gui.commands.orders import CLOSE_DAY
from rmdesk.gui.concerns import Spot, concern_count
from rmdesk.gui.pages.page import Page
from rmdesk.gui.plan.attention import AttentionView
from rmdesk.gui.plan.gantt_view import GanttView
from rmdesk.gui.plan.load import LoadView
from rmdesk.gui.plan.queues import QueuesView
from rmdesk.gui.plan.releases import ReleasesView
from rmdesk.gui.plan.stock import StockView
from rmdesk.gui.plan.view import View
from rmdesk.gui.session import Session
from rmdesk.gui.theme import icon
from rmdesk.gui.widgets.layouts import GAP, across, down
from rmdesk.gui.widgets.text import Label


class PlanPage(Page):
    title, icon, question = "Plan", "calendar-month-outline", "What goes on the floor today, and next?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.releases, self.gantt = ReleasesView(session), GanttView(session)
        self.load, self.stock, self.attention = LoadView(session), StockView(session), AttentionView(session)
        self.queues = QueuesView(session)
        self._views: list[View] = [
            self.releases,
            self.gantt,
            self.load,
            self.queues,
            self.stock,
            self.attention,
        ]
        self._tabs, self._stack = QButtonGroup(self), QStackedWidget()
        for at, view in enumerate(self._views):
            tab = QPushButton(icon(view.icon), view.title)
            tab.setCheckable(True)
            tab.setChecked(at == 0)
            tab.setProperty("kind", "tab")
            tab.setAccessibleName(view.title)
            tab.setToolTip(view.question)
            self._tabs.addButton(tab, at)
            self._stack.addWidget(view)
        self._tabs.idClicked.connect(self._turn_to)
        self.chosen = Label(kind="muted")
        self.chosen.setToolTip("The selected order is marked in every view, and on the Prices page.")
        tools = (
            CommandButton(STRESS_TEST, session, "Stress test…"),
            CommandButton(REPORT, session),
            CommandButton(CLOSE_DAY, session),
        )
        head = across(across(*self._tabs.buttons(), gap=2), self.chosen, *tools, grow=self.chosen)
        self.chosen.setIndent(GAP)
        self.setLayout(down(head, self._stack, margin=GAP, grow=self._stack))
        self.setFocusProxy(self.releases)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._find)

    @property
    def view(self) -> View:
        return self._views[self._stack.currentIndex()]

    def draw(self, figures: Figures) -> None:
        count, title = concern_count(figures, self.session.at_risk), self.attention.title
        self._tabs.button(self._views.index(self.attention)).setText(
            f"{title} ({count:,})" if count else title
        )
        self.view.draw(figures)

    def draw_selection(self, figures: Figures) -> None:
        line = figures.lines.get(self.session.selected) if self.session.selected else None
        self.chosen.setText(f"Selected: order {line.key}, {line.product}" if line else "")
        self.view.draw_selection(figures)

    def seek(self, subject: object) -> None:
        """A group or a material, or else the release list."""
        if isinstance(subject, Spot):
            view = self.load if subject.kind == ResourceKind.GROUP else self.stock
            self._turn_to(self._views.index(view))
            view.show_resource(subject.resource, subject.when)
        else:
            self._turn_to(self._views.index(self.releases))

    def _turn_to(self, position: int) -> None:
        self._tabs.button(position).setChecked(True)
        self._stack.setCurrentIndex(position)
        self.setFocusProxy(self.view)
        self.refresh()
        self.view.setFocus()

    def _find(self) -> None:
        self.view.search.setFocus()
        self.view.search.selectAll()
