"""Works through runs on all cores or on a Dask cluster, and keeps each result as it comes."""

from __future__ import annotations

import json
import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, ProcessPoolExecutor, wait
from contextlib import ExitStack, closing
from dataclasses import asdict
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from rmdesk.domain.errors import UserError
from rmdesk.studies.runs import Run, result_of

Result = dict[str, float]
_CONNECT_SECONDS = 10
_WAIT_SECONDS = 1
_INSTALL = 'pip install ".[cluster]"'
_GO_ON = "The same command goes on from the runs that are done."


def results_of(
    runs: Sequence[Run],
    journal: Path | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[Run, Result]:
    """The results of `runs`, in order. Those that this release has left in the journal are not run again."""
    results = _read(journal) if journal else {}
    missing = [run for run in runs if run not in results]
    on_progress(len(runs) - len(missing), len(runs))
    with ExitStack() as stack:
        file = stack.enter_context(journal.open("a", encoding="utf-8")) if journal and missing else None
        coming = stack.enter_context(
            closing(_on_cluster(missing, scheduler) if scheduler else _here(missing))
        )
        for done, (run, result) in enumerate(coming, len(runs) - len(missing) + 1):
            results[run] = result
            if file:
                # The line break comes first, in case the last line was cut short.
                file.write("\n" + json.dumps({"release": _release(), "run": asdict(run), "result": result}))
                file.flush()
            on_progress(done, len(runs))
    return {run: results[run] for run in runs}


def _read(journal: Path) -> dict[Run, Result]:
    results, release = {}, _release()
    for line in (
        journal.read_text(encoding="utf-8", errors="replace").splitlines() if journal.exists() else ()
    ):
        try:
            entry = json.loads(line)
            if entry["release"] == release:
                results[Run(**entry["run"])] = entry["result"]
        except (ValueError, KeyError, TypeError):
            continue
    return results


def _release() -> str:
    try:
        return version("rmdesk")
    except PackageNotFoundError:
        return "not installed"


def _worked(run: Run) -> tuple[Run, Result]:
    return run, result_of(run)


def _here(runs: Sequence[Run]) -> Generator[tuple[Run, Result]]:
    if os.cpu_count() == 1:
        yield from map(_worked, runs)
        return
    others, spawn = set(multiprocessing.active_children()), multiprocessing.get_context("spawn")
    # Workers leave Ctrl+C to this process, which ends them.
    with ProcessPoolExecutor(None, spawn, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            coming = {pool.submit(_worked, run) for run in runs}
            while coming:
                # On Windows, Ctrl+C does not end a wait.
                done, coming = wait(coming, _WAIT_SECONDS, FIRST_COMPLETED)
                yield from (each.result() for each in done)
        except BrokenExecutor:
            raise UserError(
                f"one of the study's processes was ended, perhaps for lack of memory. {_GO_ON}"
            ) from None
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()


def _on_cluster(runs: Sequence[Run], scheduler: str) -> Generator[tuple[Run, Result]]:
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise UserError(
            "--scheduler needs Dask, which the installers leave out. "
            f"With Python, in a clone of rmdesk, run: {_INSTALL}"
        ) from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        try:
            _check_scheduler(client)
            # There may be no worker yet, and some clusters start one only when they have a task.
            client.submit(int).result()
            checked = _checked_workers(client, set())
            for future in as_completed(client.map(_worked, runs), loop=client.loop):
                # A worker may have joined since, and made this result.
                checked = _checked_workers(client, checked)
                yield future.result()
        except KilledWorker:
            raise UserError(
                f"the cluster's workers ended in a run, perhaps for lack of memory or of rmdesk. {_GO_ON}"
            ) from None
        except (CancelledError, OSError):
            raise UserError(f"the Dask scheduler at {scheduler} no longer answers. {_GO_ON}") from None


def _check_scheduler(client: Any) -> None:
    """It unpickles the runs. It is asked through the standard library, which any Python has."""
    try:
        release = client.run_on_scheduler(version, "rmdesk")
    except PackageNotFoundError as error:
        release = error
    _check_release("scheduler", client.scheduler.address, release)


def _checked_workers(client: Any, checked: set[str]) -> set[str]:
    if newcomers := sorted(client.nthreads().keys() - checked):
        for address, release in client.run(version, "rmdesk", workers=newcomers, on_error="return").items():
            _check_release("worker", address, release)
    return checked.union(newcomers)


def _check_release(role: str, address: str, release: str | Exception) -> None:
    """Any other error is from a worker that has just left."""
    if isinstance(release, PackageNotFoundError):
        theirs = "no rmdesk"
    elif isinstance(release, str) and release != _release():
        theirs = f"rmdesk {release}"
    else:
        return
    raise UserError(
        f"the Dask {role} at {address} has {theirs}. The scheduler and every worker need this rmdesk, "
        f"{_release()}. Run {_INSTALL} in a clone of it there, and start them again."
    )
