"""Keeps the interpreter from holding the window up while the worker runs, or a project is large."""

from __future__ import annotations

import gc
import sys
from threading import Event
from time import monotonic, thread_time

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

_SWITCH_SECONDS = 0.0002
"""One repaint calls into Python dozens of times, and each call waits this long for a busy worker."""

_TURN_SECONDS, _PATIENCE_SECONDS = 0.01, 0.15
_COLLECT_MILLISECONDS = 50
_LONGEST_COLLECTION_SECONDS = 0.005


class RightOfWay(QObject):
    """Lets one other thread stand still while the window's is busy. Side by side, both take far longer."""

    _asked = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._is_free, self._turn_ends = Event(), 0.0
        self._is_free.set()
        self._asked.connect(self._answer, Qt.ConnectionType.QueuedConnection)

    def give(self) -> None:
        """Once its turn is over, the thread waits for the event loop, unless that has stopped answering."""
        if monotonic() > self._turn_ends and self._is_free.is_set():
            self._is_free.clear()
            self._asked.emit()
            self._is_free.wait(_PATIENCE_SECONDS)
            self._turn_ends = monotonic() + _TURN_SECONDS

    def _answer(self) -> None:
        self._is_free.set()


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
