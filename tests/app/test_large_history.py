"""In a project with a long history, a write costs only what it changes, and a quote reads none of it."""

import runpy
from datetime import timedelta
from pathlib import Path

import pytest

from rmdesk.app.actions import Cancel
from rmdesk.app.project import Project
from rmdesk.domain.totals import Totals

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "large_project.py"


@pytest.fixture
def path(tmp_path):
    return runpy.run_path(str(BENCHMARK))["make_large_project"](tmp_path / "large.rmdesk", 400, copies=700)


def test_a_quote_follows_the_waiting_lines_and_reads_no_answered_one(path):
    file = path.with_suffix(".csv")
    with Project.open(path) as project:
        today = project.state.today
        inquiry = "Part 01", 64, today + timedelta(7), 900
        alone = project.quote(*inquiry)
        rows = (f"W{number},Part 01,64,{today},{inquiry[2]},900\n" for number in range(12))
        file.write_text("".join(["order,product,quantity,arrival,due,margin\n", *rows]), encoding="utf-8")
        project.import_orders(file)
        behind_them = project.quote(*inquiry)
    with Project.open(path, write=False) as project:
        assert project.quote(*inquiry) == behind_them != alone
        assert (len(project.glance().by_key), project.glance().decisions) == (12, {})


def test_the_copies_of_the_benchmark_add_up_as_orders_do(path):
    with Project.open(path) as project:
        found = project.snapshot()
    assert len(found.decisions) == 1100
    assert found.totals == Totals().plus(found.plant, found.commitments.values())


def test_a_small_step_and_its_undoing_leave_the_rest_in_memory(path):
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
