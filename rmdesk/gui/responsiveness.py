"""Keeps the interpreter from holding the window up while the worker runs, or a project is large."""

from __future__ import annotations

import gc
import sys
from time import thread_time

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_SWITCH_SECONDS = 0.0002
"""One repaint calls into Python dozens of times, and each call waits this long for a busy worker."""

_COLLECT_MILLISECONDS = 50
_LONGEST_COLLECTION_SECONDS = 0.005


class Collector(QObject):
    """Collects garbage on the window's thread, where Qt's objects must die, and never for long.

    Objects that have become slow to search are frozen. They are still freed when the last reference
    to them goes, and cycles among them are swept while the planner is in another application.
    The timer also lets Python notice Ctrl+C while Qt waits for events.
    """

    def __init__(self, app: QGuiApplication) -> None:
        super().__init__(app)
        self._unswept = False
        gc.disable()
        gc.freeze()
        self._timer = QTimer(self, interval=_COLLECT_MILLISECONDS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        app.applicationStateChanged.connect(self._sweep)

    def _collect(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            start = thread_time()
            gc.collect()
            if thread_time() - start > _LONGEST_COLLECTION_SECONDS:
                gc.freeze()
                self._unswept = True

    def _sweep(self, state: Qt.ApplicationState) -> None:
        if self._unswept and state != Qt.ApplicationState.ApplicationActive:
            self._unswept = False
            gc.unfreeze()
            gc.collect()
            gc.freeze()


def stay_responsive(app: QGuiApplication) -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    Collector(app)
