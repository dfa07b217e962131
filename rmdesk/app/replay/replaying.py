"""Replays a project's past orders under each policy. It changes nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from rmdesk.app.plant_change import check_can_plan
from rmdesk.app.project import Project
from rmdesk.app.replay.comparison import BASELINES, Comparison, comparison_of
from rmdesk.app.replay.floor_runs import floor_runs
from rmdesk.app.replay.notes import notes_on
from rmdesk.app.replay.past import Past, past_of
from rmdesk.app.replay.policy_replay import PolicyReplay
from rmdesk.app.replay.scoring import Score, score_of
from rmdesk.app.replay.script import EVE, Script, script_of
from rmdesk.domain.errors import UserError
from rmdesk.domain.floor import ClearingFunction
from rmdesk.domain.tables.settings import POLICY_NAMES
from rmdesk.planning import Desk, NoBound
from rmdesk.simulation.congestion import Simulated

HINDSIGHT = "hindsight"
NOTHING_TO_REPLAY = (
    "No order has come yet, so there is nothing to replay. Import past orders, and decide them."
)

Curves = Mapping[str, ClearingFunction]
OnProgress = Callable[[str, int, int], None]
"""Is told the policy in hand or `hindsight`, and how much of all is done. What it raises ends the replay."""


@dataclass(frozen=True)
class Proof:
    """What each policy would have earned.

    `profits` are by policy. `baseline` is the better of fcfs and unpriced.
    `hindsight` is more than any policy could earn, or None, and then one of the `notes` says why.
    """

    profits: Mapping[str, float]
    baseline: str
    hindsight: float | None
    sheets: Comparison
    notes: tuple[str, ...]


def replay(project: Project, on_progress: OnProgress = lambda *_: None) -> Proof:
    return replay_past(*prepared(project), on_progress)


def prepared(project: Project) -> tuple[Past, Curves]:
    """All that a replay needs of the open project."""
    check_can_plan(project.plant)
    past = past_of(project)
    if not past.lines:
        raise UserError(NOTHING_TO_REPLAY)
    return past, project.curves() if project.plant.settings.abilities.queues else {}


def script_for(past: Past) -> Script:
    snapshot = past.snapshot
    refused = {key for key, decision in snapshot.decisions.items() if not decision.accepted}
    return script_of(snapshot.plant, past.lines, past.earlier, refused, snapshot.today, past.seed)


def replay_past(past: Past, curves: Curves, on_progress: OnProgress, threads: int | None = None) -> Proof:
    script = script_for(past)
    days = script.last_day + 1 - EVE
    total = days * (len(POLICY_NAMES) + 1)
    simulator = partial(Simulated, fit=lambda _: curves)

    def scored(number: int, policy: str) -> Score:
        reached = [EVE]

        def on_step(day: int) -> None:
            reached[0] = day
            on_progress(policy, number * days + day - EVE, total)

        # A backlog's search is long, and must be stopped as readily as a day.
        desk = Desk(
            script.plants[EVE], policy, past.seed, False, threads, simulator, lambda *_: on_step(*reached)
        )
        taken = PolicyReplay(script, desk, on_step).commitments
        if not script.plant.settings.abilities.queues:
            return score_of(script, taken, [taken])
        return score_of(script, taken, floor_runs(script, desk.on(script.plant), taken, past.seed))

    scores = {policy: scored(number, policy) for number, policy in enumerate(POLICY_NAMES)}
    profits = {policy: score.profit for policy, score in scores.items()}
    baseline = max(BASELINES, key=profits.__getitem__)
    hindsight, why_not = _hindsight(
        script,
        Desk(script.plants[max(script.plants)], "unpriced", simulator=simulator),
        max(profits.values()),
        lambda done: on_progress(HINDSIGHT, total - days + int(days * done), total),
    )
    sheets = comparison_of(script, scores, past.snapshot.policy, baseline, hindsight, why_not)
    return Proof(profits, baseline, hindsight, sheets, notes_on(past, script, why_not))


def _hindsight(
    script: Script, desk: Desk, best: float, on_round: Callable[[float], None]
) -> tuple[float | None, str]:
    try:
        bound = desk.model.most_profit(script.plants, script.orders.values(), on_round)
    except NoBound as error:
        return None, str(error)
    if bound < best - 1e-6 * abs(best):
        return (
            None,
            "Orders or the plant changed after work had begun, so a policy did what the bound rules out.",
        )
    return max(bound, best), ""
