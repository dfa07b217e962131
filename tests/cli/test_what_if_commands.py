import json

import pytest
from fixtures.command_line import rmdesk
from fixtures.small_shop import write_orders, write_plant

from rmdesk.app.project import Project


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Six days of milling are promised for the end of a week of five. A day late costs 20."""
    monkeypatch.chdir(tmp_path)
    write_plant(tmp_path / "plant", forecast="product,from,to,orders_per_day,quantity,margin,due_in_days\n")
    backlog = [f"B{number},,Gear,8,2027-02-22,2027-03-08,1000,,2027-03-08" for number in range(6)]
    write_orders(tmp_path / "orders.csv", backlog)
    rmdesk("run plant orders.csv --out .")
    return tmp_path


def test_a_ranked_row_is_tried_with_its_own_options_and_then_applied(folder):
    with Project.open(folder / "project.rmdesk"):
        assert "Promises saved: 1." in rmdesk("worth-buying project.rmdesk").stdout
        best = json.loads(rmdesk("worth-buying project.rmdesk --json").stdout)[0]
        assert "--apply saves it" in rmdesk(["what-if", "project.rmdesk", *best["options"]]).stdout
    tried = json.loads(rmdesk(["what-if", "project.rmdesk", *best["options"], "--apply", "--json"]).stdout)
    assert (tried["gain"], tried["then"]["promises_broken"], tried["applied"]) == (best["gain"], 0, True)
    assert (tried["lines"][0]["effect"], tried["lines"][0]["now"]) == ("saved", "2027-03-09")
    assert "no promise is late" in rmdesk("worth-buying project.rmdesk").stdout


def test_files_and_options_are_tried_together(folder):
    (folder / "groups.csv").write_text("group,machines,hours_per_day\nDrill,1,8\n")
    (folder / "shifts.csv").write_text("date,group,hours\n06/03/2027,Mill,8\n")
    line = "what-if project.rmdesk --machine drill 2027-03-02 on --table machine_groups groups.csv"
    assert "No gain." in rmdesk(line).stdout
    line += " --table extra_workdays shifts.csv"
    assert "--date-format" in rmdesk(line, 2).stderr
    assert "saves 1 promise" in rmdesk(f"{line} --date-format %d/%m/%Y").stdout
    assert (
        "would no longer fit"
        in rmdesk("what-if project.rmdesk --table machine_groups groups.csv --replace", 2).stderr
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "Name a change"),
        ("--shift Mill soon 8", "soon"),
        ("--parts Bar 2027-03-02 -1", "must be above 0"),
        ("--table receipts missing.csv", "missing.csv"),
        ("--table plant plant", "Nothing would change"),
    ],
)
def test_bad_input_changes_nothing(folder, options, cause):
    before = (folder / "project.rmdesk").read_bytes()
    assert cause in rmdesk(f"what-if project.rmdesk {options} --apply", 2).stderr
    assert (folder / "project.rmdesk").read_bytes() == before
