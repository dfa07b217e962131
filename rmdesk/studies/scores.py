"""What a policy earned on one stream."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmdesk.domain.commitments import Commitment, timing_costs
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.studies.beds.streams import CLASSES


class Made(NamedTuple):
    """A share of a line that was taken, with that share's money."""

    line: OrderLine
    share: float
    margin: float
    holding: float
    lateness: float


def as_planned(plant: Plant, commitments: Iterable[Commitment]) -> list[Made]:
    return [Made(each.line, 1.0, each.line.margin, *timing_costs(plant, each)) for each in commitments]


def score(lines: Sequence[OrderLine], made: Iterable[Made]) -> dict[str, float]:
    """Profit, fill rates in percent, and costs per accepted order. Work in process does not count."""
    made = [each for each in made if not each.line.is_backlog]
    asked = Counter(line.order_class for line in lines)
    taken = sum(each.share for each in made) or 1.0
    margin = sum(each.margin for each in made)
    holding, lateness = sum(each.holding for each in made), sum(each.lateness for each in made)
    fills = {
        f"fill_{name}": 100
        * sum(each.share for each in made if each.line.order_class == name)
        / max(asked[name], 1)
        for name in CLASSES
    }
    return {
        "profit": margin - holding - lateness,
        **fills,
        "holding": holding / taken,
        "lateness": lateness / taken,
        "cost_share": 100 * (holding + lateness) / (margin or 1.0),
    }
