"""What is on screen, saved and read back."""

import csv
import shutil
import subprocess
from datetime import date, datetime

import openpyxl
import pytest
from plan_clicks import HEADER, ORDERS, click_entry, open_menu, start_plan, view
from planner import column
from PySide6.QtGui import QColor, QImage

from rmdesk.gui.commands import exports
from rmdesk.gui.exporting.screen import copy_of, on_screen
from rmdesk.gui.spelling import reached_date
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table

FORMULA, MARKUP = "=SUM(1+1)", "<r><b>Birch</b></r>"
ODD_ORDERS = ORDERS.replace("Cole", FORMULA).replace("Birch", MARKUP)


def export(planner, name, entry=None):
    planner.click("Export…")
    if entry:
        click_entry(planner, entry)
    planner.name_file(planner.folder / name)
    return planner.folder / name


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def sheet_of(path):
    return openpyxl.load_workbook(path).active


def test_a_list_is_saved_as_it_is_filtered_and_sorted_and_text_stays_text(planner):
    releases = start_plan(planner, ODD_ORDERS).releases
    releases.panel.filter.setCurrentText("Planned")
    planner.sort_by(releases.table, "Qty")
    rows = csv_rows(export(planner, "list.csv"))
    assert ",".join(rows[0]) == "Release,Status,Order,Lot,Customer,Product,Qty,Ready,Promised,Due"
    assert [row[2] for row in rows[1:]] == column(releases.table, "Order") == ["4", "3", "2", "3"]
    assert rows[2][:7] == ["2027-03-08", "Planned", "3", "2 of 2", f"'{FORMULA}", "Door", "2"]

    sheet = sheet_of(export(planner, "list.xlsx"))
    assert [cell.value for cell in sheet[3]][:7] == [
        datetime(2027, 3, 8),
        "Planned",
        "3",
        "2 of 2",
        FORMULA,
        "Door",
        2,
    ]
    assert (sheet["E3"].data_type, sheet["E4"].value) == ("s", MARKUP)
    assert sheet["A1"].font.bold and sheet.freeze_panes == "A2" and sheet.auto_filter.ref == "A1:J5"

    before = (planner.folder / "list.csv").read_bytes()
    for name in ("list.txt", "list.pdf"):
        assert not export(planner, name).exists()
        assert "ends in .csv or .xlsx" in planner.read_message()
    assert (planner.folder / "list.csv").read_bytes() == before and not list(planner.folder.glob(".rmdesk-*"))


def test_every_page_exports_its_lists_and_charts(planner):
    start_plan(
        planner, ORDERS.replace("Acme", "").replace("Birch", "").replace("Cole", "").replace("Dunn", "")
    )
    view(planner, "Load")
    planner.click("Export…")
    assert len(open_menu(planner).actions()) == 3
    open_menu(planner).close()
    share = sheet_of(export(planner, "load.xlsx", "Load"))["B2"]
    assert (share.value, share.number_format) == (0.275, "0%")
    for title, entry in (("Load", "Saw: hours"), ("Stock", "Steel: projected"), ("Gantt", None)):
        chart = view(planner, title).chart
        picture = QImage(str(export(planner, f"{title}.png", entry)))
        assert picture.width() > 2 * chart.width()
        grid = (
            picture.pixel(x, y) for x in range(0, picture.width(), 9) for y in range(0, picture.height(), 9)
        )
        assert QColor(colours().series[0]).rgb() in grid

    planner.qtbot.keyClicks(planner.page("Orders").search, "frame")
    header, *rows = csv_rows(export(planner, "orders-shown.csv", "Orders"))
    assert "Customer" not in header
    assert [(row[0], row[header.index("Margin")]) for row in rows] == [("2", "3000"), ("4", "900")]

    planner.page("Log")
    entry = "Log" if len(on_screen(planner.window)) > 1 else None
    sheet = sheet_of(export(planner, "log.xlsx", entry))
    assert sheet["A1"].value == "When" and abs((sheet["A2"].value.date() - date.today()).days) <= 1

    planner.page("Plant").turn_to("Forecast")
    sheet = sheet_of(export(planner, "forecast.xlsx"))
    values = [cell.value for cell in sheet[2]]
    assert sheet.max_row == 2 and {"Shelf", datetime(2027, 12, 31), 30} <= set(values)


def test_everything_is_saved_as_a_workbook_or_as_csv_files(planner):
    start_plan(planner)
    planner.choose(exports.RELEASES)
    planner.name_file(planner.folder / "lots.csv")
    assert [row[0] for row in csv_rows(planner.folder / "lots.csv")] == ["order", "1", "2", "3", "3", "4"]
    planner.choose(exports.WORKBOOK)
    planner.name_file(planner.folder / "all")
    assert {"decisions", "releases", "prices"} <= set(
        openpyxl.load_workbook(planner.folder / "all.xlsx").sheetnames
    )
    for name in ("results-2027-03-01", "results-2027-03-01-2"):
        planner.choose(exports.FOLDER)
        planner.name_file(planner.folder)
        assert (planner.folder / name / "summary.json").is_file()


def test_the_release_list_is_printed_on_numbered_pages(planner):
    orders = (
        f"1,{FORMULA},Shelf,40,2027-02-26,2027-03-12,9000,,\n2,{MARKUP},Frame,1,2027-03-01,2027-03-12,900,,\n"
    )
    start_plan(planner, HEADER + orders, products="product,max_lot\nShelf,1\n")
    planner.page("Orders")
    planner.choose(exports.PRINT)
    planner.name_file(planner.folder / "floor")
    path = planner.folder / "floor.pdf"
    assert path.read_bytes().count(b"/Type /Page\n") == 2

    planner.qtbot.keyClicks(planner.page("Plan").releases.search, "nothing")
    planner.click("PDF…")
    assert "nothing to print" in planner.read_message()

    if not shutil.which("pdftotext"):
        pytest.skip("reading the text back takes pdftotext")
    text = subprocess.run(
        ["pdftotext", "-layout", path, "-"], capture_output=True, check=True
    ).stdout.decode()
    pages = [" ".join(page.split()) for page in text.split("\f")[:-1]]
    for number, page in enumerate(pages, 1):
        assert "Release list, Mon 1 Mar 2027" in page and "Started Release Status Order" in page
        assert f"Page {number} of 2" in page
    assert text.count(FORMULA) == 40 and text.count(MARKUP) == 1


def test_a_matrix_keeps_the_names_of_its_rows_and_an_empty_editor_gives_its_titles(planner):
    routings = (
        "product,step,group,hours_per_unit,family\nShelf,1,Saw,1,Oak\nFrame,1,Saw,1,Ash\nDoor,1,Saw,1,Ash\n"
    )
    planner.start_with(
        "", "fcfs", routings=routings, setups="group,from_family,to_family,hours\nSaw,Oak,Ash,1.5\n"
    )
    page = planner.page("Plant")
    page.turn_to("Setups")
    header, *rows = csv_rows(export(planner, "setups.csv"))
    (oak,) = (row for row in rows if "Oak" in row[0])
    assert "Ash" in header[oak.index("1.5")]
    page.turn_to("Receipts")
    assert len(csv_rows(export(planner, "receipts.csv"))) == 1


def test_a_date_that_is_never_reached_is_exported_in_words(planner):
    table = Table("Late", [Field("Ready", lambda when: when, reached_date, number=True)])
    planner.qtbot.addWidget(table)
    table.set_rows([date(2027, 3, 5), date.max])
    assert list(copy_of(table).rows) == [[date(2027, 3, 5)], ["No date"]]
