"""Branches and made parts, from files to results. The examples are those of docs/plant.md."""

import re
from datetime import date
from pathlib import Path

import pytest

import rmdesk

PAGE = (Path(__file__).parents[2] / "docs" / "plant.md").read_text(encoding="utf-8")
FRAME, PUMP, PARTS = re.findall(r"(?s)```csv\n(.*?)```", PAGE)


def earliest(project, product, quantity=8):
    return project.quote(product, quantity, "2027-03-02", 1000).quoted_date


def test_branches_shorten_the_quoted_date_in_a_fixed_shop_only(mill):
    assert earliest(mill(routings=FRAME), "Frame") == date(2027, 3, 9)
    congested = mill(more_settings="shop,congested", routings=FRAME)
    assert (
        "line 4, column after: parallel branches are not planned in a congested shop"
        in congested.warnings[-1]
    )


def test_a_made_part_takes_hours_and_materials(mill):
    project = mill(
        routings=PUMP, bom=PARTS.replace("Pump,Gear", "Pump,GEAR"), materials="material,on_hand\nSteel,60"
    )
    assert project.warnings == ()
    assert project.add_order("A", "Pump", 8, "2027-03-02", 1000).quoted_date == date(2027, 3, 5)
    assert project.quote("Pump", 3, "2027-03-12", 1000).reason == "no_material"
    assert earliest(project, "Gear", 4) == date(2027, 3, 5)


def test_a_stocked_part_is_made_once_its_stock_is_spoken_for(mill):
    project = mill(routings=PUMP, bom=PARTS, materials="material,on_hand\nSteel,999\nGear,20")
    for name in "AB":
        assert project.add_order(name, "Pump", 8, "2027-03-04", 1000).accepted
    # A leaves 4 gears, for 2 pumps.
    lots = [(each.order, each.quantity, each.route) for each in project.releases()]
    assert lots == [("A", 8, ""), ("B", 6, "make Gear"), ("B", 2, "")]


def test_a_wrong_link_names_its_file_line_and_column(mill):
    with pytest.raises(rmdesk.UserError, match=r'routings.csv, line 5, column after: "Frame" has no step 35'):
        mill(routings=FRAME.replace("20 30", "20 35"))


@pytest.mark.parametrize(
    ("name", "text", "ready"),
    [
        ("progress", "order,step,quantity_done\nA,30,8", 9),
        ("progress", "order,step,quantity_done\nA,10,8\nA,20,0\nA,30,8\nA,40,0", 10),
        ("capacity_changes", "group,from,to,machines\nMill,2027-03-04,2027-03-05,0", 11),
    ],
)
def test_the_last_step_waits_for_a_branch_that_is_behind(mill, write, name, text, ready):
    # It is released on Tuesday. On Thursday morning it should be welded, and milled by a third.
    project = mill(routings=FRAME)
    project.add_order("A", "Frame", 8, "2027-03-09", 1000)
    project.decide("2027-03-03")
    project.update(write(f"{name}.csv", text), as_of="2027-03-04")
    assert project.answers()[0].expected_date == date(2027, 3, ready)


def test_a_branch_stays_behind_until_a_report_on_it_says_otherwise(mill, write):
    project = mill(routings=FRAME)
    project.add_order("A", "Frame", 8, "2027-03-09", 1000)
    project.decide("2027-03-03")

    def expected(row, morning):
        project.update(
            write("progress.csv", f"order,step,quantity_done\nA,{row}"), as_of=f"2027-03-{morning}"
        )
        return project.answers()[0].expected_date.day

    assert [expected("20,0", "04"), expected("30,8", "05"), expected("20,8", "08")] == [10, 10, 9]


def test_the_release_list_names_every_way_as_the_tables_do(mill):
    project = mill(
        routings="product,step,group,hours_per_unit,route,extra_cost\nShaft,10,Saw,1,alt,5\nShaft,10,Mill,1,std,"
    )
    answers = [project.add_order(name, "Shaft", 8, "2027-03-03", 9000) for name in "AB"]
    assert ["route" in each.explanation for each in answers] == [False, True]
    assert [(each.route, each.extra_cost) for each in project.releases()] == [("std", 0), ("alt", 40)]


def test_a_line_that_sends_another_by_a_route_does_not_seem_to_take_one_itself(mill):
    project = mill(
        routings="product,step,group,hours_per_unit,route,extra_cost\n"
        "Shaft,10,Mill,1,,\nShaft,10,Saw,1,alt,5\nNut,10,Mill,1,,"
    )
    project.add_order("A", "Shaft", 8, "2027-03-03", 9000)
    assert project.quote("Nut", 8, "2027-03-03", 9000).explanation.endswith(
        "A will go by another route. Otherwise it would not be ready by then."
    )
