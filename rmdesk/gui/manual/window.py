"""The manual's window: its contents, a search, and the way back."""

from __future__ import annotations

from functools import cache

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from rmdesk.gui.manual.reader import Reader
from rmdesk.gui.manual.sections import all_sections
from rmdesk.gui.manual.topics import topic_of
from rmdesk.gui.theme import application_icon, apply_look, colours, icon
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.layouts import GAP, across, down
from rmdesk.gui.widgets.search import Search
from rmdesk.gui.widgets.text import Label

_USUAL_SIZE = QSize(1080, 800)
_LINK = Qt.ItemDataRole.UserRole


class ManualWindow(QWidget):
    """The manual. It has no parent, so that it can be read while a dialog blocks the main window."""

    def __init__(self) -> None:
        super().__init__()
        self.link = ""
        self._look = colours()
        self._trail: list[tuple[str, int]] = []
        self.setWindowTitle("Manual – rmdesk")
        self.setWindowIcon(application_icon())
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.reader, self.search = Reader(), Search("the manual")
        self.reader.anchorClicked.connect(self._follow_link)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._turn_to_next_match)
        self.back = button("Back", "Return to where you were (Alt+Left)", self._go_back)
        self.back.setIcon(icon("arrow-left"))
        self.back.setShortcut(QKeySequence(QKeySequence.StandardKey.Back))
        self.nothing = Label("No section has all of these words.", "muted", wrap=True)
        self._list_sections()
        side = down(across(self.back, None, self.search), self.nothing, self.contents, grow=self.contents)
        self.setLayout(across(side, self.reader, gap=GAP, margin=GAP, grow=self.reader))
        self.nothing.hide()
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)
        apply_look(self)
        self.resize(self.screen().availableSize().boundedTo(_USUAL_SIZE))

    def turn_to(self, link: str) -> None:
        if self.link and link != self.link:
            self._trail.append((self.link, self.reader.verticalScrollBar().value()))
        self._show(link)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.link and self._look != colours():
            self._look = colours()
            apply_look(self)
            self.reader.load(self._page)
            self._show(self.link)

    @property
    def _page(self) -> str:
        return self.link.partition("#")[0]

    def _list_sections(self) -> None:
        self.contents = QTreeWidget()
        self.contents.setHeaderHidden(True)
        self.contents.setIndentation(14)
        self.contents.setAccessibleName("The manual's contents")
        self.contents.setFixedWidth(self.fontMetrics().horizontalAdvance("n") * 38)
        self._sections = all_sections()
        self._items: dict[str, QTreeWidgetItem] = {}
        for section in self._sections:
            parent = self.contents.invisibleRootItem() if section.is_first else self._items[section.page]
            self._items[section.link] = item = QTreeWidgetItem(parent, [section.title])
            item.setData(0, _LINK, section.link)
        self.contents.currentItemChanged.connect(self._follow_item)

    def _show(self, link: str) -> None:
        page, _, anchor = link.partition("#")
        if page != self._page:
            self.reader.load(page)
        self.link = link
        self.reader.mark(self.search.words)
        self.reader.scroll_to(anchor)
        self.back.setEnabled(bool(self._trail))
        with QSignalBlocker(self.contents):
            if not self.search.words:
                self.contents.collapseAll()
            self._items[page].setExpanded(True)
            self.contents.setCurrentItem(self._items.get(link) or self._items[page])

    def _go_back(self) -> None:
        link, position = self._trail.pop()
        self._show(link)
        self.reader.verticalScrollBar().setValue(position)

    def _follow_link(self, url: QUrl) -> None:
        link = url.toString()
        self.turn_to(self._page + link if link.startswith("#") else link)

    def _follow_item(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.turn_to(item.data(0, _LINK))

    def _matches(self) -> list[str]:
        holds_words = self.search.test(str)
        return [section.link for section in self._sections if holds_words(section.text)]

    def _narrow(self) -> None:
        matches = set(self._matches())
        pages = {link.partition("#")[0] for link in matches}
        with QSignalBlocker(self.contents):
            for link, item in self._items.items():
                item.setHidden(link not in matches and link not in pages)
                item.setExpanded(bool(self.search.words) or link == self._page)
        self.nothing.setVisible(not matches)
        self.reader.mark(self.search.words)

    def _turn_to_next_match(self) -> None:
        if matches := self._matches():
            after = matches.index(self.link) + 1 if self.link in matches else 0
            self.turn_to(matches[after % len(matches)])


@cache
def manual_window() -> ManualWindow:
    return ManualWindow()


def open_manual(subject: QWidget) -> None:
    """Shows the section that fits this page or dialog."""
    window = manual_window()
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.search.clear()
    window.turn_to(topic_of(type(subject)))
    window.reader.setFocus()
    window.raise_()
    window.activateWindow()
