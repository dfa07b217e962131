"""Where a line of a snapshot stands."""

from __future__ import annotations

from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.orders import LineKey
from rmdesk.domain.standing import Standing, standing_of

__all__ = ["Standing", "standing"]


def standing(snapshot: Snapshot, key: LineKey) -> Standing:
    return standing_of(snapshot.by_key[key], snapshot.decisions.get(key), snapshot.commitments.get(key))
