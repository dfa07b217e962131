"""Answers one line in a shop with queues: take it, part of it or none, for which date, and why."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rmdesk.domain.commitments import Lot
from rmdesk.domain.decisions import Decision, Reason
from rmdesk.domain.orders import OrderLine
from rmdesk.planning import explanations
from rmdesk.planning.answering import DAYS_OF_GAINS, Answer, Ask, quotable_days, too_far, with_costs
from rmdesk.planning.congested import hindrances
from rmdesk.planning.congested.expecting import expected_lots, step_ends
from rmdesk.planning.congested.loading import Loading
from rmdesk.planning.congested.placing import Placed, Placing
from rmdesk.planning.congested.policies import InTurn, QueuingPolicy
from rmdesk.planning.congested.waits import Ends, whole_days
from rmdesk.planning.fitting import Fitting
from rmdesk.planning.jobs import Costs
from rmdesk.planning.options import Option
from rmdesk.planning.phrases import amount
from rmdesk.planning.state import State

_SHARES_OF_A_LOT = (0.75, 0.5, 0.25)
_LEAST_SHARE = 0.05
_MOST_SHARES = 8
"""Of a line whose lots take their cheapest days, since each share is then placed a second time."""
_AIMS = 2
_CENT = 0.01


class Way(NamedTuple):
    """A way to make a `share` of the line."""

    placed: Placed
    share: float
    option: Option

    def gain(self, margin: float) -> float:
        return self.option.gain(margin * self.share)


def answer(state: State, loading: Loading, line: OrderLine, policy: QueuingPolicy, ask: Ask) -> Answer:
    schedule = loading.schedule
    shop, today = schedule.shop, schedule.today
    first, last = ask.days or quotable_days(schedule, line, policy.longest_delay(line))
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
    ways = list(
        _ways(
            placing, first, last, hasty, in_parts=shop.plant.settings.split and not (ask.insist or ask.days)
        )
    )
    whole = [way for way in ways if way.share == 1]
    best = max(
        whole if hasty and whole else ways, key=lambda way: (way.gain(line.margin), way.share), default=None
    )
    pays = best is not None and (hasty or (line.margin > 0 and best.gain(line.margin) >= -1e-9 * line.margin))
    if not pays:
        best = max(whole, key=lambda way: way.gain(line.margin), default=None)
    if best is None:
        return Answer(_with_obstacle(decision, placing, fitting, last, ask) if ask.explain else decision)
    in_time = best.option.quoted <= quotable_days(schedule, line, policy.longest_delay(line))[1] or bool(
        ask.days
    )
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
        least = min(line.margin, 0.0) if hasty else _break_even(placing, whole or [best])
        least = least or (0.0 if pays else _CENT)
        decision = replace(decision, break_even_margin=None if least == np.inf else least)
        decision = _with_reason(decision, placing, fitting, best, (first, last), ask)
    return (
        Answer(decision, lots=_lots(placing, best.placed), share=best.share)
        if decision.accepted
        else Answer(decision)
    )


def fits(loading: Loading, line: OrderLine, day: int) -> bool:
    """Whether all of a line can be promised for a day, at any price."""
    shop, schedule = loading.queues.shop, loading.schedule
    placing = Placing(loading, line, np.zeros((len(shop.resources), shop.days)), False, schedule.first)
    return placing.all_soonest(min(day, shop.last_ready(schedule.today))) is not None


def _ways(placing: Placing, first: int, last: int, hasty: bool, in_parts: bool) -> Iterator[Way]:
    """Lots that each take their cheapest day can shut out the last ones, so haste is tried too."""
    for place in [placing.soonest] if hasty else [placing.best, placing.soonest]:
        found = placing.all_lots(partial(place, last=last))
        complete = len(found) == len(placing.bunches)
        tried = found[-1:] * complete
        if in_parts:
            tried = found[:: -1 if place == placing.soonest else -1 - len(found) // _MOST_SHARES]
        if complete and place == placing.best:
            tried += _moved_up(placing, found[-1])
        if in_parts and not complete:
            rest = placing.committed(found[-1]) if found else placing.start
            for quantity in _smaller_lots(placing, rest, len(found), last):
                shape = placing.shop.shape(placing.line.product, quantity, placing.line.order)
                if placed := place(rest, shape, 1, last):
                    tried.append(placed)
                    break
        in_turn = (placing.in_turn(placed, last) for placed in tried)
        yield from (_way(placing, placed, first) for placed in in_turn if placed)
        if complete and len(found) == 1:
            return


def _moved_up(placing: Placing, placed: Placed) -> Iterator[Placed]:
    """Lots that each go just in time hold one another up, so they aim earlier by as much."""
    wanted = placed.promise
    for _ in range(_AIMS):
        real = placing.in_turn(placed, placing.shop.days)
        if real is None or real.promise <= wanted:
            return
        found = placing.all_lots(partial(placing.best, last=placed.promise - (real.promise - wanted)))
        if len(found) < len(placing.bunches):
            return
        yield (placed := found[-1])


def _smaller_lots(placing: Placing, placed: Placed, bunch: int, last: int) -> Iterator[float]:
    """What the parts still allow, or some shares of a lot. In whole pieces if the line is."""
    shape, line = placing.bunches[bunch][0], placing.line
    room = min(float(placing.room_for_parts(placed, shape, last).max(initial=0.0)), 1.0)
    for share in (room, *(share for share in _SHARES_OF_A_LOT if share < room)):
        quantity = float(f"{share * shape.quantity:.6g}")
        if line.quantity == round(line.quantity):
            quantity = math.floor(placed.quantity + quantity) - placed.quantity
        if _LEAST_SHARE * shape.quantity <= quantity < shape.quantity:
            yield quantity


def _way(placing: Placing, placed: Placed, first: int) -> Way:
    shop, quantity = placing.shop, placed.quantity
    quoted = max(placed.promise, first) if shop.firm else placed.promise
    loss, ready, taken = 0.0, 0, dict[int, tuple[float, int, int]]()
    priced, penalty = np.zeros(len(shop.resources)), 0.0
    for choices, at in placed.spots:
        shape, days, ends = (
            choices.shape,
            choices.days[at : at + 1],
            Ends(*(each[at : at + 1] for each in choices.ends)),
        )
        loss += (
            float(placing.loss(days, ends, np.array([quoted]))[0]) * shape.quantity * choices.times / quantity
        )
        ready = max(ready, int(whole_days(ends.mean)[0]), int(days[0]) + shape.lead)
        priced += choices.priced[at]
        penalty += float(placing.penalty(shape.quantity * choices.times, ends, np.array([quoted]))[0])
        work = placing.work(shape, choices.times, days)
        uses = [*zip(work.row.tolist(), work.day.tolist(), work.amount.tolist(), strict=True)]
        uses += [(row, int(days[0]) + offset, each * choices.times) for row, offset, each, _ in shape.parts]
        for row, day, each in uses:
            so_far, begin, end = taken.get(row, (0.0, day, day))
            taken[row] = so_far + each, min(begin, day), max(end, day)
    costs = {row: float(priced[row]) for row in taken}
    share = quantity / placing.line.quantity
    option = Option(placed.parts, ready, quoted, loss, taken, costs, 0.0, 0.0, penalty)
    return Way(placed, 1.0 if share > 1 - 1e-9 else share, option)


def _break_even(placing: Placing, ways: list[Way]) -> float:
    """A line of one lot could take any of its days, if its margin were another."""
    least = min(way.option.break_even / way.share for way in ways)
    if len(placing.bunches) == 1:
        choices, share = ways[0].placed.spots[0][0], ways[0].share
        pays = choices.loss < 1 - 1e-9
        needed = (choices.priced.sum(axis=1) + choices.penalty)[pays] / (1 - choices.loss[pays]) / share
        least = min(least, float(needed.min(initial=np.inf)))
    return least


def _lots(placing: Placing, placed: Placed) -> tuple[Lot, ...]:
    shop, today = placing.shop, placed.parts.today
    spots = [(choices, at) for choices, at in placed.spots for _ in range(choices.times)]
    spots.sort(key=lambda spot: spot[0].days[spot[1]])
    days = np.array([choices.days[at] for choices, at in spots], dtype=np.intp)
    shapes = [choices.shape for choices, _ in spots]
    left = {}
    for choices, at in placed.spots:
        alone = step_ends(choices.waits, [choices.shape], choices.days[at : at + 1])
        behind_its_own = choices.ends.mean[at] - shop.plant.settings.buffer_days - alone[-1]
        left[choices] = alone + max(behind_its_own, 0.0)
    lots = [
        (placing.line, Lot(shape.quantity, shop.date(today, day), None), shape)
        for shape, day in zip(shapes, days.tolist(), strict=True)
    ]
    ends = np.array([choices.ends.mean[at] for choices, at in spots])
    steps = np.concatenate([left[choices] for choices, _ in spots])
    return tuple(expected_lots(shop, today, lots, ends, steps))


def _as_worked(placing: Placing, way: Way) -> Option:
    """Hours are priced on the days on which they come to a group, and told on those when it works them."""
    shop, today, days = placing.shop, way.placed.parts.today, defaultdict[int, list[int]](list)
    for lot in _lots(placing, way.placed):
        for use in lot.uses:
            days[shop.row[use.kind, use.resource]].append(shop.calendar.day(use.date) - today)
    taken = {
        row: (total, min(days[row], default=first), max(days[row], default=last))
        for row, (total, first, last) in way.option.taken.items()
    }
    return replace(way.option, taken=taken)


def _with_obstacle(decision: Decision, placing: Placing, fitting: Fitting, last: int, ask: Ask) -> Decision:
    reason, why = hindrances.hindrance(
        placing, fitting, last, "" if ask.days else ", the last date that can be quoted"
    )
    soonest = placing.all_soonest(fitting.latest)
    when = placing.shop.date(fitting.schedule.today, max(soonest.promise, last + 1)) if soonest else None
    return replace(
        decision, reason=reason, explanation=why + explanations.earliest_note(when), earliest_date=when
    )


def _with_reason(
    decision: Decision, placing: Placing, fitting: Fitting, best: Way, window: tuple[int, int], ask: Ask
) -> Decision:
    shop, today, option = placing.shop, fitting.schedule.today, _as_worked(placing, best)
    soonest = placing.all_soonest(fitting.latest)
    ready = soonest.promise if soonest else None
    if best.share == 1:
        ready = min(best.placed.promise, ready or best.placed.promise)
    part = replace(decision, margin=decision.margin * best.share)
    if decision.accepted:
        why = explanations.taken(
            fitting,
            option,
            part,
            ready if best.share == 1 and ready else 0,
            ask.insist,
            lambda day: hindrances.hindrance(placing, fitting, day)[1],
        )
    else:
        why = explanations.unprofitable(fitting, option, decision)
    if best.share < 1:
        rest = "would not pay" if ready and ready <= window[1] else "cannot be ready in time"
        taken = f"{amount(decision.accepted_quantity)} of {amount(placing.line.quantity)}"
        why = f"{taken} are taken, since the rest {rest}. {why}"
    gains = ((shop.date(today, day), gain) for day, gain in _gains(placing, best, *window))
    return replace(
        decision,
        earliest_date=(ready and shop.date(today, ready)) or None,
        gains=tuple(gains),
        explanation=why,
    )


def _gains(placing: Placing, best: Way, first: int, last: int) -> Iterator[tuple[int, float]]:
    """The best net gain that is known with each day as the quoted one."""
    margin, due = placing.line.margin * best.share, placing.due
    quoted, gains = np.array([best.option.quoted]), np.array([best.gain(placing.line.margin)])
    if len(best.placed.spots) == 1:
        choices = best.placed.spots[0][0]
        quoted = np.maximum(choices.promise, first) if placing.shop.firm else choices.promise
        gains = margin - abs(margin) * choices.loss - choices.penalty - choices.priced.sum(axis=1)
    terms = placing.shop.plant.terms_of(placing.line)
    lateness = abs(margin) * terms.lateness_rate + terms.late_cost * best.share
    begin = max(int(quoted.min()), best.option.quoted - DAYS_OF_GAINS // 2)
    for day in range(begin, min(begin + DAYS_OF_GAINS, last + 1)):
        later = max(day - due, 0) - np.maximum(quoted - due, 0)
        yield day, float((gains - lateness * later)[quoted <= day].max())
