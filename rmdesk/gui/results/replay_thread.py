"""A replay on a thread of its own, so that the worker stays free for quotes."""

from __future__ import annotations

from collections.abc import Callable
from threading import Event, Thread, main_thread

from rmdesk.app.replay.past import Past
from rmdesk.app.replay.replaying import Curves, Proof, replay_past

_PAUSE_SECONDS = 0.05


class _StoppedError(Exception):
    pass


class ReplayThread:
    """Runs a replay. The window looks at `progress` now and then, and at the rest once it `is_over`.

    It pauses between two steps while the worker `is_busy`, since the two share one interpreter,
    and takes a `pause` for the window.
    """

    def __init__(
        self, past: Past, curves: Curves, is_busy: Callable[[], bool], pause: Callable[[], None]
    ) -> None:
        self.past = past
        self.progress = "", 0, 0
        self.proof: Proof | None = None
        self.error: Exception | None = None
        self.stopping = Event()
        self._is_busy, self._pause = is_busy, pause
        self._thread = Thread(target=self._run, args=(curves,), name="replay")
        self._thread.start()

    @property
    def is_over(self) -> bool:
        return not self._thread.is_alive()

    def _run(self, curves: Curves) -> None:
        try:
            self.proof = replay_past(self.past, curves, self._report, threads=1)
        except _StoppedError:
            pass
        except Exception as error:
            self.error = error

    def _report(self, what: str, done: int, total: int) -> None:
        self.progress = what, done, total
        self._pause()
        while not self.stopping.is_set() and main_thread().is_alive():
            if not self._is_busy():
                return
            self.stopping.wait(_PAUSE_SECONDS)
        raise _StoppedError
