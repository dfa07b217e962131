"""Joining, renaming, plant tables and remembered mappings, as a script uses them."""

import shlex
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from click.testing import CliRunner
from fixtures.small_shop import write_orders, write_plant

from rmdesk.app.project import Project
from rmdesk.cli.commands import rmdesk as commands

ODD = "Ref,What,qty,due,margin\n{},Cog,2,2027-03-19,50\n"
MAPPED = "--map order=Ref --map product=What --set arrival=2027-03-01 --rename cog=Gear"


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Project.create(Path("shop.rmdesk"), write_plant(tmp_path / "plant"), "fcfs").close()


def take(text, flags="", status=0, name="file.csv"):
    if text is not None:
        Path(name).write_text(text, encoding="utf-8")
    result = CliRunner().invoke(commands, ["import", "shop.rmdesk", name, *shlex.split(flags)])
    assert result.exit_code == status, result.output
    return result.output


def found():
    with Project.open(Path("shop.rmdesk"), write=False) as project:
        return project.snapshot()


def test_a_mapping_is_remembered_by_its_headers_and_can_be_forgotten():
    assert '--map "order=COLUMN"' in take(ODD.format(1), status=2)
    take(ODD.format(1), MAPPED)
    before = Path("shop.rmdesk").read_bytes()
    assert "0 new, 1 unchanged" in take(None)
    assert Path("shop.rmdesk").read_bytes() == before
    said = take("what,REF,due,qty,margin\nCog,2,2027-03-19,2,50\n", "--map quantity=", name="next.csv")
    assert "remembered" in said and 'order from "Ref"' in said
    assert [(line.product, line.quantity) for line in found().lines] == [("Gear", 2), ("Gear", 1)]
    assert "remembered" not in take(ODD.replace("qty", "pcs").format(3), status=2)
    take(ODD.format(3), "--forget", status=2)


def test_a_dry_run_changes_and_remembers_nothing():
    before = Path("shop.rmdesk").read_bytes()
    assert "1 new. This was a dry run" in take(ODD.format(1), f"{MAPPED} --dry-run")
    assert Path("shop.rmdesk").read_bytes() == before


def test_lines_are_joined_to_their_one_head():
    heads = ["No;Order date;Customer;Margin;Note", "007;01.03.2027;Acme;999;a", "007;01.03.2027;Acme;999;b"]
    Path("heads.csv").write_text("\n".join([*heads, "8.0;01.03.2027;Birch;9;", "8.0;02.03.2027;Birch;9;"]))
    lines = "order,line,product,qty,due,value\n" + "".join(f"{n},1,Gear,1,2027-03-19,50\n" for n in (7, 8, 9))
    assert "--join" in take(lines, "--heads heads.csv", status=2)
    said = take(None, "--heads heads.csv --join order=No")
    assert "heads that differ in Order date" in said and '"9" is not among the order heads' in said
    assert [(each.arrival, each.customer, each.margin) for each in found().lines] == [
        (date(2027, 3, 1), "Acme", 50)
    ]
    assert "1 unchanged" in take(None)


def test_the_sheets_of_one_workbook():
    sheets = {
        "Heads": [["order", "arrival"], [1, "2027-03-01"]],
        "Lines": [["order", "product", "qty", "due", "margin"], [1, "Gear", 1, "2027-03-19", 5]],
        "Resources": [["Name", "Count"], ["Drill", 2]],
    }
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    groups = "--table machine_groups --map group=Name --map machines=Count --set hours_per_day=7.5"
    for flags in (groups, "--heads Heads"):
        assert "1 new" in take(None, flags, name="book.xlsx")
    assert (found().plant.groups["Drill"].machines, len(found().lines)) == (2, 1)


def test_merging_keeps_the_rows_and_columns_that_the_file_lacks():
    text = "material,stock\nbar,25\nRod,3\nTube,lots\n"
    assert "1 new, 1 updated, 1 set aside" in take(text, "--table materials")
    rows = [(row.material, row.on_hand, row.lead_days) for row in found().plant.materials]
    assert rows == [("Bar", 25, 2), ("Rod", 3, None)]
    assert "0 new, 2 unchanged" in take(None)
    assert "every row can be used" in take(None, "--replace", status=2)
    assert "1 removed" in take("material,stock\nBar,25\n", "--replace")


def test_rows_with_the_same_key_are_not_doubled_by_a_second_import():
    text = "material,date,qty\nBar,2027-03-04,5\nBar,2027-03-04,7\n"
    assert "2 new" in take(text, "--table receipts") and "0 new, 2 unchanged" in take(None)


def test_a_routing_is_taken_whole_or_not_at_all():
    text = "product,step,group,Run\nPin,1,Saw,6\nPin,2,Lathe,6\n#,1,mill,30\n"
    said = take(text, "--table routings --map hours_per_unit=Run --unit hours_per_unit=min/100")
    assert '"Lathe" is not in machine_groups' in said and "Pin" not in found().plant.steps
    take(None, "--rename group:Lathe=Mill")
    steps = found().plant.steps
    assert [(step.group, step.hours_per_unit) for step in steps["Pin"]] == [("Saw", 0.001), ("Mill", 0.001)]


def test_a_table_that_others_need_is_not_replaced():
    said = take("group,machines,hours_per_day\nSaw,1,8\n", "--table machine_groups --replace", status=2)
    assert '"Mill" is not in machine_groups' in said and len(found().plant.groups) == 2


def test_promises_that_a_change_breaks_are_named():
    with Project.open(Path("shop.rmdesk")) as project:
        project.import_orders(write_orders(Path("o.csv"), ["S1,1,Gear,6,2027-03-01,2027-03-04,900,,"]))
        project.decide()
    text = "group,from,to,machines\nMill,2027-03-01,2027-03-10,0\n"
    assert "order S1/1, promised for" in take(text, "--table capacity_changes --strict", status=2)
    assert not found().plant.capacity_changes
    assert "order S1/1, promised for" in take(None, "--table capacity_changes")


def test_settings_and_a_whole_plant():
    assert "1 updated, 1 set aside" in take("setting,value\nhorizon,12\ncolour,red\n", "--table settings")
    assert (found().plant.settings.horizon, found().plant.settings.max_delay) == (12, 2)
    assert "1 updated" in take(None, "--table plant", name="plant")
    assert found().plant.settings.horizon == 8


@pytest.mark.parametrize(
    ("row", "flag"), [("02/03/2027;5", "--date-format DD/MM/YYYY"), ("2027-03-02;1.500", "--decimal")]
)
def test_a_doubt_names_the_flag_that_settles_it(row, flag):
    assert flag in take(f"order;product;arrival;due;margin\n1;Gear;2027-03-01;{row}\n", status=2)
