"""Whatever is done, undone and reopened, the plan fits and no promise breaks untold."""

from dataclasses import replace

import pytest
from fixtures import job_shop
from fixtures.desk_actions import work_at_random
from fixtures.sample_project import march
from fixtures.small_shop import CONGESTED, stream, write_orders, write_plant
from fixtures.written import write_rows, write_tables
from random_plants import varied_case, with_stock_rows

from rmdesk.app.actions import ChangeLine, Confirm, ReportProgress, TakeOrder
from rmdesk.app.morning.updating import update
from rmdesk.app.project import Project
from rmdesk.domain.orders import OrderLine
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.exchange.tables.order_files import order_fields, orders_in
from rmdesk.exchange.tables.plant_files import read_plant

pytestmark = pytest.mark.usefixtures("small_samples")


@pytest.mark.parametrize(
    ("seed", "policy", "tables"), [(0, "dynamic", {}), (1, "fcfs", {}), (4, "dynamic", CONGESTED)]
)
def test_a_small_shop_stays_sound_and_undone_steps_leave_no_trace(tmp_path, seed, policy, tables):
    plant, orders = write_plant(tmp_path / "plant", **tables), write_orders(tmp_path / "all.csv", stream(14))
    shop = read_plant(plant).plant
    lines = orders_in(order_fields(orders, shop, ReadOptions()), shop).lines
    counts = work_at_random(tmp_path, plant, lines, policy, seed, steps=25 if tables else 45)
    assert len(counts) > 8


@pytest.mark.parametrize(
    ("seed", "policy", "scheduled"),
    [
        (2, "fcfs", False),
        (6, "unpriced", False),
        (17, "unpriced", False),
        (10, "dynamic", True),
        (2, "fcfs", True),
    ],
)
def test_so_does_a_random_plant(tmp_path, seed, policy, scheduled):
    plant, lines = varied_case(seed, scheduled=scheduled)
    counts = work_at_random(tmp_path, write_tables(tmp_path / "plant", plant), lines, policy, seed, steps=36)
    assert len(counts) > 8


def test_so_does_one_with_finished_and_expiring_stock(tmp_path):
    plant, lines = varied_case(2, 12)
    folder = write_tables(tmp_path / "plant", with_stock_rows(plant, 2))
    assert len(work_at_random(tmp_path, folder, lines, "unpriced", 2, steps=40)) > 8


def with_an_inquiry(folder, valid_until):
    project = Project.create(
        folder / "a.rmdesk", job_shop.write_plant(folder / "plant", **job_shop.ONE_MILL), "fcfs"
    )
    line = OrderLine(order="Q", product="Shaft", arrival=march(1), due=march(4), margin=9, status="inquiry")
    project.apply(project.propose(TakeOrder([replace(line, valid_until=valid_until)])))
    return project


def test_an_inquiry_that_ran_out_is_planned_once_it_is_an_order_on_hold(tmp_path):
    with with_an_inquiry(tmp_path, march(1)) as project:
        (line,) = project.snapshot().lines
        update(project, [write_rows(tmp_path / "orders.csv", [replace(line, status="on hold")])], march(3))
        assert project.snapshot().standing(line.key) == "accepted"


def test_a_report_tells_of_the_promises_that_its_skipped_days_break(tmp_path):
    with with_an_inquiry(tmp_path, march(12)) as project:
        (line,) = project.snapshot().lines
        project.apply(project.propose(ChangeLine(line.key, 1, march(4), 9, march(4))))
        (delay,) = project.propose(ReportProgress({}, march(9))).impact.broken
        assert (delay.key, delay.promised, delay.was) == (line.key, march(4), march(3))


def test_a_quote_keeps_its_turn_when_its_job_number_is_undone(tmp_path):
    with with_an_inquiry(tmp_path, None) as project:
        (line,) = project.snapshot().lines
        project.apply(project.propose(TakeOrder([replace(line, order="R")])))
        project.apply(project.propose(Confirm(line.key, job="J")))
        for step, orders in ((project.undo, ["Q", "R"]), (project.redo, ["J", "R"])):
            step()
            assert [each.order for each in project.snapshot().lines] == orders
