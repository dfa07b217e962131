"""A large project shows what is open first, and the worker does what would hold the window up."""

import threading

import pytest
from fixtures.long_history import LINES, make_long_history, rot_a_finished_order
from planner import column

from rmdesk.app.actions import Cancel
from rmdesk.app.figures import overview
from rmdesk.app.figures.overview import Detail
from rmdesk.app.project import Project
from rmdesk.domain.long_work import paced
from rmdesk.gui import responsiveness
from rmdesk.gui.commands.projects import open_project
from rmdesk.gui.worker import Job


@pytest.fixture
def path(planner):
    planner.start()
    return make_long_history(planner.folder / "large.rmdesk")


def open_at_a_glance(planner, path):
    """The history is not read until the returned event is set."""
    open_project(planner.session, path)
    go_on = planner.hold_up()
    planner.qtbot.waitUntil(lambda: planner.session.path == path)
    return go_on


def test_open_orders_show_at_once_and_the_finished_ones_follow(planner, path):
    go_on = open_at_a_glance(planner, path)
    planner.session.page_wanted.emit("Orders")
    page, margin = planner.window.centralWidget().page, planner.strip.margin.text()
    assert {key.order for key in planner.session.snapshot.book} <= set(column(page.table, "Order"))
    assert len(page.table.listed.rows) < LINES / 4 and "Reading the finished" in page.panel.note.text()
    assert not planner.strip.quote.isEnabled()
    go_on.set()
    planner.wait()
    assert (len(page.table.listed.rows), planner.strip.margin.text()) == (LINES, margin)
    assert planner.strip.quote.isEnabled()


def test_a_change_that_waits_for_the_history_is_saved_when_the_window_closes(planner, path):
    go_on = open_at_a_glance(planner, path)
    planner.session.submit(Job("Noting", lambda worker: worker.project.log("note", "Kept.")))
    threading.Timer(0.02, go_on.set).start()
    planner.session.close()
    with Project.open(path) as project:
        assert project.log_entries()[-1].what == "Kept."


def test_damage_among_the_finished_orders_is_told_after_opening(planner, path):
    rot_a_finished_order(path)
    open_project(planner.session, path)
    planner.wait()
    assert "damaged" in planner.read_message()
    assert not planner.strip.quote.isEnabled()


def test_the_worker_adds_a_large_plans_detail_and_keeps_it_up(planner, monkeypatch):
    monkeypatch.setattr(overview, "_MANY_STEPS", -1)
    planner.start_with(policy="fcfs")
    planner.click("Play")
    session, main = planner.session, threading.get_ident()
    wanted = Detail(lambda figures, _: (len(figures.snapshot.book), threading.get_ident() != main))
    key, count = next(reversed(session.snapshot.book)), len(session.snapshot.book)
    go_on = planner.hold_up()
    assert session.detail(wanted) is None
    go_on.set()
    planner.wait()
    assert session.detail(wanted) == (count, True)
    planner.run(lambda project: project.apply(project.propose(Cancel(key))))
    assert session.detail(wanted) == (count - 1, True)
    planner.page("Log")
    planner.run(Project.undo)
    assert not session.figures.details


def test_the_worker_stands_still_while_the_window_is_busy(planner, monkeypatch):
    monkeypatch.setattr(responsiveness, "_PATIENCE_SECONDS", 60)
    planner.start()
    passed = threading.Event()
    planner.session.submit(Job("Counting", lambda _: [passed.set() for _ in paced(range(3))]))
    assert not passed.wait(0.05)
    planner.wait()
    assert passed.is_set()
