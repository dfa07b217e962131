"""Nothing on screen says that all is well with a group that has no machines."""

import numpy as np
from planner import HEADER
from plant_typing import open_section

from rmdesk.app.figures.overview import GroupLoad
from rmdesk.domain.floor import ClearingFunction
from rmdesk.gui.commands import floor
from rmdesk.gui.plant.lot_picture import LotPicture
from rmdesk.gui.queues.stress_dialog import StressDialog
from rmdesk.gui.queues.waits import GroupQueue

BACKLOG = HEADER.replace("\n", ",promised\n") + "A,,Shelf,8,2027-03-01,2027-03-04,0,2027-03-04\n"


def test_the_picture_of_a_lot_and_the_stress_test_say_what_is_wrong(planner):
    planner.start_with(BACKLOG, "fcfs", machine_groups="group,machines,hours_per_day\nSaw,0,8\n")
    planner.click("Play")
    open_section(planner, "Routings")
    assert planner.window.findChild(LotPicture).needs.text().startswith("No machines at Saw")
    planner.choose(floor.STRESS_TEST)
    dialog = planner.dialog(StressDialog)
    assert dialog.summary.text() == "Left out, for lack of a date: 1 order."
    assert dialog.risks.headline.text() == "No order was tested"


def test_its_queue_is_not_taken_for_an_idle_one():
    load = GroupLoad("Saw", np.zeros(20), np.zeros(20), 0.0)
    assert GroupQueue(load, ClearingFunction((0, 1), (0, 2))).outlook.startswith("It has no machines")
