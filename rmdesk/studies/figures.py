"""The rows of a study's tables, and their means."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, stdev

import scipy

Row = dict[str, str | float | None]


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(str(row[column]) for column in columns)].append(row)
    return groups


def numbers(rows: Iterable[Row], column: str) -> list[float]:
    return [float(row[column] or 0.0) for row in rows]


def with_interval(name: str, values: Sequence[float]) -> Row:
    """The mean, and half the width of its 95% interval by Student's t."""
    count = len(values)
    half = float(scipy.special.stdtrit(count - 1, 0.975)) * stdev(values) / count**0.5 if count > 1 else None
    return {name: fmean(values), f"{name}_interval": half}
