"""Long lists are arranged in slices, with the same result as in one go."""

import gc
import random
import weakref
from operator import itemgetter

import pytest
from PySide6.QtCore import Qt

from rmdesk.gui import responsiveness
from rmdesk.gui.widgets import rows_model
from rmdesk.gui.widgets.arranging import SLICE
from rmdesk.gui.widgets.rows_model import Field
from rmdesk.gui.widgets.table import Table

DRAW = random.Random(3)
ROWS = tuple((number, DRAW.choice([None, *range(40)])) for number in range(3 * SLICE + 7))


def is_even(row):
    return row[0] % 2 == 0


@pytest.fixture
def table(planner, monkeypatch):
    monkeypatch.setattr(rows_model, "_TURN_SECONDS", 0)
    asked = []

    def value(row):
        asked.append(row)
        return row[1]

    found = Table("Numbers", [Field("Steady", value, steady=True), Field("Other", value)], itemgetter(0))
    found.asked = asked
    planner.qtbot.addWidget(found)
    return found


def finish(planner, table):
    planner.qtbot.waitUntil(lambda: not table.listed.is_arranging)
    return list(table.listed.rows)


@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("descending", [False, True])
def test_a_sliced_sort_is_stable_with_empty_cells_last(planner, table, column, descending):
    table.set_rows(ROWS, is_even)
    before = list(table.listed.rows)
    table.highlight(4000)
    table.listed.sort(column, Qt.SortOrder(int(descending)))
    assert table.listed.is_arranging and list(table.listed.rows) == before
    filled = sorted((row for row in before if row[1] is not None), key=itemgetter(1), reverse=descending)
    assert finish(planner, table) == filled + [row for row in before if row[1] is None]
    assert table.listed.rows[table.currentIndex().row()][0] == 4000


def test_the_newest_rows_win_and_nothing_counts_as_picked(planner, table):
    picked = []
    table.picked.connect(picked.append)
    table.set_rows(ROWS)
    table.highlight(len(ROWS) - 1)
    for keep in (is_even, None, lambda row: row[0] < 3):
        table.listed.set_rows_soon(ROWS, keep)
    assert finish(planner, table) == list(ROWS[:3])
    assert not picked and not table.selectionModel().hasSelection()


def test_rows_that_nobody_awaits_follow_the_work_under_way(planner, table):
    shown = []
    table.set_rows(ROWS)
    table.listed.arranged.connect(lambda: shown.append(len(table.listed.rows)))
    table.listed.set_rows_soon(ROWS, is_even)
    for count in (SLICE + 2, SLICE + 1):
        table.listed.set_rows_soon(ROWS[:count], awaited=False)
    planner.qtbot.waitUntil(lambda: len(shown) == 2)
    assert shown == [len(ROWS) // 2 + 1, SLICE + 1]


def test_a_steady_column_is_not_sorted_again_for_a_new_filter(planner, table):
    table.listed.sort(0)
    table.set_rows(ROWS)
    table.asked.clear()
    table.listed.set_rows_soon(ROWS, is_even)
    assert len(finish(planner, table)) == len(ROWS) // 2 + 1
    assert len(table.asked) < SLICE
    table.listed.set_rows_soon(ROWS, is_even)
    assert not table.listed.is_arranging


def test_cycles_are_collected_even_once_they_are_frozen(planner, qapp, monkeypatch):
    class Knot:
        def __init__(self):
            self.itself = self

    collector = responsiveness.Collector(qapp)
    try:
        young = [weakref.ref(Knot()) for _ in range(30_000)]
        planner.qtbot.waitUntil(lambda: young[0]() is None)
        monkeypatch.setattr(responsiveness, "_LONGEST_COLLECTION_SECONDS", -1)
        frozen, many = gc.get_freeze_count(), [Knot() for _ in range(30_000)]
        old = weakref.ref(many[0])
        planner.qtbot.waitUntil(lambda: gc.get_freeze_count() > frozen + 20_000)
        del many
        assert old()
        qapp.applicationStateChanged.emit(Qt.ApplicationState.ApplicationInactive)
        assert old() is None
    finally:
        collector.deleteLater()
        planner.qtbot.wait(1)
        gc.unfreeze()
