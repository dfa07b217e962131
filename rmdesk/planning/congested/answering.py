"""Answers one line in a shop with queues: take it, part of it or none, and for which date."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rmdesk.domain.decisions import Decision, Reason
from rmdesk.domain.orders import OrderLine
from rmdesk.planning import explanations
from rmdesk.planning.answering import Answer, Ask, quotable_days, too_far, with_costs
from rmdesk.planning.congested.loading import Loading
from rmdesk.planning.congested.placing import Placing
from rmdesk.planning.congested.policies import InTurn, QueuingPolicy
from rmdesk.planning.congested.reasons import with_obstacle, with_reason
from rmdesk.planning.congested.ways import break_even, lots_of, ways_to_make
from rmdesk.planning.fitting import Fitting
from rmdesk.planning.jobs import Costs
from rmdesk.planning.state import State

_CENT = 0.01


def answer(state: State, loading: Loading, line: OrderLine, policy: QueuingPolicy, ask: Ask) -> Answer:
    schedule = loading.schedule
    shop, today = schedule.shop, schedule.today
    quotable = quotable_days(schedule, line, policy.longest_delay(line))
    first, last = ask.days or quotable
    fitting = Fitting(schedule, line, Costs(), ask.not_before)
    last = min(last, fitting.latest)
    prices = loading.queues.shop.when_open(policy.table(state), today)
    placing = Placing(loading, line, prices, policy.charges_queues, fitting.first)
    decision = Decision(
        key=line.key,
        decided_on=state.today,
        accepted=False,
        reason=Reason.BEYOND_HORIZON,
        explanation="",
        margin=line.margin,
    )
    if too_far(state, schedule, line):
        return Answer(replace(decision, explanation=explanations.TOO_FAR))
    hasty = isinstance(policy, InTurn)
    if ask.insist and not ask.days:
        soonest = placing.all_soonest(fitting.latest)
        last = max(first, soonest.promise) if soonest else last
    in_parts = shop.plant.settings.split and not (ask.insist or ask.days)
    ways = list(ways_to_make(placing, first, last, hasty, in_parts))
    whole = [way for way in ways if way.share == 1]
    best = max(
        whole if hasty and whole else ways, key=lambda way: (way.gain(line.margin), way.share), default=None
    )
    pays = best is not None and (hasty or (line.margin > 0 and best.gain(line.margin) >= -1e-9 * line.margin))
    if not pays:
        best = max(whole, key=lambda way: way.gain(line.margin), default=None)
    if best is None:
        return Answer(with_obstacle(decision, placing, fitting, last, ask) if ask.explain else decision)
    in_time = best.option.quoted <= quotable[1] or bool(ask.days)
    decision = with_costs(decision, schedule, best.option)
    timing_cost = abs(line.margin) * best.option.loss * best.share + best.option.penalty
    decision = replace(decision, reason=Reason.UNPROFITABLE, timing_cost=timing_cost)
    if pays or ask.insist:
        decision = replace(
            decision,
            accepted=True,
            reason=Reason.PROFITABLE if pays and in_time else Reason.OVERRIDE,
            accepted_quantity=line.quantity if best.share == 1 else best.placed.quantity,
            quoted_date=shop.date(today, ask.days[1] if ask.days else best.option.quoted),
            expected_date=shop.date(today, best.option.ready),
        )
    if ask.explain:
        least = min(line.margin, 0.0) if hasty else break_even(placing, whole or [best])
        least = least or (0.0 if pays else _CENT)
        decision = replace(decision, break_even_margin=None if least == np.inf else least)
        decision = with_reason(decision, placing, fitting, best, (first, last), ask)
    if not decision.accepted:
        return Answer(decision)
    return Answer(decision, lots=lots_of(placing, best.placed), share=best.share)


def fits(loading: Loading, line: OrderLine, day: int) -> bool:
    """Whether all of a line can be promised for a day, at any price."""
    shop, schedule = loading.queues.shop, loading.schedule
    placing = Placing(loading, line, np.zeros((len(shop.resources), shop.days)), False, schedule.first)
    return placing.all_soonest(min(day, shop.last_ready(schedule.today))) is not None
