"""How an answer reads at a glance. Each kind has its own words, sign and colour."""

from __future__ import annotations

from enum import Enum

from rmdesk.app.figures.open_book import is_open
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.decisions import Reason
from rmdesk.domain.orders import OrderLine, Status
from rmdesk.domain.standing import Standing
from rmdesk.gui.theme import colours


class Verdict(Enum):
    ACCEPTED = "Accepted", "check-circle", "good"
    LATER = "Accepted for later", "clock-check", "good"
    PART = "Accepted in part", "circle-slice-5", "good"
    MOVED = "Moved, in time", "calendar-arrow-right", "good"
    ANYWAY = "Taken anyway", "gavel", "good"
    NEW_DATE = "Promise changed", "calendar-edit", "good"
    BACKLOG = "Backlog", "bookmark-check", "good"
    LOW_PRICE = "Accepted, low price", "tag-arrow-down", "caution"
    LATE = "Running late", "clock-alert", "bad"
    NO_DATE = "Has no date", "calendar-remove", "bad"
    WAS_LATE = "Ready late", "clock-alert-outline", "muted"
    READY = "Ready", "check-circle-outline", "good"
    ON_HOLD = "On hold", "pause-circle", "caution"
    NOT_WORTH = "Not worth making", "scale-unbalanced", "caution"
    CANNOT = "Cannot be made", "close-octagon", "bad"
    REFUSED = "Refused by hand", "hand-back-left", "caution"
    WAITING = "Waiting", "dots-horizontal", "muted"
    HELD = "Inquiry, held", "timer-sand", "accent"
    HELD_LOW = "Held, low price", "tag-arrow-down-outline", "caution"
    EXPIRED = "Inquiry expired", "timer-sand-complete", "caution"
    LOST = "Lost", "account-arrow-right-outline", "muted"
    CANCELLED = "Cancelled", "cancel", "muted"
    DONE = "Done", "check-all", "muted"

    def __init__(self, words: str, sign: str, tone: str) -> None:
        self.words, self.sign, self._tone = words, sign, tone

    @property
    def at_a_low_price(self) -> Verdict:
        """Such a line is never plain green. One that is in trouble has worse to tell."""
        return {"good": Verdict.LOW_PRICE, "accent": Verdict.HELD_LOW}.get(self._tone, self)

    @property
    def colour(self) -> str:
        return str(getattr(colours(), self._tone))

    @property
    def mark(self) -> tuple[str, str]:
        return self.sign, self.colour


_BY_STANDING = {
    Standing.WAITING: Verdict.WAITING,
    Standing.HELD: Verdict.HELD,
    Standing.EXPIRED: Verdict.EXPIRED,
    Standing.LOST: Verdict.LOST,
    Standing.CANCELLED: Verdict.CANCELLED,
    Standing.DONE: Verdict.DONE,
}
_REFUSALS = {Reason.UNPROFITABLE: Verdict.NOT_WORTH, Reason.OVERRIDE: Verdict.REFUSED}
_ACCEPTANCES = {Reason.COMMITTED: Verdict.BACKLOG, Reason.OVERRIDE: Verdict.ANYWAY}
TAKEN = frozenset(Verdict) - {*_BY_STANDING.values(), *_REFUSALS.values(), Verdict.CANNOT, Verdict.HELD_LOW}
"""The verdicts of orders that the plant is to make."""


def refusal(reason: Reason) -> Verdict:
    return _REFUSALS.get(reason, Verdict.CANNOT)


def verdict_of(line: OrderLine, snapshot: Snapshot) -> Verdict:
    """How a line stands today."""
    verdict, commitment = promise_verdict(line, snapshot), snapshot.commitments.get(line.key)
    if commitment is None or not (verdict in TAKEN or verdict is Verdict.HELD):
        return verdict
    if line.status == Status.ON_HOLD:
        return Verdict.ON_HOLD
    if verdict not in (Verdict.HELD, Verdict.WAS_LATE) and not is_open(commitment, snapshot.today):
        return Verdict.READY
    is_low = snapshot.is_whole and snapshot.price_book.judge_answer(line, snapshot.decisions[line.key]).is_low
    return verdict.at_a_low_price if is_low else verdict


def promise_verdict(line: OrderLine, snapshot: Snapshot) -> Verdict:
    """How a line was answered and whether that holds, also once it is ready or on hold."""
    key = line.key
    if verdict := _BY_STANDING.get(snapshot.standing(key)):
        return verdict
    decision, commitment = snapshot.decisions[key], snapshot.commitments.get(key)
    if commitment is None:
        return refusal(decision.reason)
    if commitment.is_late:
        if commitment.expected is None:
            return Verdict.NO_DATE
        if not commitment.runs_late(snapshot.plant):
            return Verdict.MOVED
        return Verdict.LATE if is_open(commitment, snapshot.today) else Verdict.WAS_LATE
    if commitment.promised != commitment.first_promised:
        return Verdict.NEW_DATE
    if commitment.share < 1:
        return Verdict.PART
    usual = Verdict.LATER if commitment.promised > line.due else Verdict.ACCEPTED
    if decision.reason == Reason.COMMITTED and not line.is_backlog:
        return usual
    return _ACCEPTANCES.get(decision.reason, usual)
