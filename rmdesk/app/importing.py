"""Matches the lines of an order file with those that a project has."""

from __future__ import annotations

from dataclasses import dataclass

from rmdesk.app.snapshot import Change
from rmdesk.domain.orders import SkippedRow


@dataclass(frozen=True, kw_only=True)
class ImportReport:
    """`conflicts` has a sentence for each changed row of a decided order. Those are not applied."""

    new: int
    unchanged: int
    updated: int
    conflicts: tuple[str, ...]
    skipped: tuple[SkippedRow, ...]
    warnings: tuple[str, ...]
    change: Change | None = None
