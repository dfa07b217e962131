"""Work that a large or patient book can do without."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from tiny_plants import day, expect, lathe, order, play

from rmdesk.domain.tables import rows
from rmdesk.planning.buckets.plan_builder import PlanBuilder

STRICT = {"max_delay": 0, "holding_rate": 0}


def backlog(count, due):
    return [
        order(f"B{at}", 1 + at % 3, due=due + at % 7, promised=due, margin=100 + at) for at in range(count)
    ]


def test_a_patched_layout_is_that_of_the_book_laid_out_afresh():
    played = play(lathe(machines=3), backlog(45, due=9), "unpriced", until=5)
    shop, lines = played.desk.shop, list(played.state.book.items())
    assert {lot.released for _, taken in lines for lot in taken.lots} == {True, False}
    swapped = [lines[-1], *lines[1:-1], lines[0]]
    builder = PlanBuilder(shop, False)
    for book in (lines[:20], lines, swapped, swapped[:-4], lines[1:], lines[::-1], [], lines):
        state = replace(played.state, book=dict(book))
        patched, fresh = builder.schedule(state), PlanBuilder(shop, False).schedule(state)
        assert (patched.jobs, patched.owners) == (fresh.jobs, fresh.owners)
        assert np.array_equal(patched.days, fresh.days)
        assert np.array_equal(patched.free, fresh.free)
        assert all(map(np.array_equal, patched.users(0), fresh.users(0)))


@pytest.mark.parametrize(
    ("lots", "due", "due_in", "priced_on"), [(40, 50, 50, 0), (40, 20, 50, 1), (40, 50, 3, 1), (5, 50, 50, 1)]
)
def test_prices_skip_a_morning_only_if_a_large_book_and_new_orders_can_wait(lots, due, due_in, priced_on):
    plant = lathe(settings={**STRICT, "horizon": 3}, forecast=(expect(1, 100, due_in=due_in),))
    assert play(plant, backlog(lots, due), until=1).state.plan.first == day(priced_on)


@pytest.mark.parametrize(("on_hand", "price"), [(20, 50), (1e5, 0)])
def test_a_huge_program_finds_the_price_of_a_part_that_had_none(monkeypatch, on_hand, price):
    monkeypatch.setattr("rmdesk.planning.pricing.scenario_program._HUGE", 0)
    monkeypatch.setattr("rmdesk.planning.pricing.candidates.LARGE", 0)
    plant = lathe(
        machines=50,
        settings=STRICT,
        forecast=(expect(40, 100),),
        bom=(rows.Part(product="Pin", material="Rod", quantity=2),),
        materials=(rows.Material(material="Rod", on_hand=on_hand),),
    )
    assert play(plant, [], until=0).state.prices.window(0, 3)[1] == approx(price, abs=0.5)


def test_a_line_of_very_many_lots_is_scheduled_whole_and_without_a_gap():
    """450 lots of 0.1 hours take six days of eight hours, from tomorrow on."""
    plant = lathe()
    plant = replace(
        plant,
        settings=replace(plant.settings, shop="scheduled"),
        routings=(replace(plant.routings[0], hours_per_unit=0.1),),
        products=(rows.Product(product=plant.routings[0].product, max_lot=1),),
    )
    (taken,) = play(plant, [order("A", 450, due=7)], "unpriced", until=0).state.book.values()
    assert len(taken.lots) == 450 and taken.promised == taken.expected == day(7)
