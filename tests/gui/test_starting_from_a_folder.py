"""A folder of exports is dropped on the welcome page, and each morning after that is one click."""

from datetime import date

from fixtures.erp_exports import J3, JOBS, STEPS, TUESDAY, first_exports, write
from planner import column
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from rmdesk.domain.orders import LineKey
from rmdesk.gui.dialogs.dialog import Dialog
from rmdesk.gui.morning.dialog import UpdateDialog
from rmdesk.gui.morning.starting import StartDialog


def drop(planner, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPoint(9, 9), *how), QDropEvent(QPoint(9, 9), *how)):
        QApplication.sendEvent(planner.window, event)
    planner.wait()


def take_them_in(planner, folder):
    today = planner.window.centralWidget().page
    today.refresh()
    planner.qtbot.waitUntil(lambda: today.newer.isVisible() and folder in today.newer.text())
    planner.click("Take them in")
    planner.wait()


def test_a_drop_one_answer_and_a_click_each_morning(planner):
    exports = first_exports(planner.folder / "2027-03-01", JobOperations=STEPS + "J1,Axle,10,8,7,C\n")
    planner.start()
    drop(planner, exports)
    dialog = planner.dialog(StartDialog)
    dialog.place.folder.setText(str(planner.folder))
    roles = {name: choice.currentText() for name, choice in dialog.reading.files.tables.items()}
    assert (roles["OpenJobs.csv"], roles["ClosedJobs.csv"]) == ("Orders", "History")
    assert "the status" in dialog.reading.verdict.text() and not dialog.confirm.isEnabled()
    dialog.reading.question.activated.emit(0)
    planner.wait()
    planner.click("Create", dialog)
    assert planner.session.snapshot.book[LineKey("J1")].lots[0].position[:2] == (10, 8)
    write(planner.folder / "2027-03-02", TUESDAY | {"JobOperations.csv": STEPS + "J1,Axle,20,8,7,C\n"})
    take_them_in(planner, "2027-03-02")
    snapshot = planner.session.snapshot
    assert not planner.dialogs()
    assert (snapshot.today, [key.order for key in snapshot.book]) == (date(2027, 3, 2), ["J2", "J3"])
    write(planner.folder / "2027-03-03", {"OpenJobs.csv": JOBS + J3})
    take_them_in(planner, "2027-03-03")
    asking = planner.dialog(UpdateDialog)
    assert asking.lists.currentWidget() is asking.lists.missing
    assert column(asking.lists.missing.table, "Order") == ["J2"]
    asking.lists.always.click()
    planner.wait()
    planner.click("Take it in", asking)
    assert planner.session.snapshot.by_key[LineKey("J2")].status == "done"
    planner.qtbot.waitUntil(lambda: not planner.window.centralWidget().page.newer.isVisible())


def test_a_missing_column_can_be_one_value_for_every_row(planner):
    groups = {"Work Centres": "Work Centre,Machines\nSaw,1\nLathe,1\n"}
    planner.start()
    drop(planner, first_exports(planner.folder / "2027-03-01", **groups))
    dialog = planner.dialog(StartDialog)
    question = dialog.reading.question
    question.activated.emit(question.findText("A fixed value…"))
    typing = dialog.findChild(Dialog)
    typing.findChild(QLineEdit).setText("16")
    planner.click("Use it", typing)
    planner.wait()
    assert [group.hours_per_day for group in dialog.outcome.plant.plant.machine_groups] == [16, 16]
