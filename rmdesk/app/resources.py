"""Where the examples and the icon lie."""

from __future__ import annotations

from pathlib import Path


def resources() -> Path:
    """A wheel holds the resources inside the package, and a checkout holds them beside it."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "resources"
    return inside if inside.is_dir() else package.parent / "resources"
