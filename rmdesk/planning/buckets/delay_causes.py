"""Says why each late line is late, from the plan as it stands."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np

from rmdesk.domain.commitments import Commitment, Lot
from rmdesk.domain.orders import LineKey, Status
from rmdesk.domain.words import amount, date_text, dates_text, working_days
from rmdesk.planning.buckets.capable_to_promise import CapableToPromise
from rmdesk.planning.buckets.jobs import Costs
from rmdesk.planning.buckets.obstacles import obstacle
from rmdesk.planning.buckets.plan_builder import PlanBuilder
from rmdesk.planning.buckets.schedule import UNPLACED, Schedule
from rmdesk.planning.model.obstacles import Obstacle
from rmdesk.planning.model.state import State

_DAYS_TRIED = 15


class DelayCauses:
    """Tells what holds up the lines of a book. It works on each only when asked, since there can be many."""

    def __init__(self, builder: PlanBuilder, state: State) -> None:
        self._book, (self._plan, self._left) = state.book, builder.lay_out(state, first=1, claims=False)
        days = np.where(self._plan.days == UNPLACED, builder.shop.days, self._plan.days)
        self._last_lots = {self._plan.owners[lot]: int(lot) for lot in np.argsort(days, kind="stable")}

    def of_undated(self, key: LineKey) -> tuple[Obstacle, date]:
        """What keeps the lots that have no day from being ready by the plan's last date, and that date."""
        plan, commitment = self._plan, self._book[key]
        undated = (lot.quantity for lot in commitment.lots if not (lot.release and lot.ready))
        rest = replace(commitment.line, quantity=sum(undated))
        last = plan.shop.last_ready(plan.today)
        return obstacle(CapableToPromise(plan, rest, Costs()), last), plan.shop.date(plan.today, last)

    def missing_on_the_floor(self, key: LineKey) -> str:
        """A sentence, after a space, if a line's started lots take more of a material than there is."""
        plan, shop = self._plan, self._plan.shop
        for kind, name, when, _ in (use for lot in self._book[key].lots if lot.released for use in lot.uses):
            row, day = shop.row[kind, name], shop.calendar.day(when) - plan.today
            counts = not shop.is_group(row) and when >= shop.calendar.date(0) and day < shop.days
            if counts and (missing := -self._left[row, max(day, 0)]) > plan.tolerance[row]:
                return (
                    f" The stock of {name} is {amount(missing)} short on {date_text(when)}, when it is taken."
                )
        return ""

    def of(self, key: LineKey) -> str:
        """A sentence about a line of the book that runs late."""
        commitment = self._book[key]
        if not commitment.lots:
            return f"It comes from stock, and cannot leave before {date_text(commitment.ships)}."
        lot = max(commitment.lots, key=lambda lot: lot.ready or date.max)
        if lot.pinned and lot.release:
            cause = f"A lot is pinned to {date_text(lot.release)}."
        else:
            cause = self._of_lot(commitment, lot)
        if commitment.line.status == Status.ON_HOLD and not lot.released:
            cause = f"It is on hold. {cause}"
        scrap = sum(each.quantity - each.good for each in commitment.lots) * (lot.good == lot.quantity)
        return f"It has {amount(scrap)} scrapped, to be made again. {cause}" if scrap else cause

    def _of_lot(self, commitment: Commitment, lot: Lot) -> str:
        if lot.released:
            return of_started(self._plan, lot, commitment.promised)
        return _of_planned(self._plan, self._last_lots[commitment.line.key])


def of_started(plan: Schedule, lot: Lot, promised: date) -> str:
    """Blames what a started lot has paused for, then an outage, and then the floor."""
    shop, day = plan.shop, plan.shop.calendar.day
    assert lot.release
    # The day on which it last needs each resource. One that it has finished with is not to blame.
    dated = sorted((*(use[:3] for use in lot.uses), *lot.pauses), key=lambda use: use[2])
    last_days = {(kind, name): day(when) for kind, name, when in dated}
    morning = max(plan.today, day(lot.position.as_of)) if lot.position else plan.today
    needed = [resource for resource, last in last_days.items() if last >= morning and resource in shop.row]
    waits = [pause for pause in lot.pauses if pause[:2] in needed]
    if waits and not shop.plant.settings.abilities.queues:
        resource = (
            waits[-1][:2] if lot.ready is None else Counter(use[:2] for use in waits).most_common(1)[0][0]
        )
        days = [day(use.date) - plan.today for use in waits if use[:2] == resource]
        return lack_of(plan, shop.row[resource], min(days), max(days) if lot.ready else None)
    first = day(lot.release) - plan.today
    # An outage may also have kept it from starting in time.
    first -= 0 if lot.position else max(day(lot.ready or promised) - day(promised), 0)
    # Without a report, only the plan has delayed it: an outage before its work there is then the reason.
    for resource in needed if lot.position else [*needed, *last_days]:
        row, last = shop.row.get(resource), last_days[resource] - plan.today
        if row is not None and shop.is_group(row) and (outage := outage_of(plan, row, first, last)):
            return outage
    if lot.position and lot.position.return_date and lot.position.return_date > lot.position.as_of:
        return f"It is not back from its outside step until {date_text(lot.position.return_date)}."
    if lot.position:
        step, done, as_of = lot.position[:3]
        return f"The floor is behind: on {date_text(as_of)} it had {amount(done)} done at step {step:g}."
    took = working_days(day(lot.ready or lot.release) - day(lot.release))
    return f"It started on {date_text(lot.release)}, and takes {took}."


def _of_planned(plan: Schedule, lot: int) -> str:
    """Blames what is short most often on the days before its own, and names a part or an outage first."""
    shop, job, day = plan.shop, plan.jobs[lot], int(plan.days[lot])
    latest = shop.last_ready(plan.today) - job.profile.lead
    first = max(job.first, min(job.promised, latest))
    shortages, parts = [], []
    days = list(range(max(first, latest), latest + 1) if day == UNPLACED else range(first, day))
    for tried in dict.fromkeys(days[:_DAYS_TRIED] + days[-1:]):
        plan.move(lot, tried)
        if short := plan.shortage(job.profile, tried):
            shortages.append(short)
        if short := plan.part_shortage(job.profile, tried):
            parts.append(short)
    plan.move(lot, day)
    rows = [row for row, _ in Counter(row for row, _ in shortages).most_common()]
    if day == UNPLACED:
        return lack_of(plan, rows[0], 0, None) if rows else "It cannot be ready before the plan ends."
    days = [when for row, when in shortages if row == rows[0]]
    lack = lack_of(plan, rows[0], min(days), max(days)) if rows else ""
    part = ""
    if parts and shop.is_group(rows[0]):
        days = [when for row, when in parts if row == parts[0][0]]
        part = f"{lack_of(plan, parts[0][0], min(days), max(days))} "
    if not rows or shop.is_group(rows[0]):
        own = dict.fromkeys([*filter(shop.is_group, rows), *filter(shop.is_group, job.profile.totals)])
        for row in own:
            cells = job.profile.hour_cells
            needed_for = int((cells[cells // shop.days == row] % shop.days).max(initial=0))
            if outage := outage_of(plan, row, 0, day + needed_for):
                return part + (outage if part or lack in ("", outage) else f"{outage} {lack}")
    if lack:
        return part + lack
    if shop.plant.settings.abilities.queues and job.promised >= day:
        return "It waits in the queues for longer than its date allows."
    if job.promised >= job.first:
        return "Other orders go first."
    takes = working_days(job.profile.lead)
    return f"It cannot start before {date_text(plan.date(job.first))}, and takes {takes}."


def lack_of(plan: Schedule, row: int, first: int, last: int | None) -> str:
    """With no `last` day, it is lacking for good."""
    shop, name = plan.shop, plan.shop.resources[row][1]
    if shop.is_group(row):
        if last is None:
            return f"{name} has no days with enough hours for it."
        full = f"{name} is taken by other promised orders {dates_text(plan.date(first), plan.date(last))}."
        return outage_of(plan, row, first, last) or full
    if last is None:
        return f"{name} is short, and no more is on its way."
    level = plan.unplanned[row]
    comes = [day for day in range(max(first, 0) + 1, shop.days) if level[day] > level[day - 1]]
    until = max((day for day in comes if day <= last + 1), default=last + 1)
    return f"{name} is short until {date_text(plan.date(until))}."


def outage_of(plan: Schedule, row: int, first: int, last: int) -> str:
    """The first run of days with fewer hours than usual that touches these days, if there is one."""
    shop, name = plan.shop, plan.shop.groups[row]
    if all(change.group != name for change in shop.plant.capacity_changes):
        return ""
    begin, (hours, usual) = -max(plan.today, 0), shop.changed_hours(name, plan.today)
    is_less = np.append(hours < usual - 1e-9, False)
    first = max(first - begin, 0)
    if not (within := is_less[first : max(last - begin + 1, 0)]).any():
        return ""
    start = end = first + int(within.argmax())
    while is_less[start - 1]:
        start -= 1
    while is_less[end + 1]:
        end += 1
    how = "has fewer hours" if hours[start : end + 1].any() else "is down"
    return f"{name} {how} {dates_text(plan.date(start + begin), plan.date(end + begin))}."
