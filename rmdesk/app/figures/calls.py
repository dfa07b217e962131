"""The customers who must hear of a new date."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import OrderLine
from rmdesk.planning import DelayCauses

MOST_CALLS = 20
"""So many get their cause, since each takes a while to find."""


class Call(NamedTuple):
    """A line that will miss its promise. It is not `expected` at all if no day can be found for it."""

    line: OrderLine
    promised: date
    expected: date | None
    cause: str


def calls_for(late: Iterable[Commitment], causes: DelayCauses | None = None) -> list[Call]:
    """The nearest promise first."""
    in_turn = sorted(late, key=lambda each: each.promised)
    return [
        Call(
            each.line,
            each.promised,
            each.expected,
            causes.of(each.line.key) if causes and at < MOST_CALLS else "",
        )
        for at, each in enumerate(paced(in_turn))
    ]
