"""The dynamic programs, against a search of the whole tree of arrivals and decisions."""

from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from pytest import approx

from rmdesk.studies import exact
from rmdesk.studies.optimum import OrderType, TinyPlant, best_expected_profit


def brute_force(plant, day=0, moment=-1, orders=()):
    """Merges no states and checks nothing until the end. An order is (type, due, quoted, release)."""
    if day > plant.end:
        return profit_at_the_end(plant, orders)
    if moment == -1:
        choices = product(*([each] if each[3] is not None else [each, (*each[:3], day)] for each in orders))
        return max(brute_force(plant, day, 0, choice) for choice in choices)
    if moment == plant.moments or day >= plant.arrival_days:
        return brute_force(plant, day + 1, -1, orders)
    refused = brute_force(plant, day, moment + 1, orders)
    expected = (1 - sum(kind.chance for kind in plant.types)) * refused
    for kind in plant.types:
        due = day + kind.due_in
        dates = range(min(due, plant.end), plant.end + 1) if plant.firm else [plant.end]
        taken = (brute_force(plant, day, moment + 1, (*orders, (kind, due, date, None))) for date in dates)
        expected += kind.chance * max(refused, *taken)
    return expected


def profit_at_the_end(plant, orders):
    profit, busy = 0.0, Counter()
    for kind, due, quoted, release in orders:
        if release is None or (ready := release + len(kind.route)) > quoted:
            return float("-inf")
        if plant.parts and sum(other[3] is not None and other[3] <= release for other in orders) > sum(
            plant.parts[: release + 1]
        ):
            return float("-inf")
        busy.update((group, release + at) for at, group in enumerate(kind.route))
        late = max((quoted if plant.firm else ready) - due, 0)
        profit += kind.margin * (1 - plant.holding_rate * max(due - ready, 0) - plant.lateness_rate * late)
    return (
        profit if all(count <= plant.machines[group] for (group, _), count in busy.items()) else float("-inf")
    )


def test_one_part_is_kept_for_the_better_order():
    # Refuse the 100 at the first moment, since the second is worth 0.5 × 300 + 0.4 × 100 = 190.
    types = OrderType(0.5, 300, 2, (0,)), OrderType(0.4, 100, 2, (0,))
    plant = TinyPlant(True, (9,), (1,), types, 1, 2, 2, 0, 0)
    assert best_expected_profit(plant) == approx(0.5 * 300 + 0.5 * 190)


@pytest.mark.parametrize("model", exact.MODELS)
@pytest.mark.parametrize(("number", "days", "moments"), [(0, 3, 1), (1, 1, 3), (2, 3, 1)])
def test_the_dynamic_program_agrees_with_brute_force(model, number, days, moments):
    plant = replace(exact.tiny_plant(model, 0, number), arrival_days=days, moments=moments, end=days + 2)
    assert best_expected_profit(plant) == approx(brute_force(plant))


@pytest.mark.parametrize("model", exact.MODELS)
def test_the_optimum_lies_between_every_policy_and_hindsight(model):
    plant = replace(exact.tiny_plant(model, 0, 0), arrival_days=1, moments=3, end=4)
    profits = {name: exact.expected_profit(plant, name, 0) for name in (exact.OPTIMUM, *exact.RIVALS)}
    best, bound = profits.pop(exact.OPTIMUM), profits.pop("hindsight")
    assert 0 < min(profits.values()) <= max(profits.values()) <= best + 1e-9 <= bound + 2e-9
