"""The Plant page: a list of the plant's tables, and the editor of the chosen one."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QFocusEvent, QHideEvent, QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from rmdesk.app.figures.overview import Figures
from rmdesk.domain.tables.rows import SCHEDULED_TABLES
from rmdesk.domain.words import counted
from rmdesk.exchange.reading.titles import with_titles
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.floor import CORRECT
from rmdesk.gui.commands.plant_files import EXPORT, TEMPLATE
from rmdesk.gui.dialogs.questions import ask_before_discarding
from rmdesk.gui.pages.page import Page
from rmdesk.gui.plant.checklist import Checklist
from rmdesk.gui.plant.draft_rows import SETTINGS, DraftRow
from rmdesk.gui.plant.grid_model import mark_icon
from rmdesk.gui.plant.saver import Saver
from rmdesk.gui.plant.sections import SECTIONS, Section
from rmdesk.gui.plant.validation import place_of
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import sentence
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.layouts import GAP, across, down, holding
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.text import Label, tooltip


class PlantPage(Page):
    """The editors of the plant's tables. The draft, and each editor, is made when it is first shown."""

    title = "Plant"
    icon = "factory"
    question = "What can the plant make, with what, and when?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.saver: Saver | None = None
        self._made: dict[Section, QWidget] = {}
        self._stack, self.list = QStackedWidget(), QListWidget()
        self.list.setProperty("kind", "sections")
        self.list.setIconSize(QSize(16, 16))
        self.list.setAccessibleName("The plant's tables")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for section in SECTIONS:
            QListWidgetItem(section.title, self.list).setToolTip(with_titles(section.about))
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(self._show_section)
        self.list.clicked.connect(self._focus_section)
        self.list.activated.connect(self._focus_section)
        self.checklist, self.state = Checklist(session, self.turn_to), Label(wrap=True)
        self.again = button("Try saving again", "Offer the drafts to the project once more.", self._try_again)
        self.discard = button("Discard the drafts…", "Give up all that could not be saved.", self._discard)
        files = (
            CommandButton(EXPORT, session, "Export the plant…"),
            CommandButton(TEMPLATE, session, "Template…"),
        )
        self.more = button(
            "", "Show or fold away the sections that this plant does not use.", self._show_state
        )
        self.more.setCheckable(True)
        self.more.setAccessibleName("More sections")
        parts = self.list, self.more, self.state, self.again, self.discard, *files
        side = Panel("", holding(down(*parts, grow=self.list)))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("Bills of material  (0,000)") + 56)
        self.pace = Label(kind="heading")
        self.offer = holding(across(self.pace, CommandButton(CORRECT, session), None, gap=GAP))
        right = down(self.checklist, self.offer, self._stack, gap=GAP, grow=self._stack)
        self.setLayout(across(side, right, gap=GAP, margin=GAP, grow=right))

    def turn_to(self, title: str) -> None:
        self.list.setCurrentRow([section.title for section in SECTIONS].index(title))
        self._focus_section()

    def seek(self, subject: object) -> None:
        """A section, by its title."""
        self.turn_to(str(subject))

    def draw(self, figures: Figures) -> None:
        # What may be removed depends on the finished orders too.
        self.setEnabled(figures.snapshot.is_whole)
        if self.saver is None:
            self.saver = Saver(self.session, self)
            self.saver.changed.connect(self._show_state)
            self._show_section()
        self.saver.follow()
        self.saver.changed.emit()
        self.checklist.setVisible(not figures.snapshot.lines)
        self.pace.setText(f"The floor's reports contradict {counted(len(figures.corrections), 'standard')}.")
        self.offer.setVisible(bool(figures.corrections))

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._focus_section()

    def hideEvent(self, event: QHideEvent) -> None:
        """It may be the last chance to keep drafts that the file has not taken."""
        super().hideEvent(event)
        if self.saver and self.saver.trouble:
            self.saver.save()

    def _focus_section(self) -> None:
        if shown := self._stack.currentWidget():
            shown.setFocus()

    def _show_section(self) -> None:
        section = SECTIONS[self.list.currentRow()]
        if self.saver and section not in self._made:
            self._made[section] = section.make(self.saver)
            self._stack.addWidget(self._made[section])
        self._stack.setCurrentWidget(self._made[section])
        self.list.currentItem().setHidden(False)

    def _show_state(self) -> None:
        assert self.saver
        draft = self.saver.draft
        self.checklist.draw(draft.plant)
        unused = (
            () if draft.plant.settings.abilities.clock_times else [table.name for table in SCHEDULED_TABLES]
        )
        folded = 0
        for at, section in enumerate(SECTIONS):
            rows = self._rows_of(section)
            marks = sorted((mark for row in rows for mark in row.marks.values()), key=lambda m: m.is_warning)
            uncounted = SETTINGS.name, *section.uncounted
            count = sum(bool(row.saved) for row in rows if row.table.name not in uncounted)
            self.list.item(at).setText(f"{section.title}  ({count:,})" if count else section.title)
            is_unused = section.tables[0] in unused
            self.list.item(at).setData(
                Qt.ItemDataRole.ForegroundRole, QColor(colours().muted) if is_unused else None
            )
            self.list.item(at).setIcon(mark_icon(marks[0]) if marks else QIcon())
            has_drafts = any(row.is_draft for row in rows if row.table.name not in uncounted)
            is_folded = not (
                count or has_drafts or section.is_used(draft.plant) or at == self.list.currentRow()
            )
            self.list.item(at).setHidden(is_folded and not self.more.isChecked())
            folded += is_folded
        self.more.setText("Fewer sections" if self.more.isChecked() else f"More sections ({folded})")
        self.more.setVisible(bool(folded))
        unsaved = len(draft.unsaved())
        state = f"{counted(unsaved, 'row')} kept as a draft." if unsaved else "Everything is saved."
        if unsaved and self.saver.trouble:
            state = f"{counted(unsaved, 'row')} not kept: the project file cannot be written."
        self.state.setText(state)
        self.state.setToolTip(tooltip(self.saver.trouble))
        self.state.tint(colours().bad if unsaved else colours().muted)
        self.again.setVisible(bool(unsaved) and self.saver.can_try_again)
        self.discard.setVisible(bool(unsaved))

    def _rows_of(self, section: Section) -> list[DraftRow]:
        assert self.saver
        draft = self.saver.draft
        rows = [row for table in section.tables for row in draft.rows[table]]
        workdays = draft.setting("workdays")
        return [row for row in rows if row is not workdays] + [workdays] * ("holidays" in section.tables)

    def _try_again(self) -> None:
        assert self.saver
        self.saver.try_again()

    def _discard(self) -> None:
        saver = self.saver
        assert saver
        rows = saver.draft.unsaved()

        def discard() -> None:
            saver.draft.discard(rows)
            saver.save()

        places = [sentence(place_of(saver.draft, row)) for row in rows]
        ask_before_discarding(self, f"Give up what is typed in {counted(len(rows), 'row')}?", places, discard)
