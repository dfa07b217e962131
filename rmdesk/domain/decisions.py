"""The answer to one order line, and the figures behind it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from rmdesk.domain.commitments import ResourceKind
from rmdesk.domain.orders import LineKey

RECENT_ANSWERS = 50
"""So many tell how the desk is answering just now."""


class Reason(StrEnum):
    PROFITABLE = "profitable"
    COMMITTED = "committed"
    OVERRIDE = "override"
    BEYOND_HORIZON = "beyond_horizon"
    NO_MATERIAL = "no_material"
    NO_CAPACITY = "no_capacity"
    UNPROFITABLE = "unprofitable"


class ResourceCost(NamedTuple):
    """What a line takes of one resource, and what later orders would pay for that."""

    kind: ResourceKind
    resource: str
    amount: float
    cost: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Decision:
    """An answer as it was given. A line's dates as they stand now are in its `Commitment`.

    `opportunity_cost` is the sum of `costs` and of `moving_cost`, which is what it costs to move
    accepted orders out of the way. `timing_cost` is the line's own holding and lateness, and
    `extra_cost` what other routes and overtime add to the plan for its sake. All of these are for the
    best way that was found to make it, and `gains` is the net gain by quoted date.
    """

    key: LineKey
    decided_on: date
    accepted: bool
    reason: Reason
    explanation: str
    margin: float
    accepted_quantity: float = 0.0
    quoted_date: date | None = None
    expected_date: date | None = None
    earliest_date: date | None = None
    opportunity_cost: float | None = None
    break_even_margin: float | None = None
    moving_cost: float = 0.0
    timing_cost: float = 0.0
    extra_cost: float = 0.0
    costs: Sequence[ResourceCost] = ()
    gains: Sequence[tuple[date, float]] = ()
