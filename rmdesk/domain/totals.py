"""What the booked lines add up to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from rmdesk.domain.commitments import Commitment, timing_costs
from rmdesk.domain.plant import Plant

UNITS = 10**12
"""Money is summed in whole units of this part of one, so that taking a line out again leaves no trace."""


class Totals(NamedTuple):
    lines: int = 0
    margin: int = 0
    holding: int = 0
    lateness: int = 0

    def plus(self, plant: Plant, commitments: Iterable[Commitment], sign: int = 1) -> Totals:
        lines, margin, holding, lateness = self
        for commitment in commitments:
            if commitment.earns:
                early, late = timing_costs(plant, commitment)
                lines += sign
                margin += sign * round(commitment.margin * UNITS)
                holding += sign * round(early * UNITS)
                lateness += sign * round(late * UNITS)
        return Totals(lines, margin, holding, lateness)
