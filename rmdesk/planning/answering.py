"""Answers one line: take it or not, for which date, and why."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rmdesk.domain.decisions import Decision, Reason, ResourceCost
from rmdesk.domain.orders import OrderLine
from rmdesk.planning import explanations
from rmdesk.planning.fitting import Fitting
from rmdesk.planning.jobs import Costs
from rmdesk.planning.obstacles import obstacle
from rmdesk.planning.options import Option, Options
from rmdesk.planning.policies import Policy
from rmdesk.planning.schedule import Schedule
from rmdesk.planning.shop import FURTHEST_DUE
from rmdesk.planning.state import State

_DAYS_OF_GAINS = 21
_CENT = 0.01
"""An order that costs nothing must still earn something."""


@dataclass(frozen=True)
class Ask:
    """How a line is asked for. Days count from today.

    `days` are the first and last that may be quoted, in place of the usual ones. With `insist`,
    which says why, the line is taken whatever it earns, for the first day that it fits.
    """

    days: tuple[int, int] | None = None
    insist: str = ""
    not_before: int = 0


@dataclass(frozen=True)
class Answer:
    """`plan` has the line in it, and is None if the line is refused."""

    decision: Decision
    plan: Schedule | None = None


def quotable_days(schedule: Schedule, line: OrderLine, longest_delay: int | None) -> tuple[int, int]:
    """The first day that is worth quoting, and the last that may be quoted."""
    shop, today = schedule.shop, schedule.today
    due = shop.calendar.day(line.due)
    last = max(shop.calendar.day(line.arrival), due, 0) + shop.horizon
    if longest_delay is not None:
        last = min(last, due + longest_delay)
    last = min(last - today, shop.last_ready(today))
    return min(due - today, last), last


def answer(
    state: State, schedule: Schedule, line: OrderLine, policy: Policy, costs: Costs, ask: Ask
) -> Answer:
    shop, today = schedule.shop, schedule.today
    fitting = Fitting(schedule, line, costs, ask.not_before)
    first, last = ask.days or quotable_days(schedule, line, policy.longest_delay(line))
    blank = Decision(
        key=line.key,
        decided_on=state.today,
        accepted=False,
        reason=Reason.BEYOND_HORIZON,
        explanation="",
        margin=line.margin,
    )
    if line.due > state.today + FURTHEST_DUE and (shop.end is None or shop.end - today >= shop.days):
        soonest = fitting.first_plan(0, fitting.latest, thorough=False)
        return _refusal(blank, fitting, soonest, Reason.BEYOND_HORIZON, explanations.TOO_FAR)
    plan = fitting.first_plan(first, last) or fitting.first_plan(last + 1, fitting.latest, thorough=False)
    in_time = plan is not None and fitting.ready_in(plan) <= last
    if plan is None or not (in_time or (ask.insist and not ask.days)):
        note = "" if ask.days else ", the last date that can be quoted"
        return _refusal(blank, fitting, plan, *obstacle(fitting, last, note))
    options = Options(
        fitting, first, max(last, fitting.ready_in(plan)), policy.weight_of_moves, policy.surcharge(state)
    )
    options.add(plan)
    best, pays, break_even = policy.choose(options, line.margin)
    if ask.insist:
        best = options.soonest(line.margin)
    ready = min(option.ready for option in options.found)
    if ready <= first and (sooner := fitting.first_plan(0, ready - 1, thorough=False)):
        ready = fitting.ready_in(sooner)
    decision = replace(
        _with_figures(blank, options, best),
        reason=Reason.UNPROFITABLE,
        earliest_date=shop.date(today, ready),
        break_even_margin=None if break_even == np.inf else break_even or (0.0 if pays else _CENT),
    )
    if not (pays or ask.insist):
        return Answer(replace(decision, explanation=explanations.unprofitable(fitting, best, decision)))
    decision = replace(
        decision,
        accepted=True,
        reason=Reason.PROFITABLE if pays and in_time else Reason.OVERRIDE,
        accepted_quantity=line.quantity,
        quoted_date=shop.date(today, ask.days[1] if ask.days else best.quoted),
        expected_date=shop.date(today, best.ready),
    )
    return Answer(
        replace(decision, explanation=explanations.taken(fitting, best, decision, ready, ask.insist)),
        best.plan,
    )


def _refusal(blank: Decision, fitting: Fitting, soonest: Schedule | None, reason: Reason, why: str) -> Answer:
    schedule = fitting.schedule
    earliest = schedule.shop.date(schedule.today, fitting.ready_in(soonest)) if soonest else None
    why += explanations.earliest_note(earliest)
    return Answer(replace(blank, reason=reason, explanation=why, earliest_date=earliest))


def _with_figures(decision: Decision, options: Options, best: Option) -> Decision:
    schedule = options.fitting.schedule
    shop, soonest = schedule.shop, min(option.quoted for option in options.found)
    begin = max(soonest, best.quoted - _DAYS_OF_GAINS // 2)
    days = range(begin, min(begin + _DAYS_OF_GAINS, options.last + 1))
    dates = (shop.date(schedule.today, day) for day in days)
    return replace(
        decision,
        opportunity_cost=best.cost,
        moving_cost=best.moving,
        timing_cost=abs(decision.margin) * best.loss,
        costs=tuple(
            ResourceCost(*shop.resources[row], best.taken[row][0], cost) for row, cost in best.priced.items()
        ),
        gains=tuple(zip(dates, options.gains(decision.margin, days), strict=True)),
    )
