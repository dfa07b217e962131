"""A project as it stands, and what one write changed. Both can be handed to another thread."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from rmdesk.domain.commitments import Commitment, Purchase
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices


@dataclass(frozen=True, kw_only=True, eq=False)
class Change:
    """`decisions` and `commitments` hold only the new and changed ones.

    `lines`, `prices`, `purchases` and `skipped` are whole, or None if unchanged.
    """

    today: date
    summary: Mapping[str, Any] = field(default_factory=dict)
    decisions: Mapping[LineKey, Decision] = field(default_factory=dict)
    commitments: Mapping[LineKey, Commitment] = field(default_factory=dict)
    lines: tuple[OrderLine, ...] | None = None
    prices: Prices | None = None
    purchases: tuple[Purchase, ...] | None = None
    skipped: tuple[SkippedRow, ...] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    """`lines` are in the turn in which they are answered, and `decisions` in the order they were made.

    `commitments` has every accepted line, also those that are ready. `summary` is summary.json.
    """

    path: Path
    plant: Plant
    policy: str
    today: date
    lines: tuple[OrderLine, ...] = ()
    decisions: Mapping[LineKey, Decision] = field(default_factory=dict)
    commitments: Mapping[LineKey, Commitment] = field(default_factory=dict)
    prices: Prices | None = None
    purchases: tuple[Purchase, ...] = ()
    skipped: tuple[SkippedRow, ...] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)

    @property
    def waiting(self) -> list[OrderLine]:
        """The lines that have no answer yet, in turn."""
        return [line for line in self.lines if line.key not in self.decisions]

    def after(self, change: Change) -> Snapshot:
        return replace(
            self,
            today=change.today,
            summary=change.summary,
            decisions={**self.decisions, **change.decisions},
            commitments={**self.commitments, **change.commitments},
            lines=self.lines if change.lines is None else change.lines,
            prices=self.prices if change.prices is None else change.prices,
            purchases=self.purchases if change.purchases is None else change.purchases,
            skipped=self.skipped if change.skipped is None else change.skipped,
        )


@dataclass(frozen=True)
class Progress:
    """`done` of the `total` lines of one sitting are answered and saved."""

    done: int
    total: int
    today: date
    change: Change
