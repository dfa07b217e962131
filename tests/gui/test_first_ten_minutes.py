"""From the welcome page to a closed day, by clicks and keys alone."""

from datetime import date

from planner import HEADER, column
from plant_typing import come_back, new_project, open_section, press, texts, type_rows
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit
from quote_typing import activate, type_quote

from rmdesk.gui.frame.welcome import Welcome
from rmdesk.gui.importing.wizard import ImportWizard
from rmdesk.gui.overrides.closing import CloseDayDialog

# One saw of 8 hours a day, steel for 20 shelves, and more demand than either can serve.
PLANT = {
    "Machine groups": [["Saw", "1", "8"], ["Paint", "2", "8"]],
    "Routings": [["Shelf", "1", "Saw", "1"], ["Shelf", "2", "Paint", "0.5"]],
    "Materials": [["Steel", "20"]],
    "Bills of material": [["Shelf", "Steel", "1"]],
    "Forecast": [["Shelf", "", "2027-03-01", "2027-03-31", "12", "", "1", "100", "3"]],
}
# The first pays too little for the steel that it takes, and for the second there is not enough.
FILE = HEADER + "A-1,Birch,Shelf,2,2027-03-01,2027-03-10,20\nA-2,Cole,Shelf,30,2027-03-01,2027-03-19,9000\n"


def keys(planner, shortcut):
    come_back(planner)
    press(shortcut)
    planner.wait()


def type_file_name(planner, path):
    dialog = planner.dialog(QFileDialog)
    activate(planner, dialog)
    planner.qtbot.keyClicks(dialog.findChild(QLineEdit, "fileNameEdit"), str(path))
    if QApplication.activePopupWidget():
        press("Escape")
    planner.click("Open", dialog)


def on_screen(planner):
    found = {title: texts(open_section(planner, title)) for title in PLANT}
    orders = planner.page("Orders").table
    found["orders"] = list(
        zip(*(column(orders, name) for name in ("Customer", "Verdict", "Promised")), strict=True)
    )
    found["releases"] = column(planner.page("Plan").releases.table, "Release")
    found["log"] = column(planner.page("Log").table, "What")
    found["strip"] = planner.strip.today.text(), planner.strip.margin.text()
    return found


def test_a_planner_builds_a_plant_quotes_imports_closes_the_day_and_finds_it_all_again(planner):
    planner.start()
    assert isinstance(planner.window.centralWidget(), Welcome)
    assert new_project(planner, "shelves", "2027-03-01").title == "Plant"
    for title, rows in PLANT.items():
        type_rows(planner, title, *rows)
    planner.qtbot.waitUntil(lambda: not planner.session.is_repricing, timeout=120_000)
    assert planner.session.figures.snapshot.prices.table.max() > 0

    quote = type_quote(planner, "Acme", "Shelf", 4, "2027-03-05", 2000)
    assert "Fri 5 Mar 2027" in quote.card.when.text(), quote.card.advice.text()
    planner.click("Take as order", quote)
    first = planner.session.selected
    assert planner.strip.margin.text() == "2,000"
    assert "Acme" in [label.text()[-4:] for label in planner.window.findChildren(QLabel) if label.isVisible()]

    keys(planner, "Ctrl+I")
    type_file_name(planner, planner.write("inquiries.csv", FILE))
    wizard = planner.dialog(ImportWizard)
    planner.qtbot.waitUntil(wizard.confirm.isEnabled, timeout=120_000)
    assert wizard.counts.text().startswith("2 new")
    planner.click("Import", wizard)
    keys(planner, "F5")

    keys(planner, "F9")
    closing = planner.dialog(CloseDayDialog)
    planner.qtbot.waitUntil(closing.confirm.isEnabled, timeout=120_000)
    planner.click("Close the day", closing)
    assert not planner.dialogs()
    left = on_screen(planner)
    assert left["strip"] == ("Tue 2 Mar 2027", "2,000")
    assert left["orders"] == [
        ("Acme", "Accepted", "5 Mar"),
        ("Birch", "Not worth making", ""),
        ("Cole", "Cannot be made", ""),
    ]
    assert [row[:4] for row in left["Routings"]] == PLANT["Routings"]
    assert [len(left[title]) for title in PLANT] == [len(rows) for rows in PLANT.values()]
    assert len(left["releases"]) == 1

    keys(planner, "Ctrl+W")
    planner.start()
    keys(planner, "Ctrl+O")
    type_file_name(planner, planner.folder / "shelves.rmdesk")
    assert on_screen(planner) == left
    snapshot = planner.session.figures.snapshot
    assert snapshot.commitments[first].promised == date(2027, 3, 5)
    assert snapshot.prices.table.max() > 0 and snapshot.undo_text
