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


def answer(state: State, schedule: Schedule, line: OrderLine, policy: Policy, costs: Costs) -> Answer:
    shop, today = schedule.shop, schedule.today
    fitting = Fitting(schedule, line, costs)
    first, last = quotable_days(schedule, line, policy.longest_delay(line))
    refusal = Decision(
        key=line.key,
        decided_on=state.today,
        accepted=False,
        reason=Reason.BEYOND_HORIZON,
        explanation="",
        margin=line.margin,
    )
    too_far = line.due > state.today + FURTHEST_DUE and (shop.end is None or shop.end - today >= shop.days)
    plan = None if too_far else fitting.first_plan(first, last)
    if plan is None:
        later = fitting.first_plan(0 if too_far else last + 1, fitting.latest, thorough=False)
        if later is None or too_far or fitting.ready_in(later) > last:
            earliest = shop.date(today, fitting.ready_in(later)) if later else None
            reason, why = (
                (Reason.BEYOND_HORIZON, explanations.TOO_FAR)
                if too_far
                else obstacle(fitting, last, ", the last date that can be quoted")
            )
            why += explanations.earliest_note(earliest)
            return Answer(replace(refusal, reason=reason, explanation=why, earliest_date=earliest))
        plan = later
    options = Options(fitting, first, last, policy.weight_of_moves, policy.surcharge(state))
    options.add(plan)
    best, taken, break_even = policy.choose(options, line.margin)
    soonest = min(option.ready for option in options.found)
    if soonest <= first and (sooner := fitting.first_plan(0, soonest - 1, thorough=False)):
        soonest = fitting.ready_in(sooner)
    decision = replace(
        _with_figures(refusal, options, best),
        reason=Reason.PROFITABLE if taken else Reason.UNPROFITABLE,
        earliest_date=shop.date(today, soonest),
        break_even_margin=break_even if break_even < np.inf else None,
    )
    if not taken:
        return Answer(replace(decision, explanation=explanations.unprofitable(fitting, best, decision)))
    decision = replace(
        decision,
        accepted=True,
        accepted_quantity=line.quantity,
        quoted_date=shop.date(today, best.quoted),
        expected_date=shop.date(today, best.ready),
    )
    return Answer(
        replace(decision, explanation=explanations.profitable(fitting, best, decision, soonest)), best.plan
    )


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
