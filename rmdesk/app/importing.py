"""Matches the lines of an order file with those that a project has."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from rmdesk.app import set_aside
from rmdesk.app.snapshot import Change, Snapshot
from rmdesk.domain.columns import columns_of
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.orders import OrderLine, SkippedRow
from rmdesk.exchange.cells import cell_text
from rmdesk.exchange.order_files import OrdersRead, ReadOptions, read_orders
from rmdesk.storage.project_file import Edit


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

    def __str__(self) -> str:
        others = {
            "updated": self.updated,
            "unchanged": self.unchanged,
            "changed but decided already": len(self.conflicts),
            "set aside": len(self.skipped),
        }
        return ", ".join(
            [f"{self.new:,} new", *(f"{count:,} {name}" for name, count in others.items() if count)]
        )


def match_orders(
    path: Path, options: ReadOptions, strict: bool, found: Snapshot
) -> tuple[ImportReport, Edit]:
    """What importing a file would do. It changes nothing itself."""
    read = read_orders(path, found.plant, options)
    _check_usable(path, read, strict)
    known = {line.key: line for line in found.lines}
    changed, conflicts = [], []
    for line, row in zip(read.lines, read.rows, strict=True):
        if line == known.get(line.key):
            continue
        if line.key in found.decisions:
            conflicts.append(f"{Place(str(path), row)}: {_conflict(known[line.key], line)}")
        else:
            changed.append(line)
    updated = sum(line.key in known for line in changed)
    report = ImportReport(
        new=len(changed) - updated,
        unchanged=len(read.lines) - len(changed) - len(conflicts),
        updated=updated,
        conflicts=tuple(conflicts),
        skipped=read.skipped,
        warnings=read.warnings,
    )
    skipped = set_aside.after_import(found.skipped, path, read, options.mapping)
    return report, Edit(lines=changed, skipped=None if skipped == found.skipped else skipped)


def _check_usable(path: Path, read: OrdersRead, strict: bool) -> None:
    if not read.lines and not read.skipped:
        raise UserError("there are no orders below the header.", Place(str(path)))
    if not read.lines or (strict and read.skipped):
        why = "--strict allows no unusable row" if read.lines else "no row can be used"
        raise UserError(
            f"nothing was imported, since {why}:\n{set_aside.by_cause(read.skipped)}", Place(str(path))
        )


def _conflict(known: OrderLine, line: OrderLine) -> str:
    changes = (
        f"{column.name} {_shown(before)} is now {_shown(after)}"
        for column in columns_of(OrderLine)
        if (before := getattr(known, column.attribute)) != (after := getattr(line, column.attribute))
    )
    return f"order {line.key} is decided already, so its change is not applied: {', '.join(changes)}."


def _shown(value: str | float | None) -> str:
    return cell_text("" if value is None else value) or "(empty)"
