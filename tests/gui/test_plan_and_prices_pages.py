"""Releases, load, purchases, exports and the heatmaps."""

import csv

import pytest
from planner import ORDERS, PLANT, column, highlighted
from PySide6.QtCore import QPointF
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QToolTip
from python_calamine import CalamineWorkbook

from rmdesk.gui.commands import exports
from rmdesk.gui.dialogs.attention import AttentionDialog


def hover(planner, chart, x, y):
    # A chart takes on its new range when it is next painted.
    planner.qtbot.wait(1)
    chart.grab()
    spot = chart.canvas.mapFromScene(chart.plot.getViewBox().mapViewToScene(QPointF(x, y)))
    planner.qtbot.mouseMove(chart.canvas.viewport(), spot)
    planner.qtbot.waitUntil(QToolTip.isVisible)
    return QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().split("\n")


def test_the_plan_lists_releases_load_and_purchases(planner):
    planner.start_with()
    page = planner.page("Plan")
    assert page.releases.headline.text() == "Nothing to release"

    planner.click("Play")
    assert column(page.table, "Order") == ["9", "13"]
    assert column(page.table, "Status") == ["Released", "Planned"]
    assert page.releases.note.text() == "1 lot today · 1 planned"
    assert (column(page.purchases.table, "Material"), column(page.purchases.table, "Units")) == (
        ["Hinge"],
        ["4"],
    )
    assert hover(planner, page.load.chart, 0, 4) == ["Saw", "Tue 2 Mar 2027", "8 of 8 hours booked"]

    page.filter.setCurrentText("Today")
    assert column(page.table, "Order") == ["9"]
    planner.pick(page.table, 0)
    assert highlighted(planner.page("Orders").table) == ["9"]


def test_the_load_counts_changed_capacity(planner):
    planner.start_with(capacity_changes="group,from,to,machines\nSaw,2027-03-03,2027-03-05,0\n")
    planner.click("Step")
    # 8 hours of the 16 that are left in the first five days.
    assert planner.strip.bottleneck.text() == "50% · Saw"


def test_exports(planner):
    planner.start_with()
    planner.click("Play")
    planner.click("Export…", planner.page("Plan"))
    planner.name_file(planner.folder / "floor.csv")
    with (planner.folder / "floor.csv").open(encoding="utf-8-sig") as file:
        lots = [(row["order"], row["status"]) for row in csv.DictReader(file)]
    assert lots == [("9", "released"), ("13", "planned")]

    planner.choose(exports.WORKBOOK)
    planner.name_file(planner.folder / "all")
    with CalamineWorkbook.from_path(planner.folder / "all.xlsx") as workbook:
        assert {"decisions", "releases", "prices"} <= set(workbook.sheet_names)

    for name in ("results-2027-03-02", "results-2027-03-02-2"):
        planner.choose(exports.FOLDER)
        planner.name_file(planner.folder)
        assert (planner.folder / name / "summary.json").is_file()


def test_a_late_backlog_needs_attention(planner):
    planner.start_with(
        "order,product,quantity,arrival,due,margin,promised\nB1,Shelf,24,2027-02-15,2027-03-02,900,2027-03-02\n"
    )
    planner.click("Step")
    planner.click("1 late")
    dialog = planner.dialog(AttentionDialog)
    assert column(dialog.table, "Cause") == ["Promised for 2 Mar 2027, expected on 4 Mar 2027."]
    planner.pick(dialog.table, 0)
    planner.click("Close", dialog)
    assert str(planner.session.selected) == "B1"
    assert planner.page("Orders").card.verdict.text() == "Running late"


def test_the_heatmaps_follow_the_prices(planner):
    planner.start_with()
    page = planner.page("Prices")
    assert page.hours.headline.text() == "No prices yet"

    planner.click("Step")
    assert str(page.groups.dates[0]) == "2027-03-01"
    planner.click("Play")
    assert str(page.groups.dates[0]) == "2027-03-02"
    assert list(page.materials.names) == ["Steel", "Hinge"]
    # Thirty one-hour orders a day, at 100 each, ask for eight hours.
    name, day, price = hover(planner, page.groups, 4, 0)
    assert (name, day) == ("Saw", "Mon 8 Mar 2027")
    assert float(price.removesuffix(" per machine hour")) == pytest.approx(100, rel=0.35)
    assert column(page.table, "Machine group or material") == ["Saw"]
    assert page.groups.scale.levels()[1] >= page.groups.values.max()


@pytest.mark.parametrize(
    ("policy", "tables", "cause"), [("dynamic", {"forecast": ""}, "no forecast"), ("fcfs", {}, "First come")]
)
def test_without_prices_it_says_so(planner, policy, tables, cause):
    planner.start_with(ORDERS, policy, **tables)
    planner.click("Play")
    page = planner.page("Prices")
    assert page.hours.is_empty and not page.parts.isVisible()
    assert page.hours.headline.text() == "Checking capacity only"
    assert cause in page.hours.advice.text()


def test_many_groups_scroll_under_fixed_dates(planner):
    spare = "".join(f"Bench {number},1,8\n" for number in range(79))
    planner.start_with(machine_groups=PLANT["machine_groups"] + spare)
    planner.click("Step")
    heatmap = planner.page("Prices").groups
    planner.qtbot.waitUntil(heatmap.scroller.isVisible)
    heatmap.scroller.setValue(heatmap.scroller.maximum())
    assert hover(planner, heatmap, 0, 79)[0] == "Bench 78"
