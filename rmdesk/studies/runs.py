"""One policy on one stream: the unit of work that a study hands out."""

from __future__ import annotations

from dataclasses import dataclass, replace

from rmdesk.planning.pricing.policy import Policy
from rmdesk.studies import exact, rivals
from rmdesk.studies.beds import assembly, multistage
from rmdesk.studies.beds.assembly import assembly_stream
from rmdesk.studies.beds.job_shops import job_shop_stream, with_large_orders
from rmdesk.studies.beds.machine_shops import MACHINE_SHOPS, machine_shop_stream
from rmdesk.studies.beds.multistage import LAYOUTS, as_one_stage, multistage_stream
from rmdesk.studies.beds.promises import FIRM_SHOPS
from rmdesk.studies.beds.streams import Stream, random_for, with_forecast_times, with_history
from rmdesk.studies.congestion import results as congestion
from rmdesk.studies.hindsight import with_hindsight, with_hourly_hindsight
from rmdesk.studies.hourly_floor import HourlyFloor
from rmdesk.studies.machine_shops.asking_prices import TWO_CAMPS, USUAL, pricing_result
from rmdesk.studies.machine_shops.on_the_floor import FLOOR, floor_result
from rmdesk.studies.machine_shops.results import COLD, machine_shop_result
from rmdesk.studies.replay import replayed, replayed_on
from rmdesk.studies.scores import as_planned, score

HINDSIGHT = "PostOpt"
JOB_SHOPS = "job shops"
SHORT_SIGHTED = "job shops, horizon 10"
LARGE_ORDERS = "job shops, large orders"
WITHIN_REACH = "MS-RM, reachable hours"
COMPLEX = "Complex"
NO_REPORTS = "dynamic, no feedback"
LEARNT = "dynamic, learnt"
_HISTORY_DAYS = 60
WRONG_FORECASTS = {"dynamic, forecast +30%": 1.3, "dynamic, forecast -30%": 0.7}

_POLICIES: dict[str, str | type[Policy]] = {
    "dynamic": "dynamic",
    "unpriced": "unpriced",
    **dict.fromkeys(("fcfs", "FCFS"), "fcfs"),
    WITHIN_REACH: rivals.WithinReach,
    **dict.fromkeys(("published", "ATO-RM", "MS-RM", "SingleStage", "SchedArr"), "published"),
    "OnlyCap": rivals.OnlyCap,
    "OnlyMat": rivals.OnlyMat,
    **dict.fromkeys((*WRONG_FORECASTS, NO_REPORTS, LEARNT, COLD), "dynamic"),
    **rivals.WITHOUT,
}
_WITH_REPORTS = ("dynamic", "no allowance for slips")


@dataclass(frozen=True)
class Run:
    bed: str
    variant: str
    seed: int
    number: int
    policy: str


def stream_of(run: Run) -> Stream:
    if run.bed == "assembly":
        return assembly_stream(run.seed, run.number, run.variant)
    if run.bed in LAYOUTS:
        return multistage_stream(run.bed, run.seed, run.number)
    stream = job_shop_stream(run.seed, run.number, horizon=10 if run.bed == SHORT_SIGHTED else 40)
    if run.bed == LARGE_ORDERS:
        return with_large_orders(stream, random_for(run.bed, run.seed, run.number))
    return stream


def factors_of(run: Run) -> dict[str, str]:
    if run.bed == "assembly":
        return assembly.factors(run.number)
    return multistage.factors(run.number) if run.bed in LAYOUTS else {}


def result_of(run: Run) -> dict[str, float]:
    """Where the plan is made on a simpler model than it runs on, its own figures are `planned_`."""
    if run.bed in congestion.BEDS:
        return congestion.profit_result(run.bed, run.seed, run.number, run.policy)
    if run.bed in FIRM_SHOPS:
        return congestion.promise_result(run.bed, run.variant, run.seed, run.number, run.policy)
    if run.bed in (USUAL, TWO_CAMPS):
        return pricing_result(run.bed, run.number, run.policy, run.seed)
    if run.variant == FLOOR:
        return floor_result(run.bed, run.number, run.policy, run.seed)
    if run.bed in MACHINE_SHOPS:
        shop = machine_shop_stream(run.bed, run.seed, run.number)
        return machine_shop_result(shop, run.policy, run.seed, run.number)
    if run.bed in exact.MODELS:
        tiny = exact.tiny_plant(run.bed, run.seed, run.number)
        return {"profit": exact.expected_profit(tiny, run.policy, run.seed)}
    stream = with_forecast_times(stream_of(run), WRONG_FORECASTS.get(run.policy, 1.0))
    if run.policy == LEARNT:
        stream = with_history(stream, _HISTORY_DAYS, random_for(f"{run.bed} history", run.seed, run.number))
    plant, lines = replace(stream.plant, forecast=()) if run.policy == COLD else stream.plant, stream.lines
    if run.policy == HINDSIGHT:
        return score(lines, (with_hourly_hindsight if run.bed == COMPLEX else with_hindsight)(plant, lines))
    model = as_one_stage(run.bed, plant) if run.policy == "SingleStage" else plant
    policy, seed = _POLICIES[run.policy], run.seed + run.number
    floor = HourlyFloor(plant) if model is not plant or run.bed == COMPLEX else None
    if floor and run.policy in _WITH_REPORTS:
        commitments = replayed_on(floor, lines, policy, seed)
    else:
        commitments = replayed(model, lines, policy, seed, pins=run.policy in ("SchedArr", "FCFS"))
    planned = score(lines, as_planned(model, commitments))
    if floor is None:
        return planned
    floor.start(commitments)
    return score(lines, floor.made()) | {
        f"planned_{name}": planned[name] for name in ("profit", "holding", "lateness")
    }
