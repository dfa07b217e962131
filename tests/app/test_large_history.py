"""A write to a project with a long history costs only what it changes."""

import runpy
from pathlib import Path

from rmdesk.app.actions import Cancel
from rmdesk.app.project import Project

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "large_project.py"


def test_a_small_step_and_its_undoing_leave_the_rest_in_memory(tmp_path):
    path = runpy.run_path(str(BENCHMARK))["make_large_project"](tmp_path / "large.rmdesk", 1100)
    with Project.open(path) as project:
        before = project.snapshot()
        key = next(key for key in before.commitments if key not in before.book)
        project.apply(project.propose(Cancel(key)))
        assert project.snapshot().summary["accepted"] == before.summary["accepted"] - 1
        project.undo()
        after = project.snapshot()
    assert (len(after.lines), after.lines, after.summary) == (1100, before.lines, before.summary)
    for name in ("by_key", "decisions", "commitments"):
        known = getattr(before, name)
        assert [other for other, value in getattr(after, name).items() if value is not known[other]] == [key]
