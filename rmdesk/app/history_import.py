"""Adds past orders to a project that is there already."""

from __future__ import annotations

from pathlib import Path

from rmdesk.app import mappings
from rmdesk.app.actions import ChangePlant
from rmdesk.app.history import HistoryRead, read_history
from rmdesk.app.plant_change import check_can_plan
from rmdesk.app.project import Project
from rmdesk.exchange.read_options import ReadOptions
from rmdesk.exchange.sources import Files


def add_history(project: Project, path: Path, options: ReadOptions, strict: bool = False) -> HistoryRead:
    """A file with the headers of an earlier import is read as that was."""
    check_can_plan(project.plant)
    files = Files([*options.mapping.values(), *project.plant.steps])
    read = read_history(
        path, project.plant, mappings.recall(project, files, path, options) or options, strict
    )
    if read.new:
        what = f"Added past orders from {path.name}: {read.new:,}."
        project.apply(project.propose(ChangePlant(read.plant, what)))
    return read
