"""The columns of a shop with queues, as people write them."""

from dataclasses import replace

import pytest
from fixtures.small_shop import write_plant

from rmdesk.domain.errors import UserError
from rmdesk.exchange.plant_files import read_plant
from rmdesk.exchange.plant_workbook import write_plant as write_workbook

SETTINGS = "setting;value\nstart;2027-03-01\n"


def groups(headers, cells):
    return f"group,machines,hours_per_day,{headers}\nSaw,1,8,{cells}\nMill,1,8\n"


@pytest.fixture
def load(tmp_path):
    return lambda **tables: read_plant(write_plant(tmp_path / "plant", **tables))


@pytest.mark.parametrize(
    ("row", "level"),
    [
        *((f"service_level;{text}", 0.9) for text in ("90%", "90 %", "90", "0.9", "0,90", "90,0", "0.900")),
        ("Service level (%);99.9", 0.999),
        ("service_level;", 0.95),
    ],
)
def test_a_service_level(load, row, level):
    assert load(settings=f"{SETTINGS}{row}\n").plant.settings.service_level == level


@pytest.mark.parametrize("text", ["1", "100", "100%", "0.95%", "5", "0", "9500%"])
def test_a_service_level_that_cannot_be(load, text):
    with pytest.raises(UserError, match=r"must be from 50% to 99\.9%"):
        load(settings=f"{SETTINGS}service_level;{text}\n")


def test_a_setting_in_another_unit_is_not_taken_for_its_own(load):
    with pytest.raises(UserError, match="is not a setting"):
        load(settings=f"{SETTINGS}horizon (weeks);4\n")


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("cv,hours_between_failures,repair_hours", "0.5,90,1.5"),
        ("CV,MTBF (h),MTTR (min)", "50%,90,90"),
        ("CV %,MTBF hours,repair_minutes", "50,90:00,90"),
        ("Variability,MTBF in min,Repair time [h]", "0.5,5400,1:30"),
    ],
)
def test_units_in_headers(load, headers, cells):
    saw = load(machine_groups=groups(headers, cells)).plant.groups["Saw"]
    assert (saw.cv, saw.hours_between_failures, saw.repair_hours) == (0.5, 90, 1.5)


def test_days_are_never_read_as_hours_nor_hours_as_days(load, tmp_path):
    assert load(machine_groups=groups("queue_days (h)", "12")).plant.groups["Saw"].queue_days == 0.5
    (tmp_path / "plant" / "machine_groups.csv").write_text(groups("MTBF (days)", "12"))
    with pytest.raises(UserError, match="counts in days, and hours_between_failures needs hours"):
        read_plant(tmp_path / "plant")


@pytest.mark.parametrize(
    ("settings", "headers", "cells", "warning"),
    [
        ("", "mtbf", "90", "breakdowns cost no time"),
        ("", "mttr", "2", "never fails"),
        ("", "mtbf,mttr", "20,90", "longer than it works"),
        ("", "batch_size,sublots", "5,2", "its sublots do not count"),
        ("", "batch_size", "5", "the time of a batch in hours_per_lot"),
        ("wip_rate;0,1%", "cv", "0.5", "it is not charged"),
        ("shop;congested", "cv", "", "no group or step has a cv"),
        ("shop;congested", "cv,queue_days", "0.5,1", "a least stay"),
    ],
)
def test_doubtful_shops_get_a_warning(load, settings, headers, cells, warning):
    read = load(settings=f"{SETTINGS}{settings}\n", machine_groups=groups(headers, cells))
    assert sum(warning in each for each in read.warnings) == 1


def test_a_congested_shop_splits_any_routing_and_comes_back_from_a_workbook(load, tmp_path):
    read = load(
        settings=f"{SETTINGS}shop;congested\nsplit;yes\nwip_rate;0,1%\nservice_level;97,5\n",
        machine_groups=groups("cv,mtbf,mttr,batch_size", "0.5,90,2,12"),
        routings="product,step,group,hours_per_lot,family,cv\nAxle,1,Saw,2,a,\nGear,1,Mill,1,b,0.3\n",
        setups="group,from_family,to_family,hours\nMill,a,b,1\n",
    )
    settings = read.plant.settings
    assert (read.warnings, settings) == ((), replace(settings, wip_rate=0.001, service_level=0.975))
    write_workbook(read.plant, tmp_path / "plant.xlsx")
    assert read_plant(tmp_path / "plant.xlsx").plant == read.plant
