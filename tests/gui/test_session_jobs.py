"""The worker thread: turns, pausing, closing and errors."""

import itertools
import threading

from PySide6.QtWidgets import QMessageBox

from rmdesk.app.project import Project
from rmdesk.exchange.writing.result_files import write_table
from rmdesk.exchange.writing.results import ResultTable
from rmdesk.gui.commands.play import is_playing
from rmdesk.gui.exporting.saving import save
from rmdesk.gui.worker import Job


def answered(planner):
    return len(planner.session.figures.snapshot.decisions)


def test_jobs_run_in_turn_on_one_other_thread_and_answer_on_the_windows(planner):
    planner.start()
    seen = []
    for number in range(3):
        job = Job(
            "Counting",
            lambda _, number=number: (number, threading.get_ident()),
            lambda result: seen.append((*result, threading.get_ident())),
        )
        planner.session.submit(job)
    planner.wait()
    numbers, workers, receivers = zip(*seen, strict=True)
    assert numbers == (0, 1, 2)
    assert set(receivers) == {threading.get_ident()}
    assert len(set(workers)) == 1 and set(workers) != set(receivers)


def test_pause_and_cancel_stop_playing_and_play_goes_on(planner):
    planner.start_with()
    for stop in (planner.strip.pause, planner.window.statusBar().cancel):
        gate = planner.hold_up()
        planner.press(planner.strip.play)
        planner.press(stop)
        gate.set()
        planner.wait()
        assert answered(planner) == 0
    planner.click("Play")
    assert answered(planner) == 5
    assert planner.window.statusBar().progress.value() == 5


def test_playing_gives_way_to_another_job_and_then_goes_on(planner):
    planner.start_with()
    gate, seen = planner.hold_up(), []
    planner.press(planner.strip.play)
    count = Job(
        "Counting",
        lambda worker: len(worker.project.snapshot().decisions),
        lambda found: seen.append((found, is_playing(planner.session))),
    )
    planner.session.submit(count)
    gate.set()
    planner.wait()
    assert seen == [(0, True)]
    assert answered(planner) == 5


def test_closing_while_playing_keeps_the_answers_and_frees_the_file(planner):
    planner.start(example="machine-shop")
    path = planner.session.path
    planner.press(planner.strip.play)
    planner.qtbot.waitUntil(lambda: answered(planner) > 0, timeout=120_000)
    shown = answered(planner)
    planner.leave()
    assert not any(thread.name.startswith("project") for thread in threading.enumerate())
    with Project.open(path) as project:
        assert len(project.snapshot().decisions) >= shown


def test_a_bug_shows_a_dialog_and_the_worker_goes_on(planner):
    planner.start_with()
    planner.session.submit(Job("Dividing", lambda _: 1 / 0))
    planner.wait()
    assert "Traceback" in planner.dialog(QMessageBox).detailedText()
    assert "ZeroDivisionError" in planner.read_message()
    planner.click("Step")
    assert answered(planner) == 1


def test_cancel_stops_any_job_that_turns_out_long_and_leaves_no_file(planner):
    planner.start_with()
    file, bar = planner.folder / "endless.csv", planner.window.statusBar()
    endless = ResultTable("endless", ("number",), zip(itertools.count()))
    save(planner.session, "a list", file, lambda _: write_table(endless, file, ""))
    planner.qtbot.waitUntil(bar.cancel.isVisible)
    planner.press(bar.cancel)
    planner.wait()
    assert planner.read_message() == "It was stopped before it was done."
    assert sorted(each.name for each in planner.folder.glob("*.csv")) == ["orders.csv"]
