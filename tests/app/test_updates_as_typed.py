"""Updates after skipped days, on one mill of 8 hours a day. A pin takes an hour, and a bolt a rod too.

The plant starts on Monday the 1st, and works every day.
"""

from dataclasses import replace
from datetime import date

import pytest
from fixtures.small_shop import write_plant

from rmdesk.app import actions
from rmdesk.app.figures.overview import figures_of
from rmdesk.app.morning.updating import update
from rmdesk.app.project import Project
from rmdesk.cli.floor_reports import update_result
from rmdesk.domain.errors import UserError

PLANT = {
    "settings": "setting,value\nstart,2027-03-01\nhorizon,20\nworkdays,Mon Tue Wed Thu Fri Sat Sun\n",
    "machine_groups": "group,machines,hours_per_day\nMill,1,8\n",
    "routings": "product,step,group,hours_per_unit\nPin,1,Mill,1\nBolt,1,Mill,1\n",
    "materials": "material,on_hand\nRod,0\n",
    "bom": "product,material,quantity\nBolt,Rod,1\n",
    "classes": "",
    "products": "",
    "forecast": "",
}
DOWN, RECEIPTS = "group,from,to,machines\n", "material,date,quantity\n"


def march(day):
    return date(2027, 3, day)


@pytest.fixture
def shop(tmp_path):
    """Opens a project with an order of 8 pieces for each due day. They are named A, B and so on."""
    opened = []

    def open_with(product, *dues, **tables):
        plant = write_plant(tmp_path / "plant", **{**PLANT, **tables})
        opened.append(project := Project.create(tmp_path / "a.rmdesk", plant, "unpriced"))
        rows = [f"{'ABC'[at]},{product},8,2027-02-28,{march(due)},800\n" for at, due in enumerate(dues)]
        take(project, 1, orders="".join(["order,product,quantity,arrival,due,margin\n", *rows]))
        return project

    yield open_with
    opened[0].close()


def take(project, day, on_step=lambda *_: None, **files):
    paths = [project.snapshot().path.with_name(f"{name}.csv") for name in files]
    for path, text in zip(paths, files.values(), strict=True):
        path.write_text(text, encoding="utf-8")
    return update(project, paths, march(day), on_step=on_step)


def releases(project):
    return {key.order: each.lots[0].release.day for key, each in project.snapshot().commitments.items()}


def broken(done):
    return {each.key.order: (each.now.day, each.cause) for each in done.late if each.is_news}


def test_no_lot_is_taken_to_have_dodged_a_breakdown_on_a_skipped_day(shop):
    project = shop("Pin", 4, 8)
    files = {"capacity_changes": f"{DOWN}Mill,{march(3)},{march(3)},0\nMill,{march(7)},{march(8)},0\n"}
    done = take(project, 7, **files)
    assert releases(project) == {"A": 4, "B": 9}
    assert broken(done) == {
        "A": (5, "Mill is down on 3 Mar 2027."),
        "B": (10, "Mill is down from 7 Mar to 8 Mar 2027."),
    }
    assert done.findings.changes[0].text == "Down on 3 Mar 2027."
    assert take(project, 7, **files).proposal is None
    project.undo()
    assert releases(project) == {"A": 3, "B": 7}


def test_shorter_hours_count_from_the_morning(shop):
    project = shop("Pin", 4, 9)
    assert not take(project, 6, machine_groups="group,machines,hours_per_day\nMill,1,4\n").late
    assert releases(project) == {"A": 3, "B": 7}


def test_nothing_is_bought_on_a_skipped_day_for_a_receipt_that_failed(shop):
    materials = "material,on_hand,lead_days\nRod,0,2\n"
    project = shop("Bolt", 7, 8, materials=materials, receipts=f"{RECEIPTS}Rod,{march(3)},8\n")
    done = take(project, 8, receipts=f"{RECEIPTS}Rod,{march(25)},8\n")
    bought = [(each.order_date.day, each.quantity) for each in project.snapshot().purchases]
    assert bought == [(5, 8), (8, 8)]
    assert broken(done) == {"A": (11, "Rod is short until 10 Mar 2027.")}


def test_a_lot_keeps_the_parts_that_it_took_yesterday(shop):
    project = shop(
        "Bolt",
        materials="material,on_hand\nRod,8\n",
        receipts=f"{RECEIPTS}Rod,{march(4)},8\n",
        classes="class,priority\nKey,1\n",
    )
    rows = f"A,Bolt,8,2027-02-28,{march(3)},800,\nB,Bolt,8,2027-02-28,{march(7)},800,Key\n"
    take(project, 2, orders=f"order,product,quantity,arrival,due,margin,class\n{rows}")
    assert releases(project) == {"A": 2, "B": 6}
    done = take(project, 3, receipts=f"{RECEIPTS}Rod,{march(12)},8\n")
    assert broken(done) == {"B": (13, "Rod is short until 12 Mar 2027.")}


def test_a_late_part_is_named_though_the_machine_is_down_too(shop):
    project = shop("Bolt", 5, receipts=f"{RECEIPTS}Rod,{march(3)},8\n")
    down = f"{DOWN}Mill,{march(4)},{march(6)},0\n"
    done = take(project, 2, receipts=f"{RECEIPTS}Rod,{march(8)},8\n", capacity_changes=down)
    assert broken(done) == {"A": (9, "Rod is short until 8 Mar 2027. Mill is down from 4 Mar to 6 Mar 2027.")}


def test_editing_a_receipt_from_before_a_count_leaves_the_count(shop):
    project = shop("Bolt", 9, receipts=f"{RECEIPTS}Rod,{march(2)},20\n")
    take(project, 3, materials="material,on_hand\nRod,11\n")
    (receipt,) = project.plant.receipts
    for change, left in (({"quantity": 12}, 3), ({"date": march(5)}, 23)):
        plant = replace(project.plant, receipts=(replace(receipt, **change),))
        project.apply(project.propose(actions.ChangePlant(plant, "Edit a receipt")))
        assert figures_of(project.snapshot()).stocks[0].level[-1] == left


def test_a_line_that_is_less_late_is_not_called_mended(shop, capsys):
    project = shop("Pin", 3)
    take(project, 2, capacity_changes=f"{DOWN}Mill,{march(2)},{march(5)},0\n")
    done = take(project, 2, capacity_changes=f"{DOWN}Mill,{march(2)},{march(3)},0\n")
    update_result(done, project.snapshot())
    said = capsys.readouterr().out
    assert "Still late: 1" in said and "2027-03-07    2027-03-05" in said and "mended" not in said


def test_an_update_counts_its_steps_and_can_be_stopped_at_one(shop):
    project, steps = shop("Pin", 4), []
    before, orders = project.snapshot(), "order,status\nA,done\n"

    def stop(done, _):
        if done == 2:
            raise UserError("Stopped.")

    with pytest.raises(UserError, match="Stopped"):
        take(project, 5, stop, orders=orders)
    assert project.snapshot() is before
    take(project, 5, lambda *step: steps.append(step), orders=orders)
    assert steps == [(done, 5) for done in range(6)]
