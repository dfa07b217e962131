import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from fixtures import sample_project as sample

from rmdesk.domain.errors import UnusableProject, UserError
from rmdesk.storage import backups, schema
from rmdesk.storage.backups import Occasion, backups_of, folder_of, journal_of
from rmdesk.storage.edits import Edit
from rmdesk.storage.log import Entry
from rmdesk.storage.project_file import ProjectFile
from rmdesk.storage.restoring import list_backups, restore

MONDAY = datetime(2027, 3, 1, 8)
USUAL = len(sample.LINES)


class Clock:
    now = MONDAY


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    found = Clock()
    monkeypatch.setattr(backups, "now", lambda: found.now)
    return found


def add(file, order):
    file.write(Entry("import", f"Added {order}."), Edit(lines=[replace(sample.WAITING, order=order)]))


def sitting(project, *orders):
    with closing(ProjectFile(project)) as file:
        for order in orders:
            add(file, order)
        return file.backups.warnings


def lines_in(project):
    with closing(ProjectFile(project, write=False)) as file:
        return len(file.history().lines)


def held(project):
    return [each.lines for each in list_backups(project)]


def test_a_sitting_is_backed_up_before_its_first_change_and_then_hourly(project, clock):
    with closing(ProjectFile(project)) as file:
        file.remember("a choice", 1)
        assert not folder_of(project).exists()
        for minutes, order in ((0, "a"), (59, "b"), (2, "c"), (1, "d")):
            clock.now += timedelta(minutes=minutes)
            add(file, order)
    assert [each[1:] for each in list_backups(project)] == [
        (sample.STATE.today, USUAL + 2, "Added b."),
        (sample.STATE.today, USUAL, ""),
    ]
    assert backups_of(project)[0].path.name == "0002_2027-03-01_090100_routine.rmdesk"


def test_neither_a_burst_nor_a_holiday_flushes_older_backups_out(project, clock):
    earlier = [MONDAY - timedelta(days=days, hours=hours) for days in range(60, 0, -1) for hours in (2, 1)]
    folder_of(project).mkdir()
    names = [f"{number}_{time:%Y-%m-%d_%H%M%S}_routine.rmdesk" for number, time in enumerate(earlier, 2)]
    for name in ("notes.txt", "1_2020-01-01_000000_before-migration.rmdesk", *names):
        (folder_of(project) / name).touch()
    clock.now += timedelta(days=100)
    for number in range(7):
        sitting(project, str(number))
    found = backups_of(project)
    # The latest five, and today's first. Then the first of the six days before, and of four weeks.
    assert held(project)[:6] == [USUAL + added for added in (6, 5, 4, 3, 2, 0)]
    ages = [MONDAY - each.time for each in found[6:-1]]
    assert ages == [timedelta(days=days, hours=2) for days in (1, 2, 3, 4, 5, 6, 7, 14, 21, 28)]
    assert found[-1].occasion is Occasion.MIGRATION and (folder_of(project) / "notes.txt").exists()


def test_a_large_project_is_copied_once_an_hour_and_keeps_few(project, clock, monkeypatch):
    monkeypatch.setattr(backups, "LARGE_BYTES", 1)
    for number, minutes in enumerate((0, 10, 10, 50, 70)):
        clock.now += timedelta(minutes=minutes)
        sitting(project, str(number))
    assert [(each.backup.number, each.lines) for each in list_backups(project)] == [
        (3, USUAL + 4),
        (1, USUAL),
    ]


def test_a_backup_that_cannot_be_written_warns_once_and_stops_nothing(project, clock):
    folder_of(project).write_text("In the way.")
    with closing(ProjectFile(project)) as file:
        for order in "ab":
            add(file, order)
            clock.now += timedelta(minutes=6)
        (warning,) = file.backups.warnings
        folder_of(project).unlink()
        add(file, "c")
    assert "No backup could be made" in warning and held(project) == [USUAL + 2]


def test_a_project_that_rots_while_it_is_open_is_not_backed_up(project, clock):
    with closing(ProjectFile(project)) as file:
        add(file, "a")
        with project.open("r+b") as stream:
            stream.seek(-8192, 2)
            stream.write(b"\xff" * 8192)
        file._db.execute("PRAGMA shrink_memory")
        clock.now += timedelta(days=1)
        with pytest.raises(UnusableProject, match="damaged"):
            add(file, "b")
    assert held(project) == [USUAL] and len(list(folder_of(project).iterdir())) == 1


def test_a_migration_waits_for_its_backup_and_makes_only_one(project, monkeypatch):
    first, before = schema.SCRIPTS, project.read_bytes()
    monkeypatch.setattr(schema, "SCRIPTS", (*first, "DROP TABLE absent;"))
    folder_of(project).write_text("In the way.")
    with pytest.raises(UserError, match="stays in its older format"):
        ProjectFile(project)
    folder_of(project).unlink()
    with pytest.raises(UserError, match="no such table: absent"):
        ProjectFile(project)
    assert project.read_bytes() == before
    monkeypatch.setattr(schema, "SCRIPTS", (*first, "DELETE FROM skipped;"))
    ProjectFile(project).close()
    assert [each.occasion for each in backups_of(project)] == [Occasion.MIGRATION]

    # The older rmdesk cannot open the project now, but can go back to that backup.
    monkeypatch.setattr(schema, "SCRIPTS", first)
    restore(project, 1)
    with closing(ProjectFile(project)) as file:
        assert file.history().skipped == sample.SKIPPED


def test_a_restore_is_logged_leaves_undo_alone_and_can_be_taken_back(project):
    sitting(project, "a")
    sitting(project, "b", "c")
    kept = restore(project, 2)
    with closing(ProjectFile(project, write=False)) as file:
        assert len(file.history().lines) == USUAL + 1
        assert (file.latest_entry().action, file.step_texts()) == ("restore", ("Added a.", None))
    restore(project, kept.number)
    assert lines_in(project) == USUAL + 3


@pytest.mark.parametrize("left", [None, b"", b"no project" * 500])
def test_a_lost_or_damaged_project_is_restored_and_what_was_there_is_kept(project, left):
    sitting(project, "a")
    project.unlink() if left is None else project.write_bytes(left)
    kept = restore(project, 1)
    assert (kept and kept.path.read_bytes()) == left and lines_in(project) == USUAL


def hot_journal(project):
    """As a kill in the middle of a large save leaves it."""
    with closing(sqlite3.connect(project)) as db:
        db.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE orders SET customer = hex(zeroblob(90000));")
        return journal_of(project).read_bytes()


@pytest.mark.parametrize("come_back", [lambda path: restore(path, 1), lambda path: sample.make(path)])
def test_the_journal_of_a_deleted_file_is_not_played_into_its_successor(project, come_back):
    sitting(project, "a", "b")
    journal_of(project).write_bytes(hot_journal(project))
    project.unlink()
    come_back(project)
    assert lines_in(project) == USUAL


def test_a_restore_that_is_refused_changes_nothing(project):
    sitting(project, "a")
    sitting(project, "b")
    _, first = backups_of(project)
    with closing(sqlite3.connect(first.path)) as db, db:
        db.execute("UPDATE decisions SET reason = 'none'")
    before = project.read_bytes(), backups_of(project)
    for number, words in ((1, "damaged"), (3, "no backup with the number 3")):
        with pytest.raises(UserError, match=words):
            restore(project, number)
    with closing(ProjectFile(project)), pytest.raises(UserError, match="another window or command"):
        restore(project, 2)
    assert (project.read_bytes(), backups_of(project)) == before
    assert {*project.parent.iterdir()} == {project, folder_of(project)}


def test_a_backup_is_read_where_it_is_and_changed_only_as_a_copy(project):
    sitting(project, "a")
    (backup,) = backups_of(project)
    assert lines_in(backup.path) == USUAL
    with pytest.raises(UserError, match="never changed"):
        ProjectFile(backup.path)
    assert sitting(project.parent / shutil.copy(backup.path, project.parent), "b") == []


def test_a_folder_of_backups_that_was_there_is_never_removed(project, monkeypatch):
    folder_of(project).mkdir()
    monkeypatch.setattr(backups, "_SPARE_BYTES", 10**18)
    assert "too full" in sitting(project, "a")[0] and folder_of(project).is_dir()
