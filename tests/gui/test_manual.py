"""The manual behind F1."""

from importlib import import_module

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor

from rmdesk.app.resources import manual_folder
from rmdesk.gui.commands import quotes, view
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.manual.sections import CONTENTS, all_sections
from rmdesk.gui.manual.topics import TOPICS, topic_of
from rmdesk.gui.manual.window import manual_window
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.pages.plan import VIEWS
from rmdesk.gui.theme import DARK


@pytest.fixture
def manual(planner):
    yield (window := manual_window())
    window.close()
    window.deleteLater()
    manual_window.cache_clear()


def heading_on_top(manual):
    return manual.reader.cursorForPosition(QPoint(30, 16)).block().text()


def click_link(planner, reader, link):
    cursor = QTextCursor(reader.document())
    while cursor.charFormat().anchorHref() != link:
        assert cursor.movePosition(QTextCursor.MoveOperation.NextCharacter)
    reader.setTextCursor(cursor)
    planner.qtbot.mouseClick(reader.viewport(), Qt.MouseButton.LeftButton, pos=reader.cursorRect().center())


def kinds_of(kind):
    return [each for direct in kind.__subclasses__() for each in (direct, *kinds_of(direct))]


def test_every_page_and_dialog_has_a_section_and_the_contents_have_every_page():
    sections = all_sections()
    assert {section.page for section in sections} == {page.name for page in manual_folder().glob("*.md")}
    assert set(TOPICS.values()) <= {section.link for section in sections}
    for place in (*TOPICS, "commands.menus"):
        import_module(f"rmdesk.gui.{place}")
    general = {kind.__name__ for kind in (*PAGES, *VIEWS, *kinds_of(Dialog)) if topic_of(kind) == CONTENTS}
    assert general == {"ReferenceDialog", "LicencesDialog", "SavingDialog", "PreviewingDialog"}


def test_f1_opens_at_the_view_or_dialog_on_show_and_back_returns(planner, manual):
    planner.start_with(policy="fcfs")
    planner.click("Gantt", planner.page("Plan"))
    planner.qtbot.keyClick(planner.window, Qt.Key.Key_F1)
    assert manual.isVisible() and heading_on_top(manual) == "The schedule"

    planner.choose(quotes.QUOTE)
    (dialog,) = planner.dialogs()
    with planner.qtbot.waitActive(dialog):
        dialog.activateWindow()
    planner.qtbot.keyClick(dialog, Qt.Key.Key_F1)
    assert heading_on_top(manual) == "A quick answer"
    manual.back.click()
    assert heading_on_top(manual) == "The schedule" and not manual.back.isEnabled()
    planner.qtbot.waitUntil(lambda: manual.reader.horizontalScrollBar().maximum() == 0)
    dialog.reject()

    planner.choose(view.LOOK_CHOICES[2])
    planner.qtbot.waitUntil(lambda: DARK.panel in manual.styleSheet())
    assert heading_on_top(manual) == "The schedule"


def test_links_and_the_search_lead_to_their_sections(planner, manual):
    manual.show()
    manual.turn_to(CONTENTS)
    click_link(planner, manual.reader, "method.md")
    click_link(planner, manual.reader, "#the-congested-shop")
    assert heading_on_top(manual) == manual.contents.currentItem().text(0) == "The congested shop"

    planner.qtbot.keyClicks(manual.search, "ERLANG khinchine\r")
    pages = map(manual.contents.topLevelItem, range(manual.contents.topLevelItemCount()))
    assert [page.text(0) for page in pages if not page.isHidden()] == ["The method"]
    assert [mark.cursor.selectedText() for mark in manual.reader.extraSelections()] == ["Erlang", "Khinchine"]
    assert heading_on_top(manual) == "The simulator"
