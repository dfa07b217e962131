"""Past orders, which are never answered and only teach the forecast."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from rmdesk.app.importing import check_usable
from rmdesk.app.set_aside import by_cause
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.plant import Plant
from rmdesk.exchange.order_files import read_orders
from rmdesk.exchange.read_options import ReadOptions
from rmdesk.planning.learning.experience import past_order


@dataclass(frozen=True)
class HistoryRead:
    """`plant` has the file's orders in its history, of which so many were `new`."""

    plant: Plant
    new: int
    warnings: tuple[str, ...]


def read_history(path: Path, plant: Plant, options: ReadOptions, strict: bool = False) -> HistoryRead:
    """Reads any order file. Orders that the history has already are not added again."""
    read, start = read_orders(path, plant, options), plant.settings.start
    check_usable(path, len(read.lines), read.skipped, strict)
    orders = [past_order(plant, line) for line in read.lines if line.arrival < start]
    if not orders:
        raise UserError(
            f"a history holds orders from before the start, {start}, and this has none.", Place(str(path))
        )
    warnings = list(read.warnings)
    if later := len(read.lines) - len(orders):
        warnings.append(f"{path}: left out of the history, since they came on or after {start}: {later:,}")
    if read.skipped:
        warnings.append(
            f"{path}: rows left out of the history: {len(read.skipped):,}\n{by_cause(read.skipped)}"
        )
    new = tuple((Counter(orders) - Counter(plant.history)).elements())
    return HistoryRead(replace(plant, history=plant.history + new), len(new), tuple(warnings))
