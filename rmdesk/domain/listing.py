"""Names a few of many things in a message."""

from __future__ import annotations

from collections.abc import Iterable


def some(names: Iterable[object], most: int) -> str:
    """Such as "A, B and 3 more"."""
    texts = list(map(str, names))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")
