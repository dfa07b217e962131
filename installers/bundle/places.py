"""Where the build reads and writes."""

from __future__ import annotations

from importlib.metadata import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parents[1]
ROOT = HERE.parent
DIST = ROOT / "dist"
WORK = ROOT / "build" / "work"
FOLDER = WORK / "frozen" / "rmdesk"
"""The frozen program, which each system packs in its own way."""
NOTICES = WORK / "third-party-licences.txt"

VERSION = metadata("rmdesk")["Version"]
SUMMARY = metadata("rmdesk")["Summary"]
