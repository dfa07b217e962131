"""What holds for every plant with other routes and overtime."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx
from random_plants import faults, random_orders, random_plant
from tiny_plants import order, play

from rmdesk.domain import rows
from rmdesk.domain.commitments import ResourceKind, lot_uses
from rmdesk.domain.decisions import Reason
from rmdesk.domain.profiles import lot_profile
from rmdesk.domain.settings import POLICY_NAMES


def with_other_ways(plant, seed):
    pick = random.Random(f"ways {seed}")
    groups, steps, parts = list(plant.groups), [], []
    for product, usual in plant.steps.items():
        if pick.random() < 0.7:
            steps += (
                replace(
                    step,
                    route="other",
                    group=step.group and pick.choice(groups),
                    extra_cost=pick.choice([0, 1, 15]),
                    days=step.days and pick.choice([1, 2]),
                )
                for step in usual[: pick.randint(1, len(usual))]
            )
        if plant.limited_parts(product) and pick.random() < 0.7:
            parts.append(rows.Part(product=product, material="Other", quantity=1, route="swap", extra_cost=3))
    return replace(
        plant,
        machine_groups=tuple(
            replace(row, overtime_hours=pick.choice([0, 1.5, 4]), overtime_cost=pick.choice([0, 2, 30]))
            for row in plant.machine_groups
        ),
        routings=(*plant.routings, *steps),
        materials=(*plant.materials, rows.Material(material="Other", on_hand=25)),
        bom=(*plant.bom, *parts),
    )


def case(seed):
    plant = with_other_ways(random_plant(seed), seed)
    return plant, random_orders(seed, plant), POLICY_NAMES[seed % len(POLICY_NAMES)]


def check_costs(plant, commitments):
    """Each lot pays for its route, and all together for just the hours above the usual ones."""
    booked, charged = Counter(), Counter()
    for commitment in commitments:
        line = commitment.line
        for lot in commitment.lots:
            assert lot.extra_cost == approx(
                lot_profile(plant, line.product, lot.quantity, "", lot.route).extra_cost
            )
            for kind, group, when, hours in lot_uses(plant, line, lot):
                if kind is ResourceKind.GROUP and plant.calendar.day(when) >= 0:
                    booked[group, plant.calendar.day(when)] += hours
            for group, when, hours, cost in lot.overtime:
                charged[group, plant.calendar.day(when)] += hours
                assert cost == approx(hours * plant.groups[group].overtime_cost)
    for group, day in booked.keys() | charged.keys():
        above = max(booked[group, day] - plant.hours_by_day(group, day, 1)[0], 0)
        assert charged[group, day] == approx(min(above, plant.overtime_by_day(group, day, 1)[0]), abs=1e-5)


def test_no_plan_exceeds_hours_overtime_or_stock_and_all_that_is_used_is_paid():
    lots = []
    for seed in range(12):
        plant, lines, policy = case(seed)
        played = play(plant, lines, policy)
        for until in (None, 14):
            play(plant, [], policy, until=until, after=played)
            commitments = played.commitments.values()
            assert faults(plant, commitments, played.desk.purchases(played.state)) == [], seed
            check_costs(plant, commitments)
        lots += (lot for found in commitments for lot in found.lots)
    assert {lot.route for lot in lots} == {"", "other", "swap"} and any(lot.overtime for lot in lots)


@pytest.mark.parametrize("seed", range(201, 203))
def test_a_desk_remembers_no_way_that_the_state_does_not_hold(seed):
    plant, lines, policy = case(seed)
    one, many = play(plant, lines, policy), play(plant, lines, policy, new_desk_each_step=True)
    assert (one.decisions, one.commitments) == (many.decisions, many.commitments)


@pytest.mark.parametrize("seed", range(400, 403))
def test_a_line_is_taken_from_its_break_even_margin_up_whatever_way_it_goes(seed):
    plant, lines, _ = case(seed)
    played = play(plant, lines[:10], until=7)

    def quote(margin):
        return played.desk.quote(played.state, order("Q", 13, 11, margin, arrival=7, product="P0"))

    least = quote(1).break_even_margin
    if least is None:
        assert not quote(1e9).accepted
    else:
        assert quote(least + 0.01).accepted
        assert quote(least - 0.01).reason is Reason.UNPROFITABLE
