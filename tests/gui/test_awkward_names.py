"""Markup, formulas, control characters and very long names stay text, on paper, in files and on screen."""

import csv
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from rmdesk.app import actions
from rmdesk.app.dispatch_workbook import write_dispatch_lists
from rmdesk.app.erp_changes import export_for_erp
from rmdesk.app.figures.dispatch import dispatch_lists
from rmdesk.app.figures.paper import paper_of
from rmdesk.app.figures.rate_card import rate_card
from rmdesk.app.project import Project
from rmdesk.app.replay.saving import write_sheets
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.quotations import Quotation
from rmdesk.exchange.tables.plant_files import read_plant
from rmdesk.exchange.writing.plant_workbook import write_plant
from rmdesk.gui.exporting.floor_papers import dispatch_printouts, traveller
from rmdesk.gui.exporting.report import report_of
from rmdesk.printing.pdf import pdf_of
from rmdesk.printing.quotation import quotation_pdf

GROUP, PRODUCT, OPERATOR, ORDER = "=1+1<b>", "<r>&amp;</r>", "@SUM(A1)<b>", "+A1<b>"
TOOL, CUSTOMER = "<b>" + "W" * 997, "<b>Bell&Sons"
TABLES = {
    "settings": "setting,value\nstart,2027-03-01\nhorizon,10\nshop,scheduled\n",
    "machine_groups": f"group,machines,hours_per_day,hourly_rate\n{GROUP},1,8,80",
    "routings": f"product,step,group,hours_per_unit,tool\n{PRODUCT},10,{GROUP},1,{TOOL}",
    "operators": f"operator,hours_per_day\n{OPERATOR},8",
    "skills": f"operator,group\n{OPERATOR},{GROUP}",
    "tools": f"tool,count\n{TOOL},1",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    with Project.create(folder / "a.rmdesk", folder, "fcfs") as project:
        today = project.state.today
        line = OrderLine(
            order=ORDER, product=PRODUCT, customer=CUSTOMER, arrival=today, due=today.replace(day=9), margin=9
        )
        project.apply(project.propose(actions.TakeOrder([line])))
        project.apply(
            project.propose(actions.HoldOffers(Quotation.of("<b>Q", project.asking(line).offers()[:1])))
        )
        project.apply(project.propose(actions.CloseDay()))
        yield project


def test_workbooks_and_csv_files_have_them_as_text(project, tmp_path):
    snapshot, texts = project.snapshot(), set()
    write_dispatch_lists(dispatch_lists(snapshot), tmp_path / "lists.xlsx")
    write_sheets([rate_card(snapshot)], [], tmp_path / "rates.xlsx", "")
    export_for_erp(project, tmp_path / "erp.xlsx")
    for file in tmp_path.glob("*.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(file) for row in sheet for cell in row]
        assert "f" not in {cell.data_type for cell in cells}
        texts |= {cell.value for cell in cells}
    assert texts >= {GROUP, PRODUCT, OPERATOR, ORDER, TOOL}

    export_for_erp(project, tmp_path / "erp")
    with (tmp_path / "erp" / "erp_operations.csv").open(encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert (row["quote"], row["product"], row["group"]) == (f"'{ORDER}", PRODUCT, f"'{GROUP}")

    write_plant(project.plant, tmp_path / "plant.xlsx")
    assert read_plant(tmp_path / "plant.xlsx").plant == project.plant


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="reading the text back takes pdftotext")
def test_pdf_files_and_the_text_for_an_e_mail_spell_them_out(project, qapp):
    snapshot = project.snapshot()
    paper = paper_of(snapshot, snapshot.quotations["<b>Q"])
    lists = dispatch_printouts(snapshot, dispatch_lists(snapshot))
    lot, long = traveller(snapshot, snapshot.book[LineKey(ORDER)], 1), TOOL[:200]
    papers = {
        pdf_of(*lists): (GROUP, PRODUCT, OPERATOR, ORDER, long),
        pdf_of(lot): (GROUP, PRODUCT, ORDER, CUSTOMER, long),
        report_of("Rates", "", {"": [rate_card(snapshot)]}, ()): (GROUP,),
        quotation_pdf(paper, b""): ("<b>Q", PRODUCT, CUSTOMER),
    }
    for pdf, names in papers.items():
        text = subprocess.run(
            ["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True
        ).stdout
        assert [name[:20] for name in names if name not in "".join(text.decode().split())] == []
    assert f"For: {CUSTOMER}\n" in paper.text


@pytest.mark.parametrize("sign", ["\0", "\x1b", "\udcff"])
def test_a_control_character_is_refused_where_it_is_typed(project, sign):
    quotation = project.snapshot().quotations["<b>Q"]
    for action in (
        actions.TakeOrder([replace(quotation.held_lines[0], order="A", customer=sign)]),
        actions.HoldOffers(replace(quotation, number=f"Q{sign}")),
        actions.HoldOffers(replace(quotation, note=sign)),
        actions.Lose(LineKey("<b>Q"), reason=sign),
        actions.Confirm(LineKey("<b>Q"), job=sign),
    ):
        with pytest.raises(UserError, match=f"{ord(sign):04X}, which cannot be printed"):
            project.propose(action)


def test_a_quotation_has_a_limit_on_its_lines(project):
    quotation = project.snapshot().quotations["<b>Q"]
    with pytest.raises(UserError, match="has 201 lines, and the limit is 200"):
        project.propose(actions.HoldOffers(replace(quotation, lines=quotation.lines * 201)))


def test_no_label_or_tip_reads_them_as_markup(project, planner):
    planner.start(planner.folder / shutil.copy(project.snapshot().path, planner.folder))
    planner.session.select(LineKey(ORDER))
    planner.page("Plan")
    for view in ("Dispatch", "Gantt"):
        planner.click(view)
    widgets = planner.window.findChildren(QWidget)
    labels = [each for each in widgets if isinstance(each, QLabel) and "<b>" in each.text()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    assert [each.toolTip() for each in widgets if "<b>" in each.toolTip()] == []
