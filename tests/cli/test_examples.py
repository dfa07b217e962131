import csv
import os
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

import pytest
from schedule_rules import schedule_faults
from tiny_plants import play

from rmdesk.app.examples import EXAMPLES, example_folder
from rmdesk.domain.errors import UserError
from rmdesk.exchange.tables.order_files import order_fields, orders_in
from rmdesk.exchange.tables.plant_files import read_plant

ROOT = Path(__file__).parents[2]
NAMES = [example.name for example in EXAMPLES]


def files_in(folder, pattern="*.csv"):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob(pattern)}


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def from_the_wheel(site, folder, *arguments):
    """What Python prints when it is started in `folder`, with the wheel first on its path and no display."""
    display = {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}
    variables = {name: value for name, value in os.environ.items() if name not in display}
    variables["PYTHONPATH"] = str(site)
    result = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=variables, capture_output=True, text=True
    )
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def test_every_example_folder_is_offered():
    assert {folder.name for folder in (ROOT / "resources/examples").glob("[!.]*")} == set(NAMES)


def test_an_unknown_example_gets_the_list_of_names():
    with pytest.raises(UserError, match="assembler, machine-shop, line"):
        example_folder("bakery")


@pytest.mark.parametrize("name", NAMES)
def test_an_example_reads_cleanly_and_its_forecast_fits_its_orders(name):
    read = read_plant(example_folder(name) / "plant")
    plant, orders = (
        read.plant,
        orders_in(order_fields(example_folder(name) / "orders.csv", read.plant), read.plant),
    )
    assert (read.warnings, orders.warnings, orders.skipped) == ((), (), ())

    inquiries = [line for line in orders.lines if not line.is_backlog]
    days = plant.calendar.day(inquiries[-1].arrival) - plant.calendar.day(plant.settings.start) + 1
    expected_margin = days * sum(row.orders_per_day * row.margin for row in plant.forecast)
    assert sum(line.margin for line in inquiries) == pytest.approx(expected_margin, rel=0.2)
    last_priced = plant.calendar.date(plant.calendar.day(inquiries[-1].arrival) + plant.settings.horizon)
    assert all(row.last >= last_priced for row in plant.forecast)


def test_the_wheel_holds_every_example_and_finds_it_from_any_folder(unpacked_wheel, tmp_path):
    code = "from rmdesk.app.examples import example_folder; print(example_folder('line').parent)"
    found = Path(from_the_wheel(unpacked_wheel, tmp_path, "-c", code).strip())
    assert found == unpacked_wheel / "rmdesk/resources/examples"
    assert files_in(found) == files_in(ROOT / "resources/examples")


def test_the_wheel_holds_the_manual(unpacked_wheel, tmp_path):
    code = "from rmdesk.app.resources import manual_folder; print(manual_folder())"
    manual = Path(from_the_wheel(unpacked_wheel, tmp_path, "-c", code).strip())
    assert manual == unpacked_wheel / "rmdesk/docs"
    for pattern in ("*.md", "*.png"):
        assert files_in(manual, pattern) == files_in(ROOT / "docs", pattern)


@pytest.mark.parametrize(
    ("name", "shortage"),
    [("assembler", "no_material"), ("line", "no_capacity")],
)
def test_an_example_plays_from_the_wheel_and_shows_its_shortage(unpacked_wheel, tmp_path, name, shortage):
    folder = unpacked_wheel / "rmdesk/resources/examples" / name
    run = ["-m", "rmdesk", "run", folder / "plant", folder / "orders.csv", "--out", "results"]
    from_the_wheel(unpacked_wheel, tmp_path, *run, "--policy", "fcfs")
    with (tmp_path / "results/decisions.csv").open(encoding="utf-8-sig", newline="") as file:
        reasons = Counter(row["reason"] for row in csv.DictReader(file))
    assert reasons["profitable"] > reasons.total() / 2
    assert reasons["beyond_horizon"] > 0
    assert reasons[shortage] > 0


def test_the_machine_shop_is_scheduled_by_the_rules_and_refuses_for_hours_and_for_price():
    """Not from the wheel, where its search would be compiled anew."""
    plant = read_plant(example_folder("machine-shop") / "plant").plant
    played = play(
        plant, orders_in(order_fields(example_folder("machine-shop") / "orders.csv", plant), plant).lines
    )
    reasons = Counter(decision.reason for decision in played.decisions.values())
    assert reasons["profitable"] > reasons["unprofitable"] > reasons["no_capacity"] > 0
    assert schedule_faults(plant, played.commitments.values(), []) == []
    steps = (step for taken in played.commitments.values() for lot in taken.lots for step in lot.steps)
    at_work = {stretch.operator for step in steps for stretch in step.stretches}
    assert at_work == {"", *(row.operator for row in plant.operators)}
