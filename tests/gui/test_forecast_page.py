import pytest
from planner import HEADER, PLANT, column
from PySide6.QtWidgets import QDialog, QLabel

PAST = HEADER + "".join(f"P{n},Acme,Shelf,1,2027-02-{22 + n % 5},2027-03-01,100\n" for n in range(50))


def test_from_nothing_to_a_history_a_scale_and_a_campaign(planner):
    planner.start_with(orders="", forecast="")
    page = planner.page("Forecast")
    assert page.headline.text() == "Checking capacity only" and page.by_week.is_empty

    planner.click("Add past orders…")
    planner.name_file(planner.write("odd.csv", PAST.replace("due", "xyz")))
    assert any("as the table History" in each.text() for each in planner.dialog(QDialog).findChildren(QLabel))
    planner.dialog(QDialog).accept()

    planner.click("Add past orders…")
    planner.name_file(planner.write("past.csv", PAST))
    planner.dialog(QDialog).accept()
    assert "covers only 5 working days" in page.basis.text()
    assert page.headline.text() == "Learnt from your orders"
    assert "10 a working day" in page.basis.text()
    assert (column(page.table, "Orders came"), column(page.table, "Orders to come")) == (["50.0"], ["200.0"])

    planner.click("Scale demand…")
    planner.dialog(QDialog).percent.setText("50")
    planner.click("Scale")
    assert column(page.table, "Orders to come") == ["100.0"]

    planner.click("Add a campaign…")
    dialog = planner.dialog(QDialog)
    for field, text in ((dialog.first, "2027-03-08"), (dialog.last, "2027-03-05"), (dialog.percent, "300")):
        field.setText(text)
    planner.click("Add")
    assert "before the first day" in dialog.problem.text()
    dialog.last.setText("2027-03-12")
    planner.click("Add")
    assert [round(week.assumed.orders) for week in page.chart.weeks[1:4]] == [25, 75, 25]
    assert planner.session.figures.snapshot.undo_text.startswith("Added a campaign of 300%")


def test_a_week_that_loses_money_is_drawn_below_the_axis(planner):
    forecast = PLANT["forecast"].replace("30,1,100,2", "2,1,-100,2")
    planner.start_with(orders="", policy="fcfs", forecast=forecast)
    page = planner.page("Forecast")
    page.measure.setCurrentText("Margin")
    assert page.chart.plot.viewRange()[1] == pytest.approx([-1100, 0])
