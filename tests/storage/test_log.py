import base64
import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime

import pytest
from fixtures import sample_project as sample

from rmdesk.storage.log import IMAGE_BYTES, Entry
from rmdesk.storage.project_file import Edit, ProjectFile


def dump(db):
    tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
    return {name: db.execute(f"SELECT * FROM {name} ORDER BY rowid").fetchall() for (name,) in tables}


def put_back_latest(db):
    """Undoes an entry from its before-images alone."""
    ((latest,),) = db.execute("SELECT max(id) FROM log")
    images = db.execute(
        "SELECT table_name, row_id, image FROM before_images WHERE log_id = ?", [latest]
    ).fetchall()
    for table, row_id, _ in images:
        db.execute(f"DELETE FROM {table} WHERE rowid = ?", [row_id])
    for table, _, image in images:
        if image:
            cells = json.loads(image, object_hook=lambda blob: base64.b64decode(blob["base64"]))
            db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(cells))})", cells)
    db.execute("DELETE FROM before_images WHERE log_id = ?", [latest])
    db.execute("DELETE FROM log WHERE id = ?", [latest])


def test_the_log_says_when_what_and_why(project):
    with closing(sqlite3.connect(project)) as db:
        rows = db.execute("SELECT time, action, what, note FROM log").fetchall()
    assert [row[1:] for row in rows] == [
        ("new", "", ""),
        ("import", "Four lines.", "A note."),
        ("decide", "", ""),
    ]
    assert datetime.fromisoformat(rows[0][0]).tzinfo


def test_before_images_undo_every_entry_in_turn(tmp_path):
    path = tmp_path / "shop.rmdesk"
    key = sample.ACCEPTED.key
    fewer_lots = replace(sample.COMMITMENTS[key], lots=sample.COMMITMENTS[key].lots[:1])
    later = replace(sample.STATE, prices=sample.FIRST_PRICES, outlook=None, purchases=())
    sittings = [
        [Edit(lines=sample.LINES, skipped=sample.SKIPPED)],
        [Edit(lines=[replace(sample.WAITING, margin=0.1)], skipped=())],
        [Edit(decisions=sample.DECISIONS, commitments=sample.COMMITMENTS, state=sample.STATE)],
        [Edit(commitments={key: fewer_lots}, state=later), Edit(state=replace(sample.STATE, opened=False))],
    ]
    with closing(sample.make_empty(path)) as file, closing(sqlite3.connect(path)) as db:
        stages = []
        for edits in sittings:
            stages.append(dump(db))
            entry = Entry("edit")
            for edit in edits:
                file.write(entry, edit)
        for stage in reversed(stages):
            assert dump(db) != stage
            put_back_latest(db)
            assert dump(db) == stage


def test_old_before_images_make_room_and_the_log_stays(project):
    with closing(ProjectFile(project)) as file:
        for letter in "abcdef":
            file.write(
                Entry("import"), Edit(lines=[replace(sample.WAITING, customer=letter * (IMAGE_BYTES // 3))])
            )
    with closing(sqlite3.connect(project)) as db:
        assert db.execute("SELECT count(*) FROM log").fetchall() == [(9,)]
        assert db.execute("SELECT DISTINCT log_id FROM before_images").fetchall() == [(7,), (8,), (9,)]


def test_a_write_that_fails_halfway_changes_nothing(project):
    before = project.read_bytes()
    half_good = Edit(lines=[replace(sample.WAITING, margin=1)], state=replace(sample.STATE, today=None))
    with closing(ProjectFile(project)) as file:
        with pytest.raises(sqlite3.IntegrityError):
            file.write(Entry("decide"), half_good)
        assert file.state.today == sample.STATE.today
    assert project.read_bytes() == before
