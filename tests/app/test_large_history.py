"""In a project with a long history, a write costs only what it changes, and opening reads none of it."""

from datetime import timedelta

import pytest
from fixtures.long_history import LINES, make_long_history, rot_a_finished_order

from rmdesk.app.actions import Cancel
from rmdesk.app.project import Project
from rmdesk.domain.decisions import RECENT_ANSWERS
from rmdesk.domain.errors import UnusableProject
from rmdesk.domain.totals import Totals

HEADER = "order,product,quantity,arrival,due,margin\n"


@pytest.fixture
def path(tmp_path):
    return make_long_history(tmp_path / "large.rmdesk")


def test_a_quote_follows_the_waiting_lines_and_reads_no_answered_one(path):
    file = path.with_suffix(".csv")
    with Project.open(path) as project:
        today = project.state.today
        inquiry = "Part 01", 64, today + timedelta(7), 900
        alone = project.quote(*inquiry)
        rows = (f"W{number},Part 01,64,{today},{inquiry[2]},900\n" for number in range(12))
        file.write_text("".join([HEADER, *rows]), encoding="utf-8")
        project.import_orders(file)
        behind_them = project.quote(*inquiry)
    with Project.open(path, write=False) as project:
        assert project.quote(*inquiry) == behind_them != alone
        assert len(project.glance().by_key) == 12 + len(project.state.book) + RECENT_ANSWERS


def test_a_glance_agrees_with_the_snapshot_that_takes_its_place(path):
    with Project.open(path) as project:
        glance, whole = project.glance(), project.snapshot()
        assert project.glance() is whole
    assert (glance.is_whole, whole.is_whole, len(whole.lines)) == (False, True, LINES)
    assert glance.book.keys() <= glance.commitments.keys() and glance.totals == whole.totals
    assert list(glance.decisions)[-RECENT_ANSWERS:] == list(whole.decisions)[-RECENT_ANSWERS:]
    for name in ("by_key", "decisions", "commitments"):
        assert getattr(glance, name).items() <= getattr(whole, name).items()


def test_after_a_glance_an_import_still_knows_a_finished_order(path):
    with Project.open(path, write=False) as reader:
        old = reader.snapshot().lines[0]
    file = path.with_suffix(".csv")
    file.write_text(
        f"{HEADER}{old.order},{old.product},{old.quantity},{old.arrival},{old.due},{old.margin}\n"
    )
    with Project.open(path) as project:
        assert old.key not in project.glance().by_key
        project.import_orders(file)
        assert (len(project.snapshot().lines), project.snapshot().waiting) == (LINES, [])


def test_a_line_that_waits_behind_closed_ones_is_in_the_glance(path):
    file = path.with_suffix(".csv")
    with Project.open(path) as project:
        days = f"{project.state.today + timedelta(3)},{project.state.today + timedelta(9)}"
        file.write_text(HEADER + "".join(f"{order},Part 01,1,{days},90\n" for order in "AB"))
        project.import_orders(file)
        project.apply(project.propose(Cancel(project.snapshot().waiting[1].key)))
        waiting = project.snapshot().waiting
    with Project.open(path) as project:
        assert project.glance().waiting == waiting != []


def test_reading_the_history_can_be_given_up_and_begun_again(path):
    told = []

    def give_up(work, done, total):
        if done:
            raise KeyboardInterrupt

    with Project.open(path) as project:
        glance = project.glance()
        project.watch_work(give_up)
        with pytest.raises(KeyboardInterrupt):
            project.snapshot()
        assert project.glance() is glance
        project.watch_work(lambda work, done, total: told.append((done, total)))
        assert len(project.snapshot().decisions) == LINES
    assert told == sorted(told) and told.index((LINES, LINES)) == len(told) - 1


@pytest.mark.parametrize("step", [Project.snapshot, Project.undo, lambda project: project.remember("a", 1)])
def test_damage_among_the_finished_orders_stops_their_reading_and_any_write(path, step):
    rot_a_finished_order(path)
    before = path.read_bytes()
    with Project.open(path) as project:
        assert project.glance().book
        with pytest.raises(UnusableProject, match="damaged"):
            step(project)
    assert path.read_bytes() == before


def test_the_copies_of_the_benchmark_add_up_as_orders_do(path):
    with Project.open(path) as project:
        found = project.snapshot()
    assert len(found.decisions) == LINES
    assert found.totals == Totals().plus(found.plant, found.commitments.values())


def test_a_small_step_and_its_undoing_leave_the_rest_in_memory(path):
    with Project.open(path) as project:
        before = project.snapshot()
        key = next(key for key in before.commitments if key not in before.book)
        project.apply(project.propose(Cancel(key)))
        assert project.snapshot().summary["accepted"] == before.summary["accepted"] - 1
        project.undo()
        after = project.snapshot()
    assert (len(after.lines), after.lines, after.summary) == (LINES, before.lines, before.summary)
    for name in ("by_key", "decisions", "commitments"):
        known = getattr(before, name)
        assert [other for other, value in getattr(after, name).items() if value is not known[other]] == [key]
