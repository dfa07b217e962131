"""The studies that compare policies on the same streams, and the tables that they give."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from rmdesk.domain.errors import UserError
from rmdesk.studies import published
from rmdesk.studies.beds.assembly import VARIANTS
from rmdesk.studies.beds.multistage import LAYOUTS
from rmdesk.studies.beds.streams import CLASSES
from rmdesk.studies.figures import Row, grouped, numbers, with_interval
from rmdesk.studies.machine_shops.results import COLD
from rmdesk.studies.runner import Result
from rmdesk.studies.runs import (
    COMPLEX,
    HINDSIGHT,
    JOB_SHOPS,
    LARGE_ORDERS,
    LEARNT,
    NO_REPORTS,
    SHORT_SIGHTED,
    WITHIN_REACH,
    WRONG_FORECASTS,
    Run,
    factors_of,
)


@dataclass(frozen=True)
class Comparison:
    """A study that compares policies. `rivals` has the policies that meet `dynamic` on each bed and variant.

    `instances` is the usual number of streams for each bed. A variant gets a ninth as many, and
    a `slow` bed a third.
    """

    rivals: Mapping[tuple[str, str], Sequence[str]]
    instances: int
    slow: Collection[str] = ()

    def runs(self, instances: int, seed: int, only: Collection[str] = ()) -> list[Run]:
        """Stream by stream, so that an interrupted study has compared like with like."""
        always = HINDSIGHT, "dynamic"
        known = dict.fromkeys(name for names in self.rivals.values() for name in names)
        chosen = chosen_policies([*always, *known], only, always)
        return [
            Run(bed, variant, seed, number, policy)
            for number in range(instances)
            for (bed, variant), names in self.rivals.items()
            if number < instances / (9 if variant else 3 if bed in self.slow else 1)
            for policy in (*always, *names)
            if policy in chosen
        ]


def chosen_policies(
    policies: Sequence[str], only: Collection[str], always: Collection[str] = ("dynamic",)
) -> list[str]:
    """The policies to run: those run `always`, and of the others those in `only`, or all if that is empty."""
    if unknown := [name for name in only if name not in policies]:
        rivals = "; ".join(name for name in policies if name not in always)
        raise UserError(f'this study has no policy "{unknown[0]}". It has: {rivals}.')
    return [name for name in policies if name in always or name in only or not only]


_STAGES = ("MS-RM", "SingleStage", "SchedArr", "FCFS")

COMPARISONS = {
    "assembly": Comparison(
        {("assembly", ""): ("ATO-RM", "OnlyCap", "OnlyMat", "FCFS")}
        | {("assembly", name): ("ATO-RM",) for name in VARIANTS},
        432,
    ),
    "multistage": Comparison(
        {(bed, ""): _STAGES for bed in LAYOUTS}
        | {("Bottle", ""): (*_STAGES, WITHIN_REACH), (COMPLEX, ""): (*_STAGES, NO_REPORTS)},
        36,
    ),
    "jobshops": Comparison({(JOB_SHOPS, ""): ("published", "fcfs")}, 20),
    "forecast": Comparison(
        {
            (bed, ""): (*WRONG_FORECASTS, COLD, "fcfs", "unpriced")
            for bed in ("assembly", "5Stage", JOB_SHOPS)
        },
        18,
    ),
    "learning": Comparison({(bed, ""): (LEARNT,) for bed in ("5Stage", JOB_SHOPS)}, 36, slow=(JOB_SHOPS,)),
    "ingredients": Comparison(
        {
            ("assembly", ""): ("no prices within the day",),
            (COMPLEX, ""): ("no allowance for slips",),
            ("10Stage", ""): ("no lowering of duals", "no spreading of scenarios"),
            (JOB_SHOPS, ""): ("no cost of moves", "no scraps"),
            (SHORT_SIGHTED, ""): ("no edge",),
            (LARGE_ORDERS, ""): ("no price curve",),
        },
        36,
        slow=(COMPLEX, JOB_SHOPS, SHORT_SIGHTED, LARGE_ORDERS),
    ),
}


def stream_rows(results: Mapping[Run, Result]) -> list[Row]:
    """A row for each run, with its gap to hindsight in percent."""
    rows: list[Row] = []
    for run, result in results.items():
        best = results[Run(run.bed, run.variant, run.seed, run.number, HINDSIGHT)]["profit"]
        gaps = {
            f"{kind}gap": 100 * (1 - result[f"{kind}profit"] / best)
            for kind in ("", "planned_")
            if f"{kind}profit" in result
        }
        names: Row = {"bed": run.bed, "variant": run.variant, "policy": run.policy, "stream": run.number}
        rows.append({**names, **factors_of(run), **gaps, **result})
    return rows


def summary_rows(streams: Sequence[Row]) -> list[Row]:
    """Means by bed, variant and policy. `behind_dynamic` compares them stream by stream."""
    groups = grouped(streams, "bed", "variant", "policy")
    rows: list[Row] = []
    for (bed, variant, policy), group in sorted(groups.items(), key=lambda item: bool(item[0][1])):
        ours = numbers(groups[bed, variant, "dynamic"], "gap")
        behind = [gap - own for gap, own in zip(numbers(group, "gap"), ours, strict=True)]
        key = (bed if not variant else "", policy)
        means = ("profit", *(f"fill_{name}" for name in CLASSES), "holding", "lateness", "cost_share")
        planned = ("planned_gap", "planned_holding", "planned_lateness")
        rows.append(
            {
                "bed": bed,
                "variant": variant,
                "policy": policy,
                "streams": len(group),
                **with_interval("gap", numbers(group, "gap")),
                **with_interval("behind_dynamic", behind),
                **{
                    name: fmean(numbers(group, name)) if name in group[0] else None
                    for name in (*means, *planned)
                },
                "published_gap": published.GAPS.get(key),
                "published_fill_rates": published.FILL_RATES.get(key),
                "published_costs": published.COSTS.get(key),
                "published_cost_share": published.COST_SHARES.get(key),
            }
        )
    return rows


def factor_rows(streams: Sequence[Row], runs: Iterable[Run]) -> Iterator[Row]:
    """Mean gaps with one factor held at one level."""
    factors = {run.bed: tuple(factors_of(run)) for run in runs}
    for (bed,), of_bed in grouped([row for row in streams if not row["variant"]], "bed").items():
        for factor in factors[bed]:
            for (level, policy), group in grouped(of_bed, factor, "policy").items():
                if policy != HINDSIGHT:
                    yield {
                        "bed": bed,
                        "factor": factor,
                        "level": level,
                        "policy": policy,
                        "streams": len(group),
                        **with_interval("gap", numbers(group, "gap")),
                        "published_gap": published.GAPS_BY_LEVEL.get((bed, policy, factor, level)),
                    }
