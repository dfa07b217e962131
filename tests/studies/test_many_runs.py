"""Runs on all cores, on a real Dask cluster on loopback, and after an interruption."""

import csv
import json
import multiprocessing
import subprocess
import sys
import sysconfig
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from pytest import approx

from rmdesk.cli.commands import rmdesk
from rmdesk.domain.errors import UserError
from rmdesk.studies.comparisons import summary_rows
from rmdesk.studies.runner import results_of
from rmdesk.studies.runs import Run, result_of

RUNS = [Run("assembly", "", 5, number, "PostOpt") for number in range(3)] + [
    Run("assembly", "", 5, 0, "FCFS")
]


@pytest.fixture(scope="module")
def expected():
    return {run: result_of(run) for run in RUNS}


def test_an_interrupted_study_goes_on_from_its_journal(tmp_path, monkeypatch, expected):
    monkeypatch.setattr("os.cpu_count", lambda: 2)

    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    journal, counts = tmp_path / "runs.jsonl", []
    with pytest.raises(KeyboardInterrupt):
        results_of(RUNS, journal, on_progress=interrupt)
    with journal.open("a", encoding="utf-8") as file:
        file.write('\n{"release": "cut sh')
    assert results_of(RUNS, journal, on_progress=lambda done, total: counts.append(done)) == expected
    assert counts == [2, 3, 4]


def test_a_study_does_not_wait_for_a_worker_that_died(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    others = set(multiprocessing.active_children())

    def end_the_workers(done, total):
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()

    runs = [Run("assembly", "", 5, number, "PostOpt") for number in range(200)]
    with pytest.raises(UserError, match="goes on from the runs that are done"):
        results_of(runs, on_progress=end_the_workers)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The client of a scheduler and two workers, each in a process of its own."""
    folder = tmp_path_factory.mktemp("cluster")
    address = folder / "scheduler.json"
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        address,
    ]
    commands = [
        ["distributed.cli.dask_scheduler", "--port", "0"],
        *[["distributed.cli.dask_worker", "--no-nanny"]] * 2,
    ]
    processes = [
        subprocess.Popen([sys.executable, "-m", *command, *common], cwd=folder, stderr=subprocess.DEVNULL)
        for command in commands
    ]
    try:
        from distributed import Client

        with Client(scheduler_file=str(address), timeout=90, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_results(cluster, expected):
    assert results_of(RUNS, scheduler=cluster.scheduler.address) == expected


@pytest.mark.parametrize("role", ["scheduler", "worker"])
@pytest.mark.parametrize(("release", "told"), [(None, "no rmdesk"), ("0.0.1", "rmdesk 0.0.1")])
def test_a_cluster_without_this_release_is_refused(cluster, tmp_path, role, release, told):
    def search_in(folders):
        before, sys.path = sys.path, folders
        return before

    def run_there(*call):
        if role == "scheduler":
            return cluster.run_on_scheduler(*call)
        return cluster.run(*call, workers=[address])[address]

    address = cluster.scheduler.address if role == "scheduler" else max(cluster.nthreads())
    if release:
        (installed := tmp_path / f"rmdesk-{release}.dist-info").mkdir()
        (installed / "METADATA").write_text(f"Name: rmdesk\nVersion: {release}\n", encoding="utf-8")
    usual = run_there(search_in, [str(tmp_path), sysconfig.get_path("stdlib")])
    try:
        with pytest.raises(UserError, match=rf"the Dask {role} at {address} has {told}\. .* pip install"):
            results_of(RUNS, scheduler=cluster.scheduler.address)
    finally:
        run_there(search_in, usual)


def test_a_summary_has_students_interval_beside_the_published_figure():
    figures = dict.fromkeys(
        ("profit", "fill_high", "fill_medium", "fill_low", "holding", "lateness", "cost_share"), 1
    )
    rows = [
        {"bed": "assembly", "variant": "", "policy": "dynamic", "gap": gap, **figures} for gap in (1, 2, 3)
    ]
    (row,) = summary_rows(rows)
    assert (row["gap"], row["gap_interval"]) == approx((2, 4.303 / 3**0.5), rel=1e-3)
    rows += [{**each, "policy": "ATO-RM", "gap": each["gap"] + 2} for each in rows]
    assert [summary_rows(rows)[1][name] for name in ("behind_dynamic", "published_gap")] == [2, 3.96]


@pytest.mark.usefixtures("small_samples")
def test_the_command_prints_and_writes_its_figures(tmp_path):
    command = [
        "study",
        "multistage",
        "--bed",
        "5Stage",
        "--instances",
        "1",
        "--policy",
        "FCFS",
        "--out",
        str(tmp_path),
    ]
    printed = CliRunner().invoke(rmdesk, command, catch_exceptions=False).stdout
    gaps = {
        row["policy"]: row["gap"]
        for row in json.loads(CliRunner().invoke(rmdesk, [*command, "--json"]).stdout)
    }
    assert gaps["PostOpt"] == 0 < gaps["dynamic"] < gaps["FCFS"]
    assert f"{gaps['FCFS']:.2f}" in printed
    with (tmp_path / "multistage-summary.csv").open(encoding="utf-8") as file:
        assert {row["policy"]: float(row["gap"]) for row in csv.DictReader(file)} == approx(gaps)
    assert "5Stage: FCFS" in "".join(ElementTree.parse(tmp_path / "multistage-gaps.svg").getroot().itertext())


@pytest.mark.usefixtures("small_samples")
def test_a_study_can_be_narrowed_to_one_bed(tmp_path):
    def study(bed):
        options = ["--instances", "1", "--bed", bed, "--policy", "FF-RM", "--out", str(tmp_path), "--json"]
        return CliRunner().invoke(rmdesk, ["study", "congestion", *options])

    rows = json.loads(study("flow shop 1, cv 0.5").stdout)
    assert {(row["machines"], row["cv"], row["policy"]) for row in rows} == {
        (1, 0.5, "FF-RM"),
        (1, 0.5, "dynamic"),
    }
    refused = study("5Stage")
    assert refused.exit_code == 2
    assert 'no bed "5Stage". It has: flow shop 1, cv 0.5; ' in refused.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("exact --policy FF-RM", 'no policy "FF-RM". It has: published; fcfs; unpriced; hindsight.'),
        ("speed --bed 5Stage", "takes no --policy, --bed or --scheduler"),
        ("exact --scheduler inproc://none", "needs Dask, which the installers leave out"),
    ],
)
def test_an_option_that_a_study_cannot_follow_is_refused(tmp_path, monkeypatch, line, cause):
    monkeypatch.setitem(sys.modules, "distributed", None)
    refused = CliRunner().invoke(rmdesk, ["study", *line.split(), "--out", str(tmp_path)])
    assert (refused.exit_code, cause in refused.stderr) == (2, True), refused.stderr
