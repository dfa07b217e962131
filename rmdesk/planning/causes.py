"""Says why each late line is late, from the plan as it stands."""

from __future__ import annotations

from collections import Counter
from datetime import date

import numpy as np

from rmdesk.domain.commitments import Commitment, Lot, ResourceKind
from rmdesk.domain.orders import LineKey
from rmdesk.planning.board import Board
from rmdesk.planning.phrases import amount, date_text, day_text, span_text, working_days
from rmdesk.planning.schedule import UNPLACED, Schedule
from rmdesk.planning.state import State


def causes(board: Board, state: State) -> dict[LineKey, str]:
    """A sentence for each open line that runs late."""
    plant = board.shop.plant
    late = {
        key: each for key, each in state.book.items() if each.runs_late(plant) and not each.line.is_closed
    }
    if not late:
        return {}
    plan = board.lay_out(state, first=1, claims=False)[0]
    last: dict[LineKey, int] = {}
    for lot in np.argsort(np.where(plan.days == UNPLACED, board.shop.days, plan.days), kind="stable"):
        last[plan.owners[lot]] = int(lot)
    found = {}
    for key, each in late.items():
        lot = max(each.lots, key=lambda lot: lot.ready or date.max)
        if lot.pinned and lot.release:
            cause = f"A lot is pinned to {date_text(lot.release)}."
        elif lot.released:
            cause = _of_started(plan, each, lot)
        else:
            cause = _of_planned(plan, each, last[key])
        scrap = sum(other.quantity - other.good for other in each.lots)
        found[key] = f"It has {amount(scrap)} scrapped, to be made again. {cause}" if scrap else cause
    return found


def _of_started(plan: Schedule, found: Commitment, lot: Lot) -> str:
    shop, day = plan.shop, plan.shop.calendar.day
    assert lot.release
    waits = [use for use in lot.uses if not use.amount and use[:2] in shop.row]
    if waits and not shop.plant.settings.congested:
        resource = (
            waits[-1][:2] if lot.ready is None else Counter(use[:2] for use in waits).most_common(1)[0][0]
        )
        days = [day(use.date) - plan.today for use in waits if use[:2] == resource]
        return _lack(plan, shop.row[resource], min(days), max(days) if lot.ready else None)
    for row in dict.fromkeys(shop.row.get(use[:2]) for use in lot.uses if use.kind == ResourceKind.GROUP):
        first, end = day(lot.release) - plan.today, day(lot.ready or lot.release) - plan.today
        if row is not None and (outage := _outage(plan, row, first, end - 1)):
            return outage
    if lot.position:
        step, done, as_of = lot.position[:3]
        return f"The floor is behind: on {date_text(as_of)} it had {amount(done)} done at step {step:g}."
    took = working_days(day(lot.ready or lot.release) - day(lot.release))
    return f"It started on {date_text(lot.release)}, and takes {took}."


def _of_planned(plan: Schedule, found: Commitment, lot: int) -> str:
    """Blames what is short most often on the days before its own, and an outage before all else."""
    shop, job, day = plan.shop, plan.jobs[lot], int(plan.days[lot])
    latest = shop.last_ready(plan.today) - job.shape.lead
    first = max(job.first, min(job.promised, latest))
    shortages = []
    for tried in range(first, min(first + 1, latest + 1) if day == UNPLACED else day):
        plan.move(lot, latest if day == UNPLACED else tried)
        if short := plan.shortage(job.shape, int(plan.days[lot])):
            shortages.append(short)
    plan.move(lot, day)
    rows = [row for row, _ in Counter(row for row, _ in shortages).most_common()]
    if day == UNPLACED:
        return _lack(plan, rows[0], 0, None) if rows else "It cannot be ready before the plan ends."
    if not rows or shop.is_group(rows[0]):
        own = dict.fromkeys([*filter(shop.is_group, rows), *filter(shop.is_group, job.shape.totals)])
        for row in own:
            if outage := _outage(plan, row, 0, day + job.shape.lead - 1):
                return outage
    if rows:
        days = [when for row, when in shortages if row == rows[0]]
        return _lack(plan, rows[0], min(days), max(days))
    if shop.plant.settings.congested and job.promised >= day:
        return "It waits in the queues for longer than its date allows."
    if job.promised >= job.first:
        return "Other orders go first."
    return f"It cannot start before {day_text(plan, job.first)}, and takes {working_days(job.shape.lead)}."


def _lack(plan: Schedule, row: int, first: int, last: int | None) -> str:
    """With no `last` day, it is lacking for good."""
    shop, name = plan.shop, plan.shop.resources[row][1]
    if shop.is_group(row):
        if last is None:
            return f"{name} has no days with enough hours for it."
        full = f"{name} is taken by other promised orders {span_text(plan, first, last)}."
        return _outage(plan, row, first, last) or full
    if last is None:
        return f"{name} is short, and no more is on its way."
    level = plan.unplanned[row]
    comes = [day for day in range(max(first, 0) + 1, shop.days) if level[day] > level[day - 1]]
    until = max((day for day in comes if day <= last + 1), default=last + 1)
    return f"{name} is short until {day_text(plan, until)}."


def _outage(plan: Schedule, row: int, first: int, last: int) -> str:
    """The first run of days with fewer hours than usual that touches these days, if there is one."""
    shop, name = plan.shop, plan.shop.groups[row]
    group, begin = shop.plant.groups[name], -max(plan.today, 0)
    hours = np.array(shop.plant.hours_by_day(name, plan.today + begin, shop.days - begin))
    is_less = np.append(hours < group.machines * group.hours_per_day - 1e-9, False)
    first = max(first - begin, 0)
    if not (within := is_less[first : max(last - begin + 1, 0)]).any():
        return ""
    start = end = first + int(within.argmax())
    while is_less[start - 1]:
        start -= 1
    while is_less[end + 1]:
        end += 1
    how = "has fewer hours" if hours[start : end + 1].any() else "is down"
    return f"{name} {how} {span_text(plan, start + begin, end + begin)}."
