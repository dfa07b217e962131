"""The Gantt chart with its search, its arrangements and its zoom."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QSignalBlocker
from PySide6.QtWidgets import QPushButton

from rmdesk.app.actions import MoveStep, Pin
from rmdesk.app.figures.open_book import LotPlan
from rmdesk.app.figures.overview import Detail, Figures
from rmdesk.app.figures.timeline import Lane, group_lanes
from rmdesk.domain.orders import LineKey
from rmdesk.domain.words import counted
from rmdesk.gui.lots import searched_text, without_lots
from rmdesk.gui.overrides.moving_step import LotStep, StepDialog, move_step
from rmdesk.gui.overrides.releasing import move_release
from rmdesk.gui.pages.page import Page
from rmdesk.gui.plan.drop_outlook import DropOutlook
from rmdesk.gui.plan.gantt import ZOOM_STEP, Gantt
from rmdesk.gui.plan.gantt_key import GanttKey
from rmdesk.gui.plan.gantt_scene import GanttRow, release_of
from rmdesk.gui.plan.lot_menu import MoveButton, open_lot_menu, show_order
from rmdesk.gui.session import Session
from rmdesk.gui.theme import icon
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.layouts import across, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.search import Search

_BY_ORDER, _BY_GROUP = "By order", "By machine group"


def _group_lanes(figures: Figures, _: None) -> tuple[Lane, ...]:
    return group_lanes(figures.timeline.lots, figures.snapshot.plant.groups)


class GanttView(Page):
    title, icon, question = "Gantt", "chart-gantt", "When does each lot run, and on which machines?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._revealed: LineKey | None = None
        self.chart, self.move_button = Gantt(), MoveButton(session)
        self.chart.picked.connect(self._pick)
        self.chart.activated.connect(self._show_order)
        self.outlook = DropOutlook(session, self.chart)
        self.chart.dropped.connect(self._drop)
        self.chart.move_wanted.connect(self._ask_for_place)
        self.chart.pin_wanted.connect(self._pin_step)
        meaning = "Fix a step to a machine and a time, after seeing what that does. Select one first."
        self.step_button = button("Move step…", meaning, self._ask_for_place)
        self.step_button.setIcon(icon("cursor-move"))
        self.chart.menu_wanted.connect(self._open_menu)
        self.search = Search("the Gantt chart by order, customer, product or class")
        self.search.textChanged.connect(self._arrange)
        self.rows = Choice("Rows of the Gantt chart")
        self.rows.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.rows.setToolTip("What each row stands for")
        self.rows.currentIndexChanged.connect(self._arrange)
        zooms = across(
            self._zoom_button("Zoom out", "magnify-minus-outline", 1 / ZOOM_STEP),
            self._zoom_button("Zoom in", "magnify-plus-outline", ZOOM_STEP),
            button("Fit", "Show all days at once", self.chart.fit),
            gap=4,
        )
        self.key = GanttKey()
        content = holding(down(self.chart, self.key, grow=self.chart))
        self.panel = Panel(
            "Lots and steps", content, self.search, self.rows, zooms, self.move_button, self.step_button
        )
        self.setLayout(down(self.panel))
        self.setFocusProxy(self.chart)

    def draw(self, figures: Figures) -> None:
        is_match = self.search.test(searched_text)
        timeline = figures.timeline
        lots = [lot for lot in timeline.lots if is_match(lot.commitment.line)]
        matches = {lot.commitment.line.key for lot in lots} if len(lots) < len(timeline.lots) else None
        arrangements: dict[str, Sequence[GanttRow]] = {
            "By machine": timeline.machines,
            "By operator": timeline.operators,
            _BY_ORDER: lots,
        }
        names = [name for name, rows in arrangements.items() if rows or name == _BY_ORDER]
        self._offer(names + [_BY_GROUP] * bool(figures.snapshot.plant.groups))
        self.session.forget_detail()
        chosen = self.rows.currentText()
        rows = self.session.detail(Detail(_group_lanes)) if chosen == _BY_GROUP else arrangements[chosen]
        self.chart.show_rows(figures, rows or (), matches)
        assert self.chart.scene
        self.key.explain(self.chart.scene)
        self.chart.setAccessibleDescription(self.key.in_words)
        self.move_button.setVisible(not self.chart.scene.by_clock)
        self.step_button.setVisible(self.chart.scene.by_clock)
        if rows is None:
            self.panel.show_empty("Laying out the steps…", "")
        elif lots:
            self.panel.show_content(counted(len(lots), "lot"))
        elif timeline.lots:
            self.panel.show_empty("Nothing matches", "Clear the search to see all lots.")
        else:
            self.panel.show_empty(*without_lots(figures))

    def draw_selection(self, figures: Figures) -> None:
        key = self.session.selected
        self.chart.highlight(key, reveal=key != self._revealed)
        self._revealed = key
        self._enable_buttons()

    @property
    def _step(self) -> LotStep | None:
        """The picked step, if it can still move."""
        step = self.chart.scene and self.chart.scene.picked
        return step if step and step.can_move(self.session.snapshot) else None

    def _enable_buttons(self) -> None:
        self.move_button.follow()
        self.step_button.setEnabled(self._step is not None)

    def _offer(self, names: list[str]) -> None:
        if names != [self.rows.itemText(at) for at in range(self.rows.count())]:
            chosen = self.rows.currentText()
            with QSignalBlocker(self.rows):
                self.rows.clear()
                self.rows.addItems(names)
                self.rows.setCurrentText(chosen)

    def _arrange(self) -> None:
        self._revealed = None
        self.refresh()

    def _pick(self, lot: LotPlan) -> None:
        # What was clicked is in view, and must not scroll away from under the pointer.
        self._revealed = key = lot.commitment.line.key
        self.move_button.picked = key, lot.number
        self.session.select(key)
        self._enable_buttons()

    def _show_order(self, lot: LotPlan) -> None:
        show_order(self.session, lot.commitment.line.key)

    def _drop(self, action: Pin | MoveStep) -> None:
        if isinstance(action, Pin):
            move_release(self.session, self.window(), action.key, action.lot_number, action.release)
        else:
            move_step(self.session, self.window(), action, self.outlook.proposal)

    def _ask_for_place(self) -> None:
        if step := self._step:
            StepDialog(self.session, self.window(), step)
        elif self.move_button.isVisible():
            self.move_button.click()

    def _pin_step(self) -> None:
        if step := self._step:
            move_step(self.session, self.window(), step.pin_or_unpin())

    def _open_menu(self, lot: LotPlan, step: LotStep | None, where: QPoint) -> None:
        open_lot_menu(self.session, self, release_of(lot), where, step)

    def _zoom_button(self, name: str, sign: str, factor: float) -> QPushButton:
        zoom_button = button(
            "", f"{name}. So do Ctrl and the wheel, or the keys + and −.", lambda: self.chart.zoom(factor)
        )
        zoom_button.setIcon(icon(sign))
        zoom_button.setAccessibleName(name)
        return zoom_button
