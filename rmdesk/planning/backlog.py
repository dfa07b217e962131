"""Plans lines that must be made whether or not they fit, so that they are as little late as can be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from rmdesk.domain.commitments import Commitment, Lot, released
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.profiles import lot_sizes
from rmdesk.planning.board import Board
from rmdesk.planning.jobs import BrokenPromises, Haste
from rmdesk.planning.moves import Mover
from rmdesk.planning.replanning import Replanning, within_budget
from rmdesk.planning.schedule import UNPLACED, Schedule
from rmdesk.planning.shop import Shop
from rmdesk.planning.solver.program import Floats
from rmdesk.planning.state import Book, State

_PUSH_EFFORT = 60
_FRACTION_COLUMNS = 8000
_SEARCH_COLUMNS = 2500
_SEARCH_EFFORT = 1.0


def backlog_commitment(shop: Shop, line: OrderLine) -> Commitment:
    """Its lots have no days yet, unless they are on the floor."""
    plant, calendar = shop.plant, shop.calendar
    lots = [Lot(size, None, None) for size in lot_sizes(plant, line.product, line.quantity)]
    promised = line.promised
    if line.released:
        day = calendar.day(line.released)
        ready = [calendar.date(day + shop.shape(line.product, lot.quantity).lead) for lot in lots]
        lots = [
            released(plant, line.product, Lot(lot.quantity, calendar.date(day), when))
            for lot, when in zip(lots, ready, strict=True)
        ]
        promised = promised or max(line.due, *ready)
    assert promised
    return Commitment(line, promised, promised, tuple(lots))


def settled(board: Board, state: State, first: int) -> Book:
    """Gives a day to every lot that has none, or whose day no longer fits, where there is one.

    Dates that the desk quoted come first, then the earliest promises. Other lots move within theirs.
    """
    loose = {key for key, found in state.book.items() if found.expected is None}
    loose |= _in_conflict(*board.lay_out(state, first, loose))
    if not loose:
        return state.book
    before = board.lay_out(state, first, loose)[0]
    plan, lots_of = before.copy(), defaultdict(list)
    for lot, owner in enumerate(plan.owners):
        lots_of[owner].append(lot)
    in_turn = sorted(
        (key for key in state.book if key in loose),
        key=lambda key: (state.book[key].line.is_backlog, state.book[key].promised),
    )
    for key in in_turn:
        for lot in lots_of[key]:
            _place(plan, lot)
    quoted = {key for key in loose if not state.book[key].line.is_backlog}
    plan = _less_late(plan, loose, quoted)
    undated = {key: _undated(state.book[key]) for key in loose}
    return board.written({**state.book, **undated}, before, plan)


def _undated(commitment: Commitment) -> Commitment:
    lots = (lot if lot.released else Lot(lot.quantity, None, None) for lot in commitment.lots)
    return replace(commitment, lots=tuple(lots))


def _in_conflict(schedule: Schedule, left: Floats) -> set[LineKey]:
    """The lines with a planned lot on hours or parts that are overdrawn."""
    found = set()
    short = (left < -schedule.tolerance[:, None]) & (schedule.free < np.inf)
    for row in np.flatnonzero(short.any(axis=1)).tolist():
        days = short[row] if schedule.shop.is_group(row) else np.logical_or.accumulate(short[row, ::-1])[::-1]
        lots, offsets, _, _ = schedule.users(row)
        placed = schedule.days[lots] != UNPLACED
        found |= {schedule.owners[lot] for lot in lots[placed][days[(schedule.days[lots] + offsets)[placed]]]}
    return found


def _place(plan: Schedule, lot: int) -> None:
    """As early as it goes. It pushes others aside only if it would be late, and is then pushed no later."""
    job, haste = plan.jobs[lot], Haste()
    costs = BrokenPromises().of(job)
    keeps_promise = bool((plan.room(job)[costs == 0] >= plan.counts[lot]).any())
    known = len(plan.jobs)
    Mover(plan, haste, 0 if keeps_promise else _PUSH_EFFORT, weight=0.0).place(lot, haste.of(job))
    for piece in (lot, *range(known, len(plan.jobs))):
        if plan.days[piece] != UNPLACED:
            plan.jobs[piece] = job._replace(last=min(job.last, max(job.promised, int(plan.days[piece]))))


def _less_late(plan: Schedule, loose: Collection[LineKey], quoted: Collection[LineKey]) -> Schedule:
    """Lets the solver trade days among the loose lines, but not those of a date that the desk quoted."""
    costs, placed = BrokenPromises(), plan.placed()
    late = [lot for lot in placed if plan.days[lot] > plan.jobs[lot].promised and plan.owners[lot] in loose]
    if not late:
        return plan
    last_ready = min(plan.ready(placed) + 1, plan.shop.last_ready(plan.today))
    for lot in placed:
        if plan.owners[lot] in loose and plan.owners[lot] not in quoted:
            plan.jobs[lot] = plan.jobs[lot]._replace(last=last_ready - plan.jobs[lot].shape.lead)
    for columns, search in ((_FRACTION_COLUMNS, False), (_SEARCH_COLUMNS, True)):
        plan.reindex()
        placed = plan.placed()
        replanning = Replanning(
            plan, within_budget(plan, sorted(placed, key=plan.days.__getitem__), columns), costs
        )
        better, fractional = (
            (replanning.by_search(_SEARCH_EFFORT), False) if search else replanning.by_fractions()
        )
        if better and better.cost(better.placed(), costs) < plan.cost(placed, costs):
            plan = better
        if not fractional:
            break
    Mover(plan, costs).improve(plan.placed())
    return plan
