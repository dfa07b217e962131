import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import fields, replace
from datetime import datetime
from pathlib import Path

import pytest
from fixtures import sample_project as sample

from rmdesk.domain.commitments import Commitment, Lot, Pause, ResourceKind, ScheduledStep, Stretch
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.renaming import Rename
from rmdesk.domain.tables.columns import Kind, columns_of
from rmdesk.domain.tables.rows import TABLES
from rmdesk.planning.model.state import State
from rmdesk.storage import schema
from rmdesk.storage.edits import Edit
from rmdesk.storage.log import Entry
from rmdesk.storage.project_file import ProjectFile


def bits(array):
    return array.shape, array.tobytes()


def prices_bits(prices):
    return prices.first, prices.groups, prices.materials, prices.crews, bits(prices.table)


def ask(path, query):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(query).fetchall()


def assert_is_the_sample(file, plant=sample.PLANT):
    assert (file.plant, file.policy, file.seed) == (plant, "fcfs", 7)
    history = file.history()
    assert (list(history.lines.values()), history.skipped) == (sample.LINES, sample.SKIPPED)
    assert list(history.decisions.values()) == [decision for decision, _ in sample.DECISIONS]
    assert history.commitments == sample.COMMITMENTS
    state, saved = file.state, sample.STATE
    for name in ("today", "opened", "drawn", "purchases", "tally"):
        assert getattr(state, name) == getattr(saved, name)
    assert list(state.book.items()) == list(saved.book.items())
    assert prices_bits(state.prices) == prices_bits(saved.prices)
    assert state.plan.first == saved.plan.first
    assert [(name, bits(array)) for name, array in state.plan.arrays.items()] == [
        (name, bits(array)) for name, array in saved.plan.arrays.items()
    ]
    assert prices_bits(file.prices_of(sample.REFUSED.key)) == prices_bits(sample.FIRST_PRICES)
    assert (file.curves("a key"), file.curves("another")) == (sample.CURVES, None)
    assert file.prices_of(sample.BACKLOG.key) is None
    assert file.prices_of(sample.WAITING.key) is None


@pytest.mark.parametrize("write", [True, False])
def test_everything_comes_back_bit_for_bit(project, write):
    with closing(ProjectFile(project, write)) as file:
        assert_is_the_sample(file)


def test_the_oldest_fits_go_but_never_the_spared_one(project):
    with closing(ProjectFile(project)) as file:
        for key in "bcd":
            file.keep_curves(key, sample.CURVES, 3, "a key")
        file.undo()
        assert [key for key in ("a key", *"bcd") if file.curves(key)] == ["a key", "c", "d"]


@pytest.mark.parametrize("version", range(1, schema.newest_version() + 1))
def test_a_saved_file_of_every_format_opens(tmp_path, project, version):
    path = shutil.copy(sample.saved_copy(version), tmp_path / "old.rmdesk")
    if version == 1:
        # That copy's arrays have made-up names. These are the ones that its release wrote.
        ask(path, "UPDATE outlook SET name = iif(name = 'b', 'rungs', 'hours')")
    with closing(ProjectFile(path)) as file:
        assert_is_the_sample(file, sample.FORMAT_1_PLANT if version == 1 else sample.PLANT)
    tables = "SELECT sql FROM sqlite_master ORDER BY name"
    assert ask(path, tables) == ask(project, tables)


def test_no_field_of_the_state_is_left_unsaved():
    def names(saved_type):
        return " ".join(field.name for field in fields(saved_type))

    assert names(State) == (
        "today opened book drawn purchases perishables prices plan tally experience arrived families "
        "buys_from"
    )
    assert (
        names(Commitment)
        == "line first_promised promised lots held_until share from_stock stock_date ready_by chance"
    )
    assert names(Lot) == (
        "quantity release ready released uses pinned sequence position route extra_cost overtime pauses steps"
    )


@pytest.mark.parametrize(
    ("table", "row_type"), [*((table.name, table.row_type) for table in TABLES), ("orders", OrderLine)]
)
def test_the_schema_has_the_declared_columns(project, table, row_type):
    types = {Kind.NUMBER: "REAL", Kind.WHOLE: "INTEGER", Kind.YES_NO: "INTEGER"}
    declared = {
        (column.name, types.get(column.kind, "TEXT"), column.required or column.default is not None)
        for column in columns_of(row_type)
    }
    stored = ask(project, f"SELECT name, type, \"notnull\" FROM pragma_table_info('{table}') WHERE NOT pk")
    assert set(stored) == declared


def test_the_page_on_the_format_has_every_table_and_column(project):
    page = (Path(__file__).parents[2] / "docs" / "project-file.md").read_text(encoding="utf-8")
    listed = {name: re.findall(r"\w+", cell) for name, cell in re.findall(r"(?m)^- `(\w+)`.*?: (`.*)", page)}
    plant = {"settings", *(table.name for table in TABLES)}
    assert listed == {
        table: [
            name for (name,) in ask(project, f"SELECT name FROM pragma_table_info('{table}')") if name != "id"
        ]
        for (table,) in ask(project, "SELECT name FROM sqlite_master WHERE type = 'table'")
        if table not in plant
    }


def test_any_sqlite_tool_can_read_it(project):
    lots = 'SELECT "order", release_date, ready_date FROM lots JOIN orders ON orders.id = order_id'
    assert ("007", "2027-03-02", "2027-03-04") in ask(project, lots)
    assert ask(project, "PRAGMA application_id") == [(0x524D444B,)]
    assert ask(project, "PRAGMA user_version") == [(schema.newest_version(),)]
    assert ask(project, "PRAGMA journal_mode") == [("delete",)]


def test_a_price_set_is_kept_once(project):
    assert ask(project, "SELECT first_date FROM price_sets") == [("2027-03-01",), ("2027-03-02",)]
    with closing(ProjectFile(project)) as file:
        file.write(Entry("decide"), Edit(state=replace(sample.STATE, prices=replace(sample.FIRST_PRICES))))
    assert ask(project, "SELECT count(*) FROM price_sets") == [(2,)]


def test_the_prices_of_crews_come_back(project):
    prices = replace(sample.FIRST_PRICES, materials=(), crews=("Ann, Bob",))
    with closing(ProjectFile(project)) as file:
        file.write(Entry("decide"), Edit(state=replace(sample.STATE, prices=prices)))
    with closing(ProjectFile(project)) as file:
        assert prices_bits(file.state.prices) == prices_bits(prices)


def test_damage_within_a_list_is_named_when_it_is_looked_at(project):
    ask(project, "UPDATE decisions SET gains = '[[1'")
    with closing(ProjectFile(project)) as file, pytest.raises(UserError, match="damaged"):
        list(file.history().decisions[sample.ACCEPTED.key].gains)


def test_lots_that_merge_leave_no_rows_behind(project):
    key = sample.ACCEPTED.key
    merged = replace(sample.COMMITMENTS[key], lots=(Lot(8, sample.march(3), sample.march(5)),))
    with closing(ProjectFile(project)) as file:
        file.write(Entry("decide"), Edit(commitments={key: merged}))
        assert file.history().commitments[key] == merged


def test_pauses_and_timed_steps_come_back_and_follow_a_groups_new_name(project):
    def timed(group):
        """A machine, an operator and a material that are called Saw keep their names."""
        times = [datetime(2027, 3, 2, 8), datetime(2027, 3, 2, 8, 20, 30), datetime(2027, 3, 4, 11)]
        stretches = Stretch("setup", *times[:2], "Saw"), Stretch("run", *times[1:])
        steps = ScheduledStep("Axle", 10, group, "Saw", stretches), ScheduledStep("Axle", 20.5, "007", "", ())
        pauses = (
            Pause(ResourceKind.GROUP, group, sample.march(3)),
            Pause(ResourceKind.MATERIAL, "Saw", sample.march(3)),
        )
        lot = Lot(8, sample.march(2), sample.march(5), released=True, pauses=pauses, steps=steps)
        return replace(sample.COMMITMENTS[key], lots=(lot,))

    def saved():
        with closing(ProjectFile(project, write=False)) as reader:
            return reader.history().commitments[key]

    key = sample.ACCEPTED.key
    with closing(ProjectFile(project)) as file:
        file.write(Entry("decide"), Edit(commitments={key: timed("Saw")}))
        assert saved() == timed("Saw")
        file.write(Entry("plant"), Edit(renames=[Rename("group", "Saw", sample.AWKWARD)]))
        assert saved() == timed(sample.AWKWARD)
        file.undo()
        assert saved() == timed("Saw")
        renames = [
            Rename("product", "Axle", "Ä"),
            Rename("machine", "Saw", "M"),
            Rename("operator", "Saw", "Zoë"),
        ]
        file.write(Entry("plant"), Edit(renames=renames))
        cut = saved().lots[0].steps[0]
        assert (*cut[:4], [part.operator for part in cut.stretches]) == ("Ä", 10, "Saw", "M", ["Zoë", ""])


def test_a_setting_that_the_file_lacks_has_its_default(project):
    ask(project, "DELETE FROM settings WHERE setting IN ('horizon', 'workdays')")
    with closing(ProjectFile(project)) as file:
        assert (file.plant.settings.horizon, file.plant.settings.workdays) == (60, (0, 1, 2, 3, 4))


def test_an_older_file_is_migrated_by_a_writer_and_left_alone_by_a_reader(project, monkeypatch):
    monkeypatch.setattr(schema, "SCRIPTS", (*schema.SCRIPTS, "ALTER TABLE orders ADD COLUMN colour TEXT;"))
    before = project.read_bytes()
    with closing(ProjectFile(project, write=False)) as file:
        assert_is_the_sample(file)
    assert project.read_bytes() == before
    with closing(ProjectFile(project)) as file:
        assert_is_the_sample(file)
    assert ask(project, "PRAGMA user_version") == [(schema.newest_version(),)]
    assert ask(project, "SELECT DISTINCT colour FROM orders") == [(None,)]


def test_a_migration_that_fails_changes_nothing(project, monkeypatch):
    monkeypatch.setattr(schema, "SCRIPTS", (*schema.SCRIPTS, "DELETE FROM skipped;", "DROP TABLE absent;"))
    before = project.read_bytes()
    with pytest.raises(UserError, match="no such table: absent"):
        ProjectFile(project)
    assert project.read_bytes() == before
