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
    extra: int = 0

    @property
    def profit(self) -> int:
        return self.margin - self.holding - self.lateness - self.extra

    def plus(self, plant: Plant, commitments: Iterable[Commitment], sign: int = 1) -> Totals:
        """The extra costs of a lot on the floor are spent, even if its order earns nothing."""
        lines, margin, holding, lateness, extra = self
        for commitment in commitments:
            earns = commitment.earns
            for lot in commitment.lots:
                if (lot.extra_cost or lot.overtime) and (earns or lot.released):
                    extra += sign * round(lot.cost * UNITS)
            if earns:
                early, late = timing_costs(plant, commitment)
                lines += sign
                margin += sign * round(commitment.margin * UNITS)
                holding += sign * round(early * UNITS)
                lateness += sign * round(late * UNITS)
        return Totals(lines, margin, holding, lateness, extra)


def add_up_alike(plant: Plant, other: Plant) -> bool:
    """Whether the two have the same of all that holding and lateness costs depend on."""
    return all(
        getattr(plant, name) == getattr(other, name)
        for name in ("settings", "holidays", "classes", "customers")
    )
