"""What really happened in a project. It needs no replay."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from rmdesk.app.figures.winning import by_lead_time, by_price, losses
from rmdesk.app.replay.delays import BANDS, after_promise, banded
from rmdesk.app.replay.past import Past
from rmdesk.app.replay.sheets import Heading, Sheet, Unit, lines_text, share_of
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.commitments import ResourceKind, lot_uses
from rmdesk.domain.decisions import Reason
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import Status
from rmdesk.domain.routing.profiles import lot_profile
from rmdesk.domain.standing import Standing
from rmdesk.domain.words import money

_FATES = {Standing.HELD: "Still open", Standing.LOST: "Lost", Standing.EXPIRED: "Expired"}
_REASONS = {
    Reason.UNPROFITABLE: "Not worth it",
    Reason.NO_CAPACITY: "No capacity",
    Reason.NO_MATERIAL: "No material",
    Reason.BEYOND_HORIZON: "Too soon or too far",
    Reason.OVERRIDE: "By the planner",
}
_BACKLOG_HEADINGS = (
    Heading("date", "On", Unit.DATE),
    Heading("weeks", "Weeks", Unit.NUMBER, drawn=True),
    Heading("group", "Fullest group", Unit.TEXT),
)


class Record(NamedTuple):
    delivery: Sheet
    backlog: Sheet
    inquiries: Sheet
    turned_away: Sheet
    wins_by_price: Sheet
    wins_by_lead_time: Sheet
    losses: Sheet


def record_of(past: Past) -> Record:
    snapshot = past.snapshot
    return Record(
        _delivery(snapshot),
        _backlog(snapshot),
        _inquiries(past),
        _turned_away(snapshot),
        by_price(past.curve),
        by_lead_time(past.curve),
        losses(snapshot),
    )


def _delivery(snapshot: Snapshot) -> Sheet:
    orders = [taken for taken in paced(snapshot.commitments.values()) if taken.earns]
    ready = [taken for taken in paced(orders) if taken.expected and taken.expected <= snapshot.today]
    counts = banded(after_promise(snapshot.plant, taken) for taken in paced(ready))
    reported = sum(
        each.line.status == Status.DONE or all(lot.position for lot in each.lots) for each in paced(ready)
    )
    finding = "No order is ready yet."
    if ready:
        finding = f"Ready by the date first promised: {counts[0]:,} of {lines_text(len(ready))}."
        if reported < len(ready):
            finding += f" For {len(ready) - reported:,} of them that is by the plan, with no report."
    behind = sum(after_promise(snapshot.plant, taken) > 0 for taken in paced(orders)) - sum(counts[1:])
    behind += sum(taken.line.earns and not taken.expected for taken in paced(snapshot.commitments.values()))
    if behind:
        finding += f" Open and expected to miss it: {lines_text(behind)}."
    return Sheet(
        "delivery",
        "Delivery against the first promise",
        finding,
        (
            Heading("delay", "Ready", Unit.TEXT),
            Heading("lines", "Lines", Unit.COUNT, drawn=True),
            Heading("share", "Share", Unit.SHARE),
        ),
        [(band, count, count / len(ready)) for band, count in zip(BANDS, counts, strict=True) if ready],
    )


def _inquiries(past: Past) -> Sheet:
    snapshot = past.snapshot
    margins: dict[str, list[float]] = {name: [] for name in ("Won", "Lost", "Expired", "Still open")}
    for key, decision in paced(snapshot.decisions.items()):
        line = snapshot.by_key[key]
        if past.first_status(line) == Status.INQUIRY and decision.accepted:
            versions = past.earlier.lines.get(key, ())
            was_won = line.earns or any(each.values["status"] == Status.CONFIRMED for each in versions)
            margins["Won" if was_won else _FATES.get(snapshot.standing(key), "Lost")].append(line.margin)
    won, ended = margins["Won"], margins["Won"] + margins["Lost"] + margins["Expired"]
    finding = "No inquiry has been quoted. A line with the status “inquiry” is one."
    if ended:
        finding = f"Won: {len(won):,} of the {len(ended):,} that have ended, or {len(won) / len(ended):.0%}."
        if (by_margin := share_of(sum(won), sum(ended))) is not None:
            finding += f" By margin, {by_margin:.0%}."
    elif margins["Still open"]:
        finding = "No quote has been won or lost yet."
    return Sheet(
        "inquiries",
        "Win rate of inquiries",
        finding,
        (
            Heading("outcome", "Outcome", Unit.TEXT),
            Heading("lines", "Lines", Unit.COUNT, drawn=True),
            Heading("margin", "Margin", Unit.MONEY),
        ),
        [(name, len(each), sum(each, 0.0)) for name, each in margins.items() if any(margins.values())],
    )


def _turned_away(snapshot: Snapshot) -> Sheet:
    """The part of a line that was not taken counts as not worth it."""
    counts, margins = Counter[str](), defaultdict[str, float](float)
    for key, decision in paced(snapshot.decisions.items()):
        taken = snapshot.commitments.get(key)
        if left := (1 - taken.share if taken else float(not decision.accepted)):
            reason = _REASONS.get(decision.reason, _REASONS[Reason.UNPROFITABLE])
            counts[reason] += 1
            margins[reason] += left * decision.margin
    finding = "No line has been refused."
    if counts:
        lines = f"{counts.total():,} of {lines_text(len(snapshot.decisions))}"
        finding = f"{money(sum(margins.values()))} of margin, in {lines}."
        finding += f" The margin booked is {money(snapshot.summary['margin'])}."
    return Sheet(
        "turned_away",
        "Margin turned away",
        finding,
        (
            Heading("reason", "Reason", Unit.TEXT),
            Heading("lines", "Lines", Unit.COUNT),
            Heading("margin", "Margin", Unit.MONEY, drawn=True),
        ),
        [(name, counts[name], margins[name]) for name in _REASONS.values() if counts[name]],
    )


def _backlog(snapshot: Snapshot) -> Sheet:
    """Weeks of work in hand, today and whole weeks before: the hours to do, over those of a usual week."""
    plant, calendar = snapshot.plant, snapshot.plant.calendar
    today, week = calendar.day(snapshot.today), len(set(plant.settings.workdays))
    usual = {
        row.group: week * row.machines * row.hours_per_day for row in plant.machine_groups if row.machines
    }
    steps = {group: np.zeros(today + 2) for group in usual}
    for taken in (taken for taken in paced(snapshot.commitments.values()) if taken.line.earns):
        came = min(max(calendar.day(taken.line.arrival), 0), today)
        for lot in taken.lots:
            work = [
                (use.resource, calendar.day(use.date), use.amount)
                for use in lot_uses(plant, taken.line, lot)
                if use.kind == ResourceKind.GROUP
            ]
            if lot.release is None:
                profile = lot_profile(plant, taken.line.product, lot.quantity, taken.line.order)
                work = [(group, today, hours) for group, _, hours in profile.hours]
            for group, day, hours in work:
                if group in usual and day >= came:
                    steps[group][came] += hours
                    steps[group][min(day, today) + 1] -= hours
    rows, finding = [], "No order has been taken yet."
    if any(each.any() for each in steps.values()):
        weeks = np.array([steps[group].cumsum() / hours for group, hours in usual.items()]).round(9) + 0.0
        for day in range(today % week, today + 1, week):
            most = float(weeks[:, day].max())
            rows.append((calendar.date(day), most, list(usual)[weeks[:, day].argmax()] if most else ""))
        _, now, fullest = rows[-1]
        finding = (
            f"{now:.1f} weeks of work are in hand at {fullest}, the fullest group."
            if now
            else "No work is in hand."
        )
    return Sheet("backlog", "Weeks of backlog", finding, _BACKLOG_HEADINGS, rows)
