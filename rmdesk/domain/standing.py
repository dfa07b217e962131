"""Where an order line stands now, whatever was first said to it."""

from __future__ import annotations

from enum import StrEnum

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import OrderLine


class Standing(StrEnum):
    WAITING = "waiting"
    ACCEPTED = "accepted"
    REFUSED = "refused"
    HELD = "held"
    EXPIRED = "expired"
    LOST = "lost"
    CANCELLED = "cancelled"
    DONE = "done"


def standing_of(line: OrderLine | None, decision: Decision | None, commitment: Commitment | None) -> Standing:
    """Only an inquiry that has run out is accepted and yet has no commitment."""
    if line and line.is_closed:
        return Standing(line.status)
    if decision is None:
        return Standing.WAITING
    if not decision.accepted:
        return Standing.REFUSED
    if commitment is None:
        return Standing.EXPIRED
    return Standing.HELD if commitment.held_until else Standing.ACCEPTED
