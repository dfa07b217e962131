"""A study's gaps as a bar chart, in SVG, which needs no display."""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.sax.saxutils import escape

from rmdesk.studies.comparisons import Row

_LEFT, _WIDTH, _TOP, _ROW = 330, 460, 56, 20
_OURS, _OTHERS, _INK = "#2563d9", "#a8b3c4", "#1f2733"


def gap_chart(title: str, labels: Sequence[str], rows: Sequence[Row]) -> str:
    """A bar for each row's gap, with a line for its interval and a diamond at the published gap."""
    gaps = [[float(row[name] or 0.0) for name in ("gap", "gap_interval", "published_gap")] for row in rows]
    largest = max(max(gap + half, printed, 1.0) for gap, half, printed in gaps)
    tick = next(step for step in (0.5, 1, 2, 5, 10, 20, 50, largest) if largest / step <= 8)
    ticks = math.ceil(largest / tick)
    scale, bottom = _WIDTH / (ticks * tick), _TOP + _ROW * len(rows)
    parts = [
        _text(12, 22, title, 'font-weight="bold" font-size="14"'),
        _text(12, 40, "Gap to hindsight, with its 95% interval. ◆ is the published figure."),
    ]
    for at in range(ticks + 1):
        x = _LEFT + at * tick * scale
        parts.append(f'<path d="M{x:.1f} {_TOP}V{bottom}" stroke="#e1e5eb"/>')
        parts.append(_text(x, bottom + 16, f"{at * tick:g}%", 'text-anchor="middle"'))
    for at, (label, row, (gap, half, printed)) in enumerate(zip(labels, rows, gaps, strict=True)):
        y, colour = _TOP + _ROW * at + _ROW / 2, _OURS if row["policy"] == "dynamic" else _OTHERS
        low, end, high = (_LEFT + max(value, 0.0) * scale for value in (gap - half, gap, gap + half))
        parts.append(_text(_LEFT - 8, y + 4, label, 'text-anchor="end"'))
        parts.append(f'<path d="M{_LEFT} {y}H{end:.1f}" stroke="{colour}" stroke-width="14"/>')
        parts.append(f'<path d="M{low:.1f} {y}H{high:.1f}" stroke="{_INK}"/>')
        if printed:
            parts.append(f'<path d="M{_LEFT + printed * scale:.1f} {y - 5}l5 5l-5 5l-5-5z" fill="#c2570c"/>')
        parts.append(_text(_LEFT + _WIDTH + 46, y + 4, f"{gap:.1f}", 'text-anchor="end"'))
    size = f'width="{_LEFT + _WIDTH + 60}" height="{bottom + 30}"'
    style = f'font-family="sans-serif" font-size="12" fill="{_INK}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>'
    return "\n".join([head, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'
