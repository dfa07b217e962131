"""The work that a project needs after a change, and that nobody has to ask for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from rmdesk.app.figures.hold_risk import HoldRisk
from rmdesk.domain.floor import ClearingFunction
from rmdesk.gui.queues.chances import Chances
from rmdesk.gui.worker import Worker


class Curves(NamedTuple):
    fit_key: str
    by_group: Mapping[str, ClearingFunction]


def read_history(worker: Worker) -> None:
    if not worker.should_stop() and worker.has_project:
        worker.project.snapshot()


def measure(worker: Worker) -> Curves | None:
    return Curves(worker.fit_key, worker.project.curves()) if worker.fit_key else None


def warm_up(worker: Worker) -> None:
    if not worker.should_stop() and worker.has_project:
        worker.project.warm_up()


def price(worker: Worker) -> None:
    if not worker.should_stop() and worker.has_project:
        worker.project.reprice()


def stress_test(worker: Worker) -> Chances | None:
    """The open orders' chances. None if the test was stopped, since it has too few runs to tell."""
    if worker.should_stop() or not (worker.has_project and worker.project.plant.routings):
        return None
    stress = worker.project.stress_test(worker.should_stop)
    return None if worker.has_stopped else Chances(stress, worker.project.snapshot())


def check_holds(worker: Worker) -> HoldRisk | None:
    """None if the check was stopped."""
    if worker.should_stop() or not worker.has_project:
        return None
    risk = worker.project.hold_risk(worker.should_stop)
    return None if worker.has_stopped else risk
