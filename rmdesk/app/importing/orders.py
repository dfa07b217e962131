"""Matches the lines of an order file with those that a project has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rmdesk.app.importing import set_aside
from rmdesk.app.snapshot import Change, Snapshot
from rmdesk.domain.columns import columns_of
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.orders import OrderLine, SkippedRow
from rmdesk.exchange.cells import cell_text
from rmdesk.exchange.names import without_point
from rmdesk.exchange.order_files import OrdersRead
from rmdesk.storage.project_file import Edit


@dataclass(frozen=True, kw_only=True)
class ImportReport:
    """`conflicts` has a sentence for each changed row of a decided order. Those are not applied."""

    new: int
    unchanged: int
    updated: int
    removed: int = 0
    conflicts: tuple[str, ...] = ()
    skipped: tuple[SkippedRow, ...] = ()
    warnings: tuple[str, ...] = ()
    change: Change | None = None

    def __str__(self) -> str:
        others = {
            "updated": self.updated,
            "unchanged": self.unchanged,
            "removed": self.removed,
            "changed but decided already": len(self.conflicts),
            "set aside": len(self.skipped),
        }
        return ", ".join(
            [f"{self.new:,} new", *(f"{count:,} {name}" for name, count in others.items() if count)]
        )


class NothingImported(UserError):
    """`why` is the cause without the rows."""

    def __init__(self, why: str, skipped: Sequence[SkippedRow], path: Path) -> None:
        rows = f":\n{set_aside.by_cause(skipped)}" if skipped else "."
        super().__init__(f"nothing was imported, since {why}{rows}", Place(str(path)))
        self.why = why


def match_orders(path: Path, read: OrdersRead, found: Snapshot) -> tuple[ImportReport, Edit]:
    """What importing a file's orders would do. It changes nothing itself."""
    changed, conflicts, updated = [], [], 0
    for line, row in zip(_with_known_keys(read.lines, found), read.rows, strict=True):
        known = found.by_key.get(line.key)
        if known is None:
            changed.append(line)
        elif line == known:
            continue
        elif line.key in found.decisions:
            conflicts.append(f"{Place(str(path), row)}: {_conflict(known, line)}")
        else:
            changed.append(line)
            updated += 1
    report = ImportReport(
        new=len(changed) - updated,
        unchanged=len(read.lines) - len(changed) - len(conflicts),
        updated=updated,
        conflicts=tuple(conflicts),
        skipped=read.skipped,
        warnings=read.warnings,
    )
    skipped = set_aside.after_import(found.skipped, path, read)
    return report, Edit(lines=changed, skipped=None if skipped == found.skipped else skipped)


def _with_known_keys(lines: Sequence[OrderLine], found: Snapshot) -> Sequence[OrderLine]:
    """Line 1.0 is the project's line 1, and the other way round, unless the file has both."""
    if all(line.key in found.by_key for line in lines) or not found.by_key:
        return lines
    unnamed = found.by_key.keys() - {line.key for line in lines}
    spare = {tuple(map(without_point, key)): key for key in unnamed}
    return [
        line
        if line.key in found.by_key or not (key := spare.pop(tuple(map(without_point, line.key)), None))
        else replace(line, order=key.order, line=key.line)
        for line in lines
    ]


def check_usable(path: Path, usable: int, skipped: Sequence[SkippedRow], strict: bool) -> None:
    if not usable:
        raise NothingImported(
            "no row can be used" if skipped else "there are no rows below the header", skipped, path
        )
    if strict and skipped:
        raise NothingImported("a strict import allows no unusable row", skipped, path)


def _conflict(known: OrderLine, line: OrderLine) -> str:
    changes = (
        f"{column.name} {_shown(before)} is now {_shown(after)}"
        for column in columns_of(OrderLine)
        if (before := getattr(known, column.attribute)) != (after := getattr(line, column.attribute))
    )
    return f"order {line.key} is decided already, so its change is not applied: {', '.join(changes)}."


def _shown(value: str | float | None) -> str:
    return cell_text("" if value is None else value) or "(empty)"
