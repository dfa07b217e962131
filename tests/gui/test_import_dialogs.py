"""Importing order files that do not explain themselves."""

from planner import HEADER, ORDERS, column
from PySide6.QtWidgets import QMessageBox

from rmdesk.gui.commands.imports import BY_COLUMNS, IMPORT
from rmdesk.gui.dialogs.attention import AttentionDialog
from rmdesk.gui.dialogs.reading import ColumnsDialog, SpellingDialog


def import_text(planner, text, command=IMPORT):
    planner.start_with(orders="")
    planner.choose(command)
    planner.name_file(planner.write("new.csv", text))
    return planner.page("Orders").table


def test_an_empty_project_offers_to_import(planner):
    planner.start_with(orders="")
    page = planner.page("Orders")
    assert page.panel.headline.text() == "No orders yet"
    for report in ("5 new orders", "0 new orders, 5 unchanged"):
        planner.choose(IMPORT) if page.table.listed.rows else planner.click("Import orders…")
        planner.name_file(planner.write("new.csv", ORDERS))
        assert planner.window.statusBar().currentMessage() == f"Imported new.csv: {report}."
        assert len(column(page.table, "Order")) == 5


def test_unknown_columns_are_asked_for(planner):
    text = "Zip,Zap,Zop,Zup,Who,Unit Price,arrival,due\n1,Shelf,3,750,Acme,2,2027-03-01,2027-03-19\n"
    table = import_text(planner, text)
    dialog = planner.dialog(ColumnsDialog)
    assert dialog.choices["due"].currentText() == "due"
    assert not dialog.confirm.isEnabled()
    dialog.money.setCurrentText("Value *")
    for field, header in {
        "order": "Zip",
        "product": "Zap",
        "quantity": "Zop",
        "margin": "Zup",
        "customer": "Who",
    }.items():
        dialog.choices[field].setCurrentText(header)
    planner.click("Import", dialog)
    assert [column(table, title) for title in ("Qty", "Margin", "Customer")] == [["3"], ["750"], ["Acme"]]


def test_columns_can_be_chosen_for_a_file_that_would_pass(planner):
    text = "order,product,Zop,arrival,due,margin\n1,Shelf,3,2027-03-01,2027-03-19,500\n"
    table = import_text(planner, text, BY_COLUMNS)
    dialog = planner.dialog(ColumnsDialog)
    dialog.choices["quantity"].setCurrentText("Zop")
    planner.click("Import", dialog)
    assert column(table, "Qty") == ["3"]


def test_doubtful_dates_and_numbers_are_asked_for(planner):
    table = import_text(planner, "order;product;arrival;due;margin\n1;Shelf;02/03/2027;04/03/2027;1.500\n")
    for _ in range(2):
        dialog = planner.dialog(SpellingDialog)
        assert not dialog.confirm.isEnabled()
        dialog.choice.setCurrentIndex(max(dialog.choice.findData(each) for each in ("DD/MM/YYYY", ",")))
        planner.click("Import", dialog)
    assert (column(table, "Due"), column(table, "Margin")) == (["4 Mar 2027"], ["1,500"])


def test_rows_set_aside_are_listed_with_their_causes(planner):
    import_text(planner, ORDERS + "14,Dunn,<i>Sofa</i>,1,2027-03-02,2027-03-11,10\n")
    box = planner.dialog(QMessageBox)
    assert "5 new orders" in box.text() and "1 row set aside" in box.text()
    planner.click("List the rows set aside", box)
    dialog = planner.dialog(AttentionDialog)
    assert column(dialog.table, "Where") == ["new.csv, line 7"]
    assert "<i>Sofa</i>" in column(dialog.table, "Cause")[0]
    planner.pick(dialog.table, 0)
    assert "customer: Dunn" in dialog.details.toPlainText()
    assert planner.strip.attention.text() == "1 row set aside"


def test_a_useless_file_gets_a_message_and_changes_nothing(planner):
    table = import_text(planner, HEADER + "1,Dunn,Sofa,1,2027-03-02,2027-03-11,10\n")
    assert "new.csv" in planner.read_message()
    assert column(table, "Order") == []
