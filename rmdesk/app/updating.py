"""The morning's update: what files say has happened, as one step of the project."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rmdesk.app.actions import Proposal, ReportProgress
from rmdesk.app.importing import NothingImported
from rmdesk.app.project import Project
from rmdesk.exchange.progress_files import ProgressRead
from rmdesk.exchange.read_options import ReadOptions


@dataclass(frozen=True)
class Update:
    """There is no `proposal` if nothing has changed."""

    progress: ProgressRead
    proposal: Proposal | None


def update(
    project: Project, paths: Sequence[Path], as_of: date, options: ReadOptions, strict: bool = False
) -> Update:
    """Saves all of it or nothing. A file with no rows is a floor with nothing to report."""
    read = project.read_progress(paths[0], as_of, options, paths[1:])
    if read.skipped and (strict or not (read.positions or read.unchanged)):
        why = "a strict update allows no unusable row" if strict else "no row can be used"
        first = read.skipped[0].file
        raise NothingImported(why, [row for row in read.skipped if row.file == first], Path(first))
    proposal = project.propose(ReportProgress(read.positions, as_of))
    if not project.would_change(proposal):
        return Update(read, None)
    project.apply(proposal)
    return Update(read, proposal)
