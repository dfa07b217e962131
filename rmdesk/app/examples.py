"""The example plants that ship with rmdesk, each with a stream of orders."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from rmdesk.domain.errors import UserError


class Example(NamedTuple):
    name: str
    title: str
    description: str


EXAMPLES = (
    Example(
        "assembler",
        "Pump assembler",
        "Motors and drives come in weekly, too few for every order. Stainless casings are bought to order.",
    ),
    Example(
        "machine-shop",
        "Machine shop",
        "Two five-axis mills are the bottleneck, with a backlog, a holiday and an overhaul ahead.",
    ),
    Example(
        "line",
        "Circuit board line",
        "Boards pass through imaging up to three times, and a promised date may slip at a cost.",
    ),
)


def example_folder(name: str) -> Path:
    """The folder that holds the example's `plant/` and `orders.csv`."""
    names = [example.name for example in EXAMPLES]
    if name not in names:
        raise UserError(f"there is no example named {name!r}; choose from {', '.join(names)}")
    return _resources() / "examples" / name


def _resources() -> Path:
    """A wheel holds the resources inside the package, and a checkout holds them beside it."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "resources"
    return inside if inside.is_dir() else package.parent / "resources"
