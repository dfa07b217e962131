"""A forecast that is wrong or missing, steady prices, and large orders. One mill works 8 hours a day."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.tables import rows
from rmdesk.domain.tables.demand_rows import ForecastRow
from rmdesk.domain.tables.settings import Settings
from rmdesk.planning import Desk
from rmdesk.planning.demand.experience import Experience, past_order
from rmdesk.planning.demand.forecasting import Forecaster, Source
from rmdesk.simulation.congestion import Simulated

START = date(2027, 3, 1)
SHOPS = ("scheduled", "fixed", "congested")


def plant_with(*streams, shop="fixed", **tables):
    """A stream is a class, its orders a day and their margin."""
    last = date(2027, 12, 31)
    return Plant(
        settings=Settings(start=START, horizon=15, shop=shop, max_delay=0, holding_rate=0),
        machine_groups=(
            rows.MachineGroup(group="Mill", machines=tables.pop("machines", 1), hours_per_day=8),
        ),
        routings=(rows.Step(product="Shaft", step=1, group="Mill", hours_per_unit=1),),
        forecast=tuple(
            ForecastRow(
                product="Shaft",
                order_class=name,
                first=START,
                last=last,
                orders_per_day=rate,
                quantity=1,
                margin=margin,
                due_in_days=5,
            )
            for name, rate, margin in streams
        ),
        **tables,
    )


def line(plant, number, day, name="", margin=100.0, quantity=1.0):
    arrival, due = plant.calendar.date(day), plant.calendar.date(day + 5)
    return OrderLine(
        order=str(number),
        product="Shaft",
        quantity=quantity,
        arrival=arrival,
        due=due,
        margin=margin,
        order_class=name,
    )


def forecast_after(plant, days, corrects=True, **per_day):
    lines = [
        line(plant, 0, day, name)
        for day in range(days)
        for name, count in per_day.items()
        for _ in range(count)
    ]
    experience = Experience().with_orders(plant, [past_order(plant, each) for each in lines])
    return Forecaster(plant, corrects).forecast(experience, days)


@pytest.mark.parametrize(
    ("came", "days", "assumed"), [(30, 5, 29), (21, 5, 20.2), (12, 15, 12.2), (1, 1, 18.2)]
)
def test_a_table_follows_the_orders_that_come_but_not_their_chance(came, days, assumed):
    (row,) = forecast_after(plant_with(("a", 20, 100)), days, a=came).rows
    assert row.orders_per_day == pytest.approx(assumed, abs=0.6)


def test_the_mix_is_corrected_too_and_the_doubt_shrinks():
    plant = plant_with(("a", 10, 300), ("b", 10, 100))
    first, later = forecast_after(plant, 0), forecast_after(plant, 20, a=15, b=5)
    assert [row.orders_per_day for row in later.rows] == pytest.approx([15, 5], abs=0.5)
    assert first.doubt == pytest.approx(0.25, abs=0.01) and later.doubt < 0.06


def test_a_table_that_is_insisted_on_stays_as_it_is():
    plant = plant_with(("a", 20, 100))
    insisting = replace(plant, settings=replace(plant.settings, demand_from="table"))
    assert (
        forecast_after(insisting, 5, a=30).rows
        == forecast_after(plant, 5, False, a=30).rows
        == plant.forecast
    )


def test_with_no_forecast_the_first_days_orders_give_one_but_a_pile_is_not_believed():
    plant = plant_with()
    assert forecast_after(plant, 1, a=9).source is Source.NOTHING
    assert forecast_after(plant, 2, a=9).volume.level == pytest.approx(9)
    assert forecast_after(plant, 1, a=200).volume.level == pytest.approx(1.4 * 8)


@pytest.mark.parametrize("shop", SHOPS[:2])
def test_the_seed_hardly_moves_a_price(shop):
    """It stands before any test that asks for `small_samples`, which last for the rest of a module."""
    plant = plant_with(*((f"c{at}", 0.6, 20.0 * at) for at in range(1, 21)), shop=shop)
    desks = (Desk(plant, seed=seed) for seed in range(4))
    least = [desk.quote(desk.start(), line(plant, "Q", 0, quantity=2)).break_even_margin for desk in desks]
    assert np.ptp(least) < 0.2 * min(least)


@pytest.mark.parametrize("shop", SHOPS)
def test_prices_start_from_the_backlog(shop, small_samples):
    """50 orders are open that each had five days, so ten come a day, and only eight can be made."""
    plant = plant_with(shop=shop)
    backlog = [line(plant, at, -1 - at % 5) for at in range(50)]
    desk = Desk(plant, simulator=Simulated)
    state = desk.commit(desk.start(), [replace(each, promised=date(2027, 3, 12)) for each in backlog]).state
    assert desk.model.policy.rates(state)[:, 1].sum() == pytest.approx(10)
    cheap, good = (replace(line(plant, "Q", 0, margin=margin), due=date(2027, 3, 17)) for margin in (5, 200))
    assert (desk.quote(state, cheap).accepted, desk.quote(state, good).accepted) == (False, True)


def test_confirmed_orders_without_a_promise_are_a_backlog_too():
    plant = plant_with()
    desk, waiting = (
        Desk(plant),
        [replace(line(plant, at, at // 4 - 5), status="confirmed") for at in range(20)],
    )
    state = desk.catch_up(desk.start(), waiting, START).state
    assert desk.model.policy.rates(state)[:, 1].sum() == pytest.approx(4)


@pytest.mark.parametrize("shop", SHOPS)
def test_a_large_order_pays_for_the_best_orders_that_it_displaces(shop, small_samples):
    """Some 16 of the 40 blanks would go at 500, and the rest at 20."""
    tables = {
        "materials": (rows.Material(material="Blank", on_hand=40),),
        "bom": (rows.Part(product="Shaft", material="Blank", quantity=1),),
    }
    plant = plant_with(("a", 1, 500), ("b", 4, 20), shop=shop, machines=30, **tables)
    plant = replace(plant, settings=replace(plant.settings, demand_until=plant.calendar.date(15)))
    desk = Desk(plant, simulator=Simulated)
    large = replace(line(plant, "Q", 0, margin=3000, quantity=40), due=date(2027, 3, 19))
    answer = desk.quote(desk.start(), large)
    assert not answer.accepted and answer.break_even_margin == pytest.approx(8500, rel=0.25)
    assert "of that is for its size: it displaces better orders" in answer.explanation
    small = desk.quote(desk.start(), line(plant, "Q", 0, margin=60))
    assert small.accepted and "size" not in small.explanation


def test_orders_in_lumps_move_a_table_less_than_as_many_that_come_evenly():
    plant = plant_with(("", 2.0, 100.0))

    def after(counts):
        lines = [line(plant, 0, day) for day, count in enumerate(counts) for _ in range(count)]
        experience = Experience().with_orders(plant, [past_order(plant, each) for each in lines])
        return Forecaster(plant).forecast(experience, len(counts)).rows[0]

    even, lumpy = after([3] * 40), after([12, 0, 0, 0] * 10)
    assert even.orders_per_day > 2.8 and even.cv is None
    assert 2.0 < lumpy.orders_per_day < 2.4
    assert lumpy.orders_per_day * lumpy.cv**2 == pytest.approx(6.4, abs=0.2)


@pytest.mark.parametrize(("size", "least", "most"), [(1, 1.9, 2.4), (21, 4.0, 4.0)])
def test_a_few_large_orders_make_up_for_missing_small_ones(size, least, most):
    plant = plant_with(("", 4.0, 100.0))
    lines = [line(plant, 0, at // 2, quantity=1 if at % 10 else size) for at in range(80)]
    experience = Experience().with_orders(plant, [past_order(plant, each) for each in lines])
    assert least <= Forecaster(plant).forecast(experience, 40).rows[0].orders_per_day <= most
