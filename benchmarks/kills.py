"""Kills rmdesk at random moments of its work, and checks each time that nothing is lost.

python benchmarks/kills.py [--kills 200] [--seed 0] [WORDS OF THE WORK]
"""

from __future__ import annotations

import multiprocessing
import random
import shutil
import sqlite3
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple

import click
from killed_work import PROJECT, WORKS, Work

from rmdesk.app.project import Project
from rmdesk.domain.totals import Totals
from rmdesk.storage.backups import Occasion, backups_of, journal_of

# A forked victim has rmdesk and its compiled search loaded, so that no kill is spent on those.
_PROCESSES = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_LEEWAY = 1.2
"""Moments reach past the usual end, to cover a slower run too. A kill that comes late does not count."""
_COLUMNS = ("kills", "in a transaction", "in a copy or export", "after a reported save", "failures")


class Loss(Exception):
    pass


class Unkilled(NamedTuple):
    """The work's state before it and after each step, and the results at its end."""

    states: list[object]
    results: dict[str, bytes]
    seconds: float


def _be_killed(at: int, folder: Path, parent: Connection) -> None:
    # Nobody will be left to remove its temporary folders.
    tempfile.tempdir = str(folder.parent)
    parent.send("begun")
    for _ in WORKS[at].steps(folder, 0):
        parent.send("saved")
    parent.send("ended")


@contextmanager
def _victim(work: Work, folder: Path) -> Iterator[tuple[BaseProcess, Connection]]:
    hearing, telling = _PROCESSES.Pipe(duplex=False)
    process = _PROCESSES.Process(target=_be_killed, args=(WORKS.index(work), folder, telling))
    process.start()
    telling.close()
    with hearing:
        hearing.recv()
        try:
            yield process, hearing
        finally:
            process.kill()
            process.join()


def _killed_after(seconds: float, work: Work, folder: Path) -> tuple[int | None, float]:
    """How many saves it had reported, or None if it was through by then. And how long it ran."""
    said = []
    with _victim(work, folder) as (process, hearing):
        begun = time.perf_counter()
        with suppress(EOFError):
            while "ended" not in said and hearing.poll(max(0, begun + seconds - time.perf_counter())):
                said.append(hearing.recv())
        ran = time.perf_counter() - begun
        process.kill()
        process.join()
        if process.exitcode == 1:
            raise click.ClickException(f"{work.name} failed by itself.")
        with suppress(EOFError, OSError):
            while True:
                said.append(hearing.recv())
    return None if "ended" in said else len(said), ran


def _results(folder: Path) -> dict[str, bytes]:
    with Project.open(folder / PROJECT, write=False) as project:
        project.export(folder / "results")
    return {file.name: file.read_bytes() for file in (folder / "results").iterdir()}


def _unkilled(work: Work, folder: Path) -> Unkilled:
    states, seconds, begun = [work.state(folder)], 0.0, time.perf_counter()
    for _ in work.steps(folder, 0):
        seconds += time.perf_counter() - begun
        states.append(work.state(folder))
        begun = time.perf_counter()
    return Unkilled(states, _results(folder), seconds)


def _check_whole(path: Path, write: bool) -> None:
    with Project.open(path, write) as project:
        snapshot = project.snapshot()
    if snapshot.totals != Totals().plus(snapshot.plant, snapshot.commitments.values()):
        raise Loss("the totals are not those of the booked lines")
    if not snapshot.book.keys() <= snapshot.commitments.keys() <= snapshot.decisions.keys():
        raise Loss("a line is booked without an answer")
    _check_integrity(path)


def _check_integrity(path: Path) -> None:
    with closing(sqlite3.connect(path)) as db:
        verdict = [*db.execute("PRAGMA integrity_check"), *db.execute("PRAGMA foreign_key_check")]
    if verdict != [("ok",)]:
        raise Loss(f"{path.name} is damaged: {verdict[:3]}")


def _check(work: Work, folder: Path, reported: int, unkilled: Unkilled, write: bool) -> None:
    """rmdesk is the first to open the file, to `write` or only to read."""
    path = folder / PROJECT
    if path.exists():
        _check_whole(path, write and not work.migrates)
    for backup in backups_of(path):
        _check_integrity(backup.path)
    state, allowed = work.state(folder), unkilled.states[reported : reported + 2]
    if state not in allowed:
        raise Loss(f"it is neither as the last of {reported} reported saves left it, nor as the next would")
    list(work.steps(folder, reported + allowed.index(state)))
    if work.state(folder) != unkilled.states[-1] or _results(folder) != unkilled.results:
        raise Loss("going on gives other results than never being killed")
    if work.migrates and not any(backup.occasion is Occasion.MIGRATION for backup in backups_of(path)):
        raise Loss("it was migrated with no backup")


def _study(work: Work, kills: int, start: Path, folder: Path, draw: random.Random) -> Counter[str]:
    def fresh() -> Path:
        shutil.rmtree(folder, ignore_errors=True)
        return shutil.copytree(start, folder)

    counts, unkilled = Counter[str](), _unkilled(work, fresh())
    duration = _LEEWAY * unkilled.seconds
    while counts["kills"] < kills:
        moment = draw.uniform(0, duration)
        reported, ran = _killed_after(moment, work, fresh())
        if reported is None:
            duration = _LEEWAY * ran
            continue
        counts["kills"] += 1
        counts["in a transaction"] += journal_of(folder / PROJECT).exists()
        counts["in a copy or export"] += any(
            [*folder.rglob("*unfinished"), *folder.rglob(".rmdesk-scratch-*")]
        )
        counts["after a reported save"] += reported > 0
        try:
            _check(work, folder, reported, unkilled, write=counts["kills"] % 2 == 1)
        except Exception as error:
            counts["failures"] += 1
            click.echo(f"{work.name}, killed after {moment:.3f} of {duration:.3f} s: {error!r}", err=True)
    return counts


@click.command()
@click.argument("words", default="")
@click.option("--kills", default=200, show_default=True, help="They are dealt out over the kinds of work.")
@click.option("--seed", default=0, show_default=True, help="Which moments are drawn.")
def main(words: str, kills: int, seed: int) -> None:
    """Fails if a killed project does not open whole, lacks a reported save, or goes on differently."""
    works = [work for work in WORKS if words in work.name][:kills]
    draw, total = random.Random(seed), Counter[str]()
    click.echo(f"| work | {' | '.join(_COLUMNS)} |\n|{' --- |' * (len(_COLUMNS) + 1)}")
    with tempfile.TemporaryDirectory() as scratch:
        for at, work in enumerate(works):
            if not (start := Path(scratch, str(id(work.prepare)))).exists():
                start.mkdir()
                work.prepare(start)
            counts = _study(work, len(range(at, kills, len(works))), start, Path(scratch, "work"), draw)
            click.echo(f"| {work.name} | {' | '.join(str(counts[name]) for name in _COLUMNS)} |")
            total += counts
    click.echo(f"| all | {' | '.join(str(total[name]) for name in _COLUMNS)} |")
    sys.exit(1 if total["failures"] else 0)


if __name__ == "__main__":
    main()
