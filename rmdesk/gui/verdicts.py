"""How an answer reads at a glance. Each kind has its own words, sign and colour."""

from __future__ import annotations

from enum import Enum

from rmdesk.app.figures import is_open
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.decisions import Reason
from rmdesk.domain.orders import OrderLine
from rmdesk.gui.theme import colours


class Verdict(Enum):
    ACCEPTED = "Accepted", "check-circle", "good"
    LATER = "Accepted for later", "clock-check", "good"
    MOVED = "Moved, in time", "calendar-arrow-right", "good"
    BACKLOG = "Backlog", "bookmark-check", "good"
    LATE = "Running late", "clock-alert", "bad"
    WAS_LATE = "Ready late", "clock-alert-outline", "muted"
    NOT_WORTH = "Not worth making", "scale-unbalanced", "caution"
    CANNOT = "Cannot be made", "close-octagon", "bad"
    WAITING = "Waiting", "dots-horizontal", "muted"

    def __init__(self, words: str, sign: str, tone: str) -> None:
        self.words, self.sign, self._tone = words, sign, tone

    @property
    def colour(self) -> str:
        return str(getattr(colours(), self._tone))

    @property
    def mark(self) -> tuple[str, str]:
        return self.sign, self.colour


def verdict_of(line: OrderLine, snapshot: Snapshot) -> Verdict:
    key = line.key
    decision, commitment = snapshot.decisions.get(key), snapshot.commitments.get(key)
    if decision is None:
        return Verdict.WAITING
    if commitment is None:
        return Verdict.NOT_WORTH if decision.reason == Reason.UNPROFITABLE else Verdict.CANNOT
    if commitment.is_late:
        if not commitment.runs_late(snapshot.plant):
            return Verdict.MOVED
        return Verdict.LATE if is_open(commitment, snapshot.today) else Verdict.WAS_LATE
    if decision.reason == Reason.COMMITTED:
        return Verdict.BACKLOG
    return Verdict.LATER if commitment.promised > line.due else Verdict.ACCEPTED
