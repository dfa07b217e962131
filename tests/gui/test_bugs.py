"""Bugs outside a job, and crashes."""

import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from rmdesk.app.bug_log import log_file
from rmdesk.gui.bugs import catching_bugs
from rmdesk.gui.widgets import table

CRASH = """
import faulthandler
from rmdesk.app.bug_log import recording_crashes
with recording_crashes():
    faulthandler._sigsegv()
"""


@pytest.fixture(autouse=True)
def _pytest_keeps_its_fault_handler(monkeypatch):
    for name in ("enable", "disable"):
        monkeypatch.setattr(f"faulthandler.{name}", lambda *_: None)


def message(planner):
    planner.qtbot.waitUntil(lambda: bool(planner.dialogs(QMessageBox)))
    return planner.read_message()


def test_each_bug_gets_one_dialog_and_one_entry_and_work_goes_on(planner, monkeypatch):
    planner.start_with(policy="fcfs")
    orders = planner.page("Orders").table
    with catching_bugs(planner.window):
        QTimer.singleShot(0, lambda: {}["in a slot"])
        assert str(log_file()) in message(planner)
        threading.Thread(target=int, args=["on a thread"]).start()
        assert "on a thread" in message(planner)
        with monkeypatch.context() as patch:
            patch.setattr(table.RowPainter, "paint", lambda *_, **__: 1 / 0)
            orders.viewport().update()
            assert "ZeroDivisionError" in message(planner)
            orders.viewport().update()
            planner.qtbot.waitUntil(lambda: "same bug" in planner.window.statusBar().currentMessage())
        assert not planner.dialogs()
        planner.click("Step")
    assert len(planner.session.figures.snapshot.decisions) == 1
    assert log_file().read_text(encoding="utf-8").count("Traceback") == 3


def test_a_crash_leaves_its_stack_and_is_told_at_the_next_start_only(planner):
    assert subprocess.run([sys.executable, "-c", CRASH], cwd=planner.folder).returncode
    assert 'File "<string>", line 5' in log_file().read_text(encoding="utf-8")
    planner.start()
    with catching_bugs(planner.window):
        assert "crashed the last time" in planner.read_message()
    with catching_bugs(planner.window):
        assert not planner.dialogs()
