"""How the commands print: results on stdout, and what needs a second look on stderr."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterable, Sequence

import click

_WIDTH = 100


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2))


def table(rows: Sequence[Sequence[object]], words: int | None = None) -> None:
    """The first so many columns hold `words`, and the others are set to the right. None is an empty cell."""
    texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        cells = (
            cell.ljust(widths[at]) if words is None or at < words else cell.rjust(widths[at])
            for at, cell in enumerate(row)
        )
        click.echo(f"  {'  '.join(cells)}".rstrip())


def wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
