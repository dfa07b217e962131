"""Where the examples, the icon, the manual and the licences lie."""

from __future__ import annotations

from pathlib import Path


def resources() -> Path:
    return _shipped("resources")


def manual_folder() -> Path:
    return _shipped("docs")


def _shipped(folder: str) -> Path:
    """A wheel holds such a folder inside the package, and a checkout holds it beside the package."""
    package = Path(__file__).resolve().parents[1]
    inside = package / folder
    return inside if inside.is_dir() else package.parent / folder


def third_party_licences() -> Path | None:
    """The file of others' licences. Only an installer brings their software along, and so has it."""
    file = resources() / "third-party-licences.txt"
    return file if file.is_file() else None
