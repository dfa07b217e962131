"""A project without prices gets them by itself."""

from dataclasses import replace

from rmdesk.app.actions import ChangePlant
from rmdesk.app.project import Project
from rmdesk.gui import session
from rmdesk.gui.commands import help
from rmdesk.gui.worker import Job


def set_machines(planner, count):
    def work(worker):
        plant = worker.project.plant
        groups = (replace(plant.machine_groups[0], machines=count),)
        change = ChangePlant(replace(plant, machine_groups=groups), f"Set {count} saws")
        worker.project.apply(worker.project.propose(change))

    planner.session.submit(Job("Changing the plant", work))


def prices(planner):
    return planner.session.figures.snapshot.prices


def test_a_fresh_project_is_priced_and_the_prices_are_kept(planner):
    path = planner.start_with()
    assert prices(planner) and not planner.session.is_repricing
    planner.leave()
    with Project.open(path) as project:
        assert project.snapshot().prices


def test_several_changes_are_priced_once_in_plain_sight_and_not_under_a_dialog(planner, monkeypatch):
    monkeypatch.setattr(session, "_REPRICE_MILLISECONDS", 1)
    planner.start_with()
    shown = []
    planner.session.jobs_changed.connect(lambda: shown.append(planner.window.statusBar().doing.text()))
    planner.choose(help.GLOSSARY)
    for count in (2, 3, 4):
        set_machines(planner, count)
        planner.wait()
    planner.qtbot.wait(20)
    assert prices(planner) is None and planner.session.is_repricing
    assert planner.window.statusBar().policy.text() == "Dynamic prices: being renewed"

    shown.clear()
    planner.click("Close", planner.dialogs()[0])
    planner.qtbot.waitUntil(lambda: not planner.session.is_repricing, timeout=120_000)
    assert prices(planner)
    assert shown == ["Pricing hours and parts…"] * 2  # As it starts, and as it ends.
