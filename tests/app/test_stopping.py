"""Long work tells whoever watches how far it is, ends when they raise, and then has changed nothing."""

from contextlib import contextmanager

import pytest
from fixtures import erp_exports
from fixtures.job_shop import HEADER, ONE_MILL, write_plant

from rmdesk.app import actions
from rmdesk.app.morning.starting import rehearse_start
from rmdesk.app.project import Project
from rmdesk.app.replay.replaying import replay
from rmdesk.cli.progress import until_stopped
from rmdesk.domain.long_work import LongWork, unwatched, watched_by

pytestmark = pytest.mark.usefixtures("small_samples")


class Stopped(Exception):
    pass


@contextmanager
def stopped_in(wanted):
    def stop(work, done, total):
        if work is wanted:
            raise Stopped

    with pytest.raises(Stopped), watched_by(stop):
        yield


def with_orders(folder, count, promised=""):
    rows = "".join(f"O{n},Shaft,2,2027-03-01,2027-03-02,100,{promised}\n" for n in range(count))
    (folder / "orders.csv").write_text(HEADER.replace("\n", ",promised\n") + rows)
    project = Project.create(folder / "a.rmdesk", write_plant(folder / "plant", **ONE_MILL), "fcfs")
    project.import_orders(folder / "orders.csv")
    return project


def test_reading_a_folder_of_exports(tmp_path):
    exports = erp_exports.first_exports(tmp_path, ClosedJobs=erp_exports.JOBS + erp_exports.J1 * 5001)
    with stopped_in(LongWork.IMPORTING):
        rehearse_start(exports, None)


def test_answering_the_lines_that_go_before_an_action(tmp_path):
    with with_orders(tmp_path, 11) as project:
        with stopped_in(LongWork.ANSWERING):
            project.propose(actions.CloseDay())
        assert len(project.snapshot().waiting) == 11


def test_a_backlogs_search_at_the_first_ctrl_c_and_in_a_replay(tmp_path, monkeypatch):
    monkeypatch.setattr("rmdesk.planning.shops.scheduled.search._EFFORT_AT_A_TIME", 500)
    with with_orders(tmp_path, 4, "2027-03-02") as project:
        project.watch_work(until_stopped(unwatched, lambda: True))
        with pytest.raises(KeyboardInterrupt):
            project.decide()
        assert len(project.snapshot().waiting) == 4

        project.watch_work(unwatched)
        project.decide()
        told = []

        def stop(*progress):
            # A day and its one step would tell of it twice.
            told.append(progress)
            if told.count(progress) > 3:
                raise Stopped

        with pytest.raises(Stopped):
            replay(project, stop)
