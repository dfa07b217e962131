"""The import wizard, by mouse and keyboard."""

import xlsxwriter
from planner import HEADER, ORDERS, column
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from rmdesk.gui.commands.imports import IMPORT
from rmdesk.gui.commands.play import PLAY
from rmdesk.gui.importing.columns import FIXED_VALUE, NO_COLUMN
from rmdesk.gui.importing.wizard import ImportWizard


def settled(planner):
    wizard = planner.dialog(ImportWizard)
    planner.qtbot.waitUntil(lambda: wizard.is_current, timeout=60_000)
    assert "--" not in wizard.advice.text() + wizard.findings.notes.toPlainText()
    return wizard


def drop(planner, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(planner.window, kind(QPoint(300, 300), *how))
    return settled(planner)


def pick(planner, box, text):
    assert box.isVisible() and box.findText(text) >= 0
    planner.qtbot.mouseClick(box, Qt.MouseButton.LeftButton)
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * box.findText(text), Qt.Key.Key_Return):
        planner.qtbot.keyClick(box.view(), key)
    settled(planner)


def snapshot(planner):
    return planner.session.figures.snapshot


def test_a_plain_file_takes_one_click_and_changes_nothing_the_second_time(planner):
    planner.start_with(orders="")
    for counts in ("5 new, 0 changed, 0 unchanged", "0 new, 0 changed, 5 unchanged"):
        planner.choose(IMPORT)
        planner.name_file(planner.write("new.csv", ORDERS))
        wizard = settled(planner)
        assert wizard.counts.text() == f"{counts}, 0 unusable"
        assert column(wizard.findings.preview, "product\n→ Product")[3] == "Frame"
        for control in (*wizard.findChildren(QComboBox), *wizard.findChildren(QLineEdit)):
            assert control.toolTip() and control.accessibleName()
        planner.click("Import", wizard)
        assert counts in planner.window.statusBar().currentMessage()
        assert len(snapshot(planner).lines) == 5 and not planner.dialogs()


def test_an_odd_file_is_explained_once(planner):
    planner.start_with(orders="")
    text = "Zip;product;qty;due;margin;customer\n{};Shelff;3;04/05/2027;1.500;?\n"
    wizard = drop(planner, planner.write("odd.csv", text.format(1) + "2;Sofa;1;04/05/2027;5;?\n"))
    rows = wizard.fields.rows
    assert "Order, Arrival" in wizard.advice.text() and not wizard.confirm.isEnabled()
    pick(planner, rows["order"].source, "Zip")
    pick(planner, rows["customer"].source, NO_COLUMN)
    pick(planner, rows["arrival"].source, FIXED_VALUE)
    planner.qtbot.keyClicks(rows["arrival"].value, "2027-03-01")
    assert "could be 4 May 2027 or 5 April 2027" in settled(planner).advice.text()
    pick(planner, wizard.questions.dates, "Month first: 12/31/2027")
    pick(planner, wizard.questions.numbers, "Decimal comma: 1.234,50")
    assert column(wizard.findings.unknown_names.table, "Suggestion") == ["Shelf", ""]
    planner.click("Take the suggestions", wizard)
    assert settled(planner).counts.text() == "1 new, 0 changed, 0 unchanged, 1 unusable"
    assert "Sofa" in column(wizard.findings.unusable, "Cause")[0]
    planner.pick(wizard.findings.unknown_names.table, 1)
    pick(planner, wizard.findings.unknown_names.choice, "Door")
    planner.click("Import", wizard)
    read = [(each.product, each.due.month, each.margin, each.customer) for each in snapshot(planner).lines]
    assert read == [("Shelf", 4, 1500, ""), ("Door", 4, 5, "")]
    wizard = drop(planner, planner.write("next.csv", text.format(3)))
    assert wizard.counts.text().startswith("1 new")
    planner.click("Guess afresh", wizard)
    assert not settled(planner).confirm.isEnabled()


def test_lines_are_joined_to_a_file_of_heads(planner):
    planner.start_with(orders="")
    wizard = drop(
        planner, planner.write("lines.csv", "order,product,qty,due,margin\n7,Shelf,1,2027-03-09,5\n")
    )
    pick(planner, wizard.questions.heads, "Another file…")
    planner.name_file(planner.write("heads.csv", "Zip,Order date,Customer\n7,2027-03-01,Acme\n"))
    assert "tie a line to its head" in settled(planner).advice.text()
    pick(planner, wizard.questions.line_key, "order")
    pick(planner, wizard.questions.head_key, "Zip")
    planner.click("Import", wizard)
    assert [line.customer for line in snapshot(planner).lines] == ["Acme"]


def test_a_sheet_of_times_in_minutes_names_the_promise_that_it_breaks(planner):
    planner.start_with(HEADER + "9,Acme,Shelf,8,2027-03-01,2027-03-03,4000\n", "fcfs")
    planner.choose(PLAY)
    with xlsxwriter.Workbook(planner.folder / "times.xlsx") as book:
        for name, rows in {
            "Off": [["Holiday"], ["2027-12-24"]],
            "Plan": [["Item", "Operation", "Work center", "Run"], ["Shelf", 1, "Saw", 18000]],
        }.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    wizard = drop(planner, planner.folder / "times.xlsx")
    pick(planner, wizard.questions.sheet, "Plan")
    assert wizard.questions.holds.currentText() == "Routings"
    row = wizard.fields.rows["hours_per_unit"]
    pick(planner, row.source, "Run")
    pick(planner, row.unit, "minutes per 100 pieces")
    assert row.example.text() == "3 h" and "Order 9, promised" in wizard.findings.notes.toPlainText()
    pick(planner, wizard.questions.mode, "Replace them all")
    assert "2 removed" in wizard.counts.text() and not wizard.confirm.isEnabled()
    pick(planner, wizard.questions.mode, "Merge by product, route, step")
    planner.click("Import anyway", wizard)
    assert snapshot(planner).plant.steps["Shelf"][0].hours_per_unit == 3


def test_a_dropped_folder_is_a_whole_plant_and_a_useless_file_says_why(planner):
    planner.start_with(orders="")
    wizard = drop(planner, planner.write("page.csv", "<html><table>"))
    assert "web page" in wizard.findings.notes.toPlainText() and not wizard.confirm.isEnabled()
    planner.click("Cancel", wizard)
    wizard = drop(planner, planner.write("abc.csv", 'a,b\n1,"x, y"\n'))
    assert column(wizard.findings.preview, "b\nnot read") == ["x, y"]
    planner.click("Cancel", wizard)
    wizard = drop(planner, planner.plant(holidays="date\n2027-03-05\n"))
    assert wizard.counts.text().startswith("1 new, 0 changed")
    planner.click("Import", wizard)
    assert len(snapshot(planner).plant.holidays) == 1


def test_a_column_that_is_not_read_and_a_mostly_unusable_file_are_asked_about_once(planner):
    planner.start_with(orders="")
    rows = [
        f"{at},Acme,{'Sofa' if at > 2 else 'Shelf'},1,2027-03-01,2027-03-08,40,{'X' * (at == 1)}"
        for at in range(14)
    ]
    file = planner.write("erp.csv", "\n".join([f"{HEADER.strip()},Deleted", *rows]))
    wizard = drop(planner, file)
    pick(planner, wizard.open_questions.lists["column Deleted"], 'skip: leave out the rows with "X"')
    assert not wizard.confirm.isEnabled()
    pick(
        planner,
        wizard.open_questions.lists["unusable rows"],
        "set aside: go on with the rows that can be used",
    )
    planner.click("Import", wizard)
    assert [line.order for line in snapshot(planner).lines] == ["0", "2"]
    assert drop(planner, file).counts.text() == "0 new, 0 changed, 2 unchanged, 11 unusable"
