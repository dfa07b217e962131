"""A file's name on the command line means that file, also on Windows, where no shell expands patterns."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from fixtures.command_line import rmdesk
from fixtures.small_shop import write_orders, write_plant

from rmdesk import cli
from rmdesk.app.project import Project

NAMES = ("Orders [1].csv", "Orders 1.csv", "Orders [2].csv", "$LIST.csv")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LIST", "Orders 1")
    monkeypatch.setattr("faulthandler.enable", lambda: None)
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    write_plant(tmp_path / "plant")
    for number, name in enumerate(NAMES):
        write_orders(tmp_path / name, [f"{number},1,Gear,3,2027-03-01,2027-03-12,200,,"])
    rmdesk("new shop.rmdesk plant --policy fcfs")


@pytest.mark.parametrize(
    ("command", "typed", "read"),
    [
        (["import"], "Orders [1].csv", [0]),
        (["import"], "$LIST.csv", [3]),
        (["update", "--as-of", "2027-03-03"], "Orders [1].csv", [0]),
        (["update", "--as-of", "2027-03-03"], "Orders [?].*", [0, 2]),
        (["update", "--as-of", "2027-03-03"], "Orders [12].csv", []),
    ],
)
def test_a_name_is_never_swapped_for_another(command, typed, read, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["rmdesk", *command, "shop.rmdesk", typed])
    with pytest.raises(SystemExit) as ended:
        cli.main()
    assert ended.value.code == (0 if read else 2)
    with Project.open(Path("shop.rmdesk")) as project:
        assert [int(line.order) for line in project.snapshot().lines] == read
