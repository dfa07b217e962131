"""Past a limit comes a quick refusal that names the place and the cause. Up to it, work goes on."""

import re
import shutil
import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest
from past_limits import CASES, HEADERS, ORDER, PLANT, plant, refusals
from saved_forms import march, text

from rmdesk.app.actions import ChangePlant
from rmdesk.app.project import Project
from rmdesk.domain import limits
from rmdesk.domain.checks.effort import excess_of
from rmdesk.domain.errors import UserError
from rmdesk.exchange.reading.pasting import pasted_cells


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_each_is_refused_under_a_cap_on_memory_and_time(tmp_path):
    names = [name for name, case in CASES.items() if not case.large]
    found = refusals(names, tmp_path)
    assert list(found) == names
    assert {name: each for name, each in found.items() if CASES[name].message not in each.message} == {}
    assert {each.status for each in found.values()} == {2}


def test_the_page_has_every_limit_in_turn():
    def shown(name, value):
        if isinstance(value, timedelta):
            return f"{value.days // 365}"
        if name.endswith("_YEAR"):
            return f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}"
        if name.endswith("_BYTES"):
            return f"{value // 10**6:,} MB" if value >= 10**6 else f"{value // 1000} kB"
        return "10¹⁵" if value == 1e15 else f"{value:,}"

    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = re.findall(r"\*\*(\d.*?)\*\*", page)
    declared = [shown(*each) for each in vars(limits).items() if each[0].isupper() and each[0] != "LAST_YEAR"]
    assert [cell[: len(value) + 1].strip() for cell, value in zip(stated, declared, strict=True)] == declared


def project_with(folder, rows, headers=HEADERS, **tables):
    plant(**tables)(folder)
    (folder / "orders.csv").write_text(text([headers, *rows]), encoding="utf-8", newline="")
    project = Project.create(folder / "a.rmdesk", folder / "plant", "unpriced")
    return project, project.import_orders(folder / "orders.csv")


def test_values_at_their_limits_pass_and_a_long_note_is_not_read(tmp_path):
    row = ["x" * 1000, "Pin", 100_000.0, march(1), date(2200, 12, 31), 1e15, "note " * 20_000]
    project, report = project_with(tmp_path, [row], [*HEADERS, "note"])
    with project:
        assert (report.new, report.skipped) == (1, ())


def test_orders_may_lead_far_ahead_but_not_jump(tmp_path):
    years = (2072, 2035, 2029, 2032)
    project, report = project_with(
        tmp_path, [[str(each), "Pin", 1.0, *[date(each, 3, 1)] * 2, 5.0] for each in years]
    )
    with project:
        assert (report.new, [each.row for each in report.skipped]) == (3, [2])
        moved = replace(project.plant, settings=replace(project.plant.settings, start=date(1927, 3, 1)))
        project.apply(project.propose(ChangePlant(moved, "A slip")))
        with pytest.raises(UserError, match="of 2029-03-01, is more than three years after today"):
            project.decide()


def test_a_released_lot_that_never_ends_is_planned_and_exported(tmp_path):
    routings = "product,step,group,hours_per_unit\nPin,1,Lathe,1e15\n"
    project, _ = project_with(tmp_path, [[*ORDER, march(1)]], [*HEADERS, "released"], routings=routings)
    with project:
        assert project.decide() == 1
        project.export(tmp_path / "out")
    assert len((tmp_path / "out" / "prices.csv").read_text().splitlines()) < 3000


def test_with_queues_a_released_lot_whose_part_never_comes_is_told_why(tmp_path, small_samples):
    tables = {
        "routings": "product,step,group,hours_per_unit\nPin,1,Lathe,20\nPin,2,Lathe,1\n",
        "materials": "material,on_hand\nBar,0\n",
        "bom": "product,material,quantity,step\nPin,Bar,1,2\n",
    }
    rows, headers = [[*ORDER, march(1)]], [*HEADERS, "released"]
    project, _ = project_with(tmp_path, rows, headers, shop="congested", **tables)
    with project:
        project.decide()
        (decision,) = project.snapshot().decisions.values()
    assert (decision.expected_date, "Bar" in decision.explanation) == (None, True)


def test_where_orders_split_the_largest_lot_does_not_count(tmp_path):
    settings, routings = "setting,value\nstart,2027-03-01\nsplit,yes\n", "product,step,days\nPin,1,1\n"
    project, _ = project_with(tmp_path, [ORDER], settings=settings, routings=routings)
    with project:
        assert project.quote("Pin", 200_000, march(15), 100).accepted


def test_a_plant_that_names_no_shop_is_fixed_if_it_is_too_large_to_schedule(tmp_path):
    CASES["1,000 orders a day to schedule"].make(tmp_path)
    (tmp_path / "plant" / "settings.csv").write_text(PLANT["settings"])
    with Project.create(tmp_path / "a.rmdesk", tmp_path / "plant") as project:
        assert (project.plant.settings.shop, "1,000 orders a day" in project.shop_note) == ("fixed", True)
        settings = replace(project.plant.settings, shop="scheduled")
        with pytest.raises(UserError, match=r"10,000 open steps.*give the setting shop,fixed"):
            project.propose(ChangePlant(replace(project.plant, settings=settings), "Schedule it"))


def test_a_saved_project_that_is_past_a_limit_of_work_opens_and_can_be_changed(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "fixtures" / "version-1-congested.rmdesk", tmp_path)
    with pytest.MonkeyPatch.context() as patch, Project.open(Path(path)) as project:
        patch.setattr(limits, "MOST_STEPS_A_DAY", 1)
        assert excess_of(project.plant)
        renamed = replace(project.plant, settings=replace(project.plant.settings, shop_name="Acme"))
        project.apply(project.propose(ChangePlant(renamed, "A letterhead")))
        assert project.plant.settings.shop_name == "Acme"


def test_pasting():
    assert pasted_cells("Mill\t2\r\n" + "\t\r\n" * 1_048_575) == [["Mill", "2"]]
    with pytest.raises(UserError, match="Up to 1,000,000 cells"):
        pasted_cells("1\n" * 1_000_001)
    with pytest.raises(UserError, match="row 2 has a cell of more than 1,000"):
        pasted_cells("a\n" + "b" * 1001)
