"""The runs of the studies of machine shops, and their tables."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from rmdesk.domain.tables.settings import POLICY_NAMES
from rmdesk.studies.beds.machine_shops import MACHINE_SHOPS
from rmdesk.studies.beds.streams import CLASSES
from rmdesk.studies.comparisons import chosen_policies
from rmdesk.studies.figures import Row, grouped, numbers, with_interval
from rmdesk.studies.machine_shops.asking_prices import (
    FEW_QUOTES,
    MARKUPS,
    ONE_MARKUP,
    RECOMMENDED,
    STANDARD,
    TWO_CAMPS,
    USUAL,
)
from rmdesk.studies.machine_shops.on_the_floor import FLOOR, KINDS, SHOPS
from rmdesk.studies.machine_shops.results import COLD, OTHER_SHOPS
from rmdesk.studies.runner import Result
from rmdesk.studies.runs import Run

_FIRST_STREAM = 100
"""The scheduler's constants are chosen on lower ones."""

_MEANS = ("accepted", "dates_met", *(f"fill_{name}" for name in CLASSES))


def machine_shop_runs(instances: int, seed: int, only: Collection[str] = ()) -> list[Run]:
    policies = chosen_policies([*POLICY_NAMES, COLD, *OTHER_SHOPS], only)
    return [
        Run(bed, "", seed, _FIRST_STREAM + number, policy)
        for number in range(instances)
        for bed in MACHINE_SHOPS
        for policy in policies
    ]


def machine_shop_stream_rows(results: Mapping[Run, Result]) -> list[Row]:
    return [
        {"bed": run.bed, "policy": run.policy, "stream": run.number, **result, "caveat": _caveat(run)}
        for run, result in results.items()
    ]


def machine_shop_rows(streams: Sequence[Row]) -> Iterator[Row]:
    """`behind` is the share of the scheduled `dynamic`'s profit that is missed, stream by stream."""
    groups = grouped(streams, "bed", "policy")
    for (bed, policy), group in groups.items():
        profits, ours = numbers(group, "profit"), numbers(groups[bed, "dynamic"], "profit")
        yield {
            "bed": bed,
            "policy": policy,
            "streams": len(group),
            **with_interval("profit", profits),
            **with_interval(
                "behind", [100 * (1 - own / best) for own, best in zip(profits, ours, strict=True)]
            ),
            **{name: fmean(numbers(group, name)) for name in _MEANS},
            "caveat": group[0]["caveat"],
        }


def _caveat(run: Run) -> str | None:
    """Such a plan counts on people who are not there, so its profit could not be had."""
    return "ignores operators" if run.bed == "operators" and run.policy in OTHER_SHOPS else None


def floor_runs(instances: int, seed: int, only: Collection[str] = ()) -> list[Run]:
    shops = chosen_policies(SHOPS, only, SHOPS[:1])
    return [
        Run(bed, FLOOR, seed, _FIRST_STREAM + number, shop)
        for number in range(instances)
        for bed in KINDS
        for shop in shops
    ]


def floor_stream_rows(results: Mapping[Run, Result]) -> list[Row]:
    unlisted: Row = {"changed": None, "changed_machine": None}
    return [
        {"bed": run.bed, "shop": run.policy, "stream": run.number, **unlisted, **result}
        for run, result in results.items()
    ]


def floor_rows(streams: Sequence[Row]) -> Iterator[Row]:
    """`above_congested` is by how much the scheduled shop's profit is higher, stream by stream."""
    groups = grouped(streams, "bed", "shop")
    for (bed, shop), group in groups.items():
        profits, rivals = numbers(group, "profit"), groups.get((bed, "congested"), ())
        leads = [
            100 * (own / rival - 1) for own, rival in zip(profits, numbers(rivals, "profit"), strict=False)
        ]
        lead: Row = {"above_congested": None, "above_congested_interval": None}
        listing = [row for row in group if row["changed"] is not None]
        yield {
            "bed": bed,
            "shop": shop,
            "streams": len(group),
            **with_interval("dates_met", numbers(group, "dates_met")),
            **with_interval("profit", profits),
            **(with_interval("above_congested", leads) if leads and group is not rivals else lead),
            "accepted": fmean(numbers(group, "accepted")),
            **{
                name: fmean(numbers(listing, name)) if listing else None
                for name in ("changed", "changed_machine")
            },
        }


def pricing_runs(instances: int, seed: int, only: Collection[str] = ()) -> list[Run]:
    """Customers of another shape meet only the recommended prices and the standard ones."""
    policies = chosen_policies([RECOMMENDED, FEW_QUOTES, ONE_MARKUP, *MARKUPS], only, (RECOMMENDED, STANDARD))
    return [
        Run(bed, "", seed, _FIRST_STREAM + number, policy)
        for number in range(instances)
        for bed, own in ((USUAL, policies), (TWO_CAMPS, (RECOMMENDED, STANDARD)))
        for policy in own
    ]


def pricing_stream_rows(results: Mapping[Run, Result]) -> list[Row]:
    """Each stream's best markup is chosen with hindsight, if more than the standard one was played."""
    streams: list[Row] = []
    for run, result in results.items():
        rivals = [
            results[rival]["profit"] for name in MARKUPS if (rival := replace(run, policy=name)) in results
        ]
        above = {"above_standard": 100 * (result["profit"] / rivals[0] - 1), "above_best_markup": None}
        if len(rivals) > 1:
            above["above_best_markup"] = 100 * (result["profit"] / max(rivals) - 1)
        streams.append({"bed": run.bed, "prices": run.policy, "stream": run.number, **result, **above})
    return streams


def pricing_rows(streams: Sequence[Row]) -> Iterator[Row]:
    for (bed, prices), group in grouped(streams, "bed", "prices").items():
        row: Row = {"bed": bed, "prices": prices, "streams": len(group)}
        for name in ("profit", "above_standard", "above_best_markup"):
            is_known = group[0][name] is not None
            row |= (
                with_interval(name, numbers(group, name))
                if is_known
                else {name: None, f"{name}_interval": None}
            )
        yield row | {name: fmean(numbers(group, name)) for name in ("won", "markup")}
