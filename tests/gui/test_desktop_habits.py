"""Menus, shortcuts, recent files, the remembered layout, help, and names for every control."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from plant_typing import click_cell, open_section, press, texts, type_text
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAccessible, QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QMessageBox,
    QSplitter,
    QTabBar,
    QWidget,
)

from rmdesk.app.project import Project
from rmdesk.gui.commands import help, layout, orders, projects
from rmdesk.gui.commands.help import ReferenceDialog
from rmdesk.gui.commands.imports import IMPORT
from rmdesk.gui.commands.menus import MENUS
from rmdesk.gui.commands.quotes import QUOTE
from rmdesk.gui.frame.controller import RecentMenu
from rmdesk.gui.glossary import TERMS
from rmdesk.gui.importing.wizard import start_import
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.pages.plan import VIEWS, PlanPage
from rmdesk.gui.plant.sections import SECTIONS
from rmdesk.gui.preferences import recall_sizes, recent_projects, remember

DOCS = Path(__file__).parents[2] / "docs"
COMMANDS = [command for sections in MENUS.values() for section in sections for command in section]
CONTROLS = QAbstractButton | QAbstractItemView | QAbstractSpinBox | QComboBox | QLineEdit


def twice(things):
    return [thing for thing, count in Counter(things).items() if count > 1]


def drag(planner, widget, start, by):
    planner.qtbot.mousePress(widget, Qt.MouseButton.LeftButton, pos=start)
    planner.qtbot.mouseMove(widget, start + QPoint(by, 0))
    planner.qtbot.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=start + QPoint(by, 0))


def controls(within):
    """Those of our own making: Qt builds drop-downs, tables and fields out of further controls."""
    for widget in within.findChildren(QWidget):
        inner = isinstance(widget.parent(), CONTROLS | QTabBar) or widget.window() is not within.window()
        qt_own = isinstance(widget, QHeaderView) or widget.objectName().startswith("qt_")
        if isinstance(widget, CONTROLS) and not inner and not qt_own:
            yield widget


def spoken_name(widget):
    if isinstance(widget, QComboBox):
        # Qt reports a drop-down's current text as its name on Linux.
        return widget.accessibleName()
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def test_no_two_things_share_a_key_on_any_page(planner):
    planner.start_with(policy="fcfs")
    window = planner.window
    for kind in PAGES:
        planner.page(kind.title)
        keys = [key for each in window.findChildren(QAction) for key in each.shortcuts()]
        keys += [each.shortcut() for each in window.findChildren(QAbstractButton) if each.isVisible()]
        for each in window.findChildren(QShortcut):
            if each.parent().isVisible() and each.context() == Qt.ShortcutContext.WindowShortcut:
                keys += each.keys()
        keys += [QKeySequence.mnemonic(title) for title in MENUS]
        assert not twice(key.toString() for key in keys if not key.isEmpty()), kind.title


def test_find_goes_through_the_search_boxes_of_the_page(planner):
    planner.start_with(policy="fcfs")
    orders = planner.page("Orders")
    press("Ctrl+F")
    assert orders.search.hasFocus()
    plan = planner.page("Plan")
    planner.click("Load")
    for panel in (plan.view.groups, plan.view.users, plan.view.groups):
        press("Ctrl+F")
        assert panel.search.hasFocus()


def test_escape_gives_up_a_cell_before_it_lets_go_of_the_order(planner):
    planner.start_with(policy="fcfs")
    planner.pick(planner.page("Orders").table, 0)
    grid = open_section(planner, "Machine groups")
    click_cell(grid, 0, 1)
    type_text("7")
    press("Escape")
    assert grid.state() != grid.State.EditingState and texts(grid, 2) == [["Saw", "1"]]
    assert planner.session.selected


def test_each_menu_entry_has_its_own_letter_and_each_shortcut_is_a_real_key(planner):
    planner.start()
    for menu in planner.window.menuBar().findChildren(QMenu):
        letters = (QKeySequence.mnemonic(action.text()).toString() for action in menu.actions())
        assert not twice(filter(None, letters)), menu.title()
    for command in COMMANDS:
        assert QKeySequence.listToString(QKeySequence.listFromString(command.shortcut)) == command.shortcut


def test_every_control_has_a_name_and_a_tooltip(planner):
    planner.start()
    faults = set()

    def inspect(within, where):
        for widget in controls(within):
            name = spoken_name(widget)
            if not name:
                faults.add(f"{where}: a {type(widget).__name__} has no name")
            if not widget.toolTip() and not isinstance(widget, QAbstractItemView):
                faults.add(f"{where}: {name} has no tooltip")

    inspect(planner.window, "Welcome")
    planner.start_with()
    planner.click("Step")
    for kind in PAGES:
        inspect(planner.page(kind.title), kind.title)
    for view in (view for view in VIEWS if view.is_used(planner.session.figures)):
        planner.click(view.title, plan := planner.page("Plan"))
        inspect(plan, view.title)
    for section in SECTIONS:
        open_section(planner, section.title)
        inspect(planner.page("Plant"), section.title)
    importing = replace(IMPORT, run=partial(start_import, path=planner.folder / "orders.csv"))
    for command in (projects.NEW, help.GLOSSARY, QUOTE, orders.CHANGE, orders.CLOSE_DAY, importing):
        command.run(planner.session, planner.window)
        planner.wait()
        (dialog,) = planner.dialogs()
        inspect(dialog, dialog.windowTitle())
        dialog.reject()
    inspect(planner.window, "Window")
    assert not faults, "\n".join(sorted(faults))


def test_a_project_opens_on_today_with_its_panels_and_columns_as_they_were_left(planner):
    def sizes():
        page = planner.page("Orders")
        return page.findChild(QSplitter).sizes()[0], page.table.columnWidth(0)

    planner.start_with(policy="fcfs")
    panel, first_column = usual = sizes()
    page = planner.page("Orders")
    drag(planner, page.table.horizontalHeader().viewport(), QPoint(first_column - 1, 8), 60)
    drag(planner, page.findChild(QSplitter).handle(1), QPoint(5, 50), -120)
    assert sizes() == (panel - 120, first_column + 60)
    planner.qtbot.keyClick(planner.window, Qt.Key.Key_2, Qt.KeyboardModifier.ControlModifier)
    assert isinstance(planner.window.centralWidget().page, PlanPage)

    planner.start()
    assert planner.window.centralWidget().page.title == "Today"
    assert sizes() == pytest.approx((panel - 120, first_column + 60), abs=2)

    planner.choose(layout.RESET)
    assert sizes() == pytest.approx(usual, abs=2)
    planner.start()
    assert sizes() == pytest.approx(usual, abs=2)


@pytest.mark.parametrize("junk", ["{", "7", '{"Order": "wide", "Qty": -4}'])
def test_damaged_preferences_are_ignored(planner, junk):
    for name in ("recent", "sizes/Orders"):
        remember(name, junk)
    assert (recent_projects(), recall_sizes("Orders")) == ([], {})


def test_recent_projects_open_again_newest_first(planner):
    first, second = planner.start_with(policy="fcfs"), planner.folder / "R&D, new.rmdesk"
    Project.create(second, planner.plant(), "fcfs").close()
    planner.page("Log")
    planner.choose(projects.OPEN)
    planner.name_file(second)
    assert planner.window.centralWidget().rail.buttons.checkedId() == 0
    menu = planner.window.findChild(RecentMenu)
    menu.aboutToShow.emit()
    assert menu.actions()[0].text().startswith("&1  R&&D, new")
    menu.actions()[1].trigger()
    planner.wait()
    assert planner.session.path == first and recent_projects() == [first, second]

    second.unlink()
    menu.actions()[0].trigger()
    planner.wait()
    assert second.name in planner.read_message()
    menu.actions()[-1].trigger()
    assert recent_projects() == []


def test_help_finds_a_term_lists_the_keys_and_gives_the_licence(planner):
    def shown(search):
        dialog = planner.dialog(ReferenceDialog)
        planner.qtbot.keyClicks(dialog.search, search)
        form = dialog.form
        rows = filter(form.isRowVisible, range(form.rowCount()))
        found = [form.itemAt(row, form.ItemRole.LabelRole).widget().text() for row in rows]
        planner.click("Close", dialog)
        return found

    planner.start()
    planner.qtbot.keyClick(planner.window, Qt.Key.Key_F1, Qt.KeyboardModifier.ShiftModifier)
    assert shown("LEAST margin") == ["Break-even margin"]
    planner.choose(help.KEYS)
    assert shown("new quote") == ["Ctrl+N"]
    planner.choose(help.ABOUT)
    assert planner.dialog(QMessageBox).text().count("MIT licence") == 1


def test_the_docs_have_every_term_key_and_picture():
    pages = {page.name: page.read_text("utf-8") for page in DOCS.glob("*.md")}
    assert pages["terms.md"].endswith("".join(f"- **{term}.** {text}\n" for term, text in TERMS.items()))
    listed = set(re.findall(r"[^\s,]+", pages["window.md"]))
    assert f"Ctrl+0 to Ctrl+{len(PAGES) - 1}" in pages["window.md"]
    listed |= {f"Ctrl+{position}" for position in range(len(PAGES))}
    assert {key for command in COMMANDS for key in command.shortcut.split("; ") if key} <= listed
    shown = set(re.findall(r"images/([\w.-]+)", "".join(pages.values())))
    assert shown == {each.name for each in DOCS.glob("images/*")}


def test_the_icon_is_drawn_at_any_size(planner):
    planner.start()
    for size in (16, 512):
        picture = planner.window.windowIcon().pixmap(size).toImage()
        assert (picture.width(), picture.pixelColor(size // 2, size // 8).name()) == (size, "#2563d9")
