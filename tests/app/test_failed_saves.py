"""After a save that fails, the open project is still what its file holds, and goes on as if it had not."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import date

import pytest
from fixtures.small_shop import results, stream, write_orders, write_plant

from rmdesk.app import actions
from rmdesk.app.project import Project
from rmdesk.domain.errors import UserError
from rmdesk.storage import project_file


def longer_horizon(project, _):
    plant = replace(project.plant, settings=replace(project.plant.settings, horizon=9))
    project.apply(project.propose(actions.ChangePlant(plant, "A longer horizon")))


STEPS = (
    lambda project, folder: project.import_orders(folder / "orders.csv"),
    lambda project, _: project.decide(date(2027, 3, 1)),
    longer_horizon,
    lambda project, _: project.undo(),
    lambda project, _: project.decide(),
)


def standing(project):
    found = project.snapshot()
    return found.plant, found.today, found.by_key, found.decisions, found.book, found.totals, found.undo_text


def full_disk(project, patch):
    """SQLite's own error, once all rows of the save are written."""
    db, usual = project._file._db, project_file.ProjectFile._transaction

    def transaction(file, **details):
        with usual(file, **details):
            yield
            db.execute("PRAGMA max_page_count = 1")
            db.execute("INSERT INTO remembered (name, value) VALUES ('', zeroblob(1000000))")

    patch.setattr(project_file.ProjectFile, "_transaction", contextmanager(transaction))
    return pytest.raises(UserError, match="disk is full")


def bug(project, patch):
    patch.setattr(project_file.undoing, "_make_room", lambda *_: 1 / 0)
    patch.setattr(project_file.undoing, "swap", lambda *_: 1 / 0)
    return pytest.raises(ZeroDivisionError)


@pytest.mark.parametrize("trouble", [full_disk, bug])
def test_each_step_fails_once_and_nothing_is_lost(tmp_path, monkeypatch, trouble):
    plant, path = write_plant(tmp_path / "plant"), tmp_path / "shop.rmdesk"
    write_orders(tmp_path / "orders.csv", stream(10))
    with Project.create(tmp_path / "calm.rmdesk", plant) as calm, Project.create(path, plant) as project:
        for step in STEPS:
            before = standing(project)
            with monkeypatch.context() as patch, trouble(project, patch):
                step(project, tmp_path)
            project._file._db.execute("PRAGMA max_page_count = 1000000")
            with Project.open(path, write=False) as saved:
                assert standing(project) == standing(saved) == before
            step(project, tmp_path)
            step(calm, tmp_path)
        project.export(tmp_path / "troubled")
        calm.export(tmp_path / "calm")
    assert results(tmp_path / "troubled") == results(tmp_path / "calm")
