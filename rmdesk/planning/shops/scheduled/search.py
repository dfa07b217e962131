"""Drives the kernel: from the plan as it stands to a better sequence, with an effort that counts work."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from rmdesk.domain.long_work import LongWork, OnWork
from rmdesk.planning.shops.scheduled.compiling import compile_by, is_compiled
from rmdesk.planning.shops.scheduled.kernel.annealing import anneal
from rmdesk.planning.shops.scheduled.kernel.arrays import (
    BLOCKER,
    BROKEN,
    DAY,
    KEEPS_DUTIES,
    LATE,
    MONEY,
    MOST_OVERTIME,
    NEVER,
    NOBODY,
    NOT_BEFORE,
    OVERTIME,
    PICKED_MACHINE,
    PICKED_SKILL,
    SEARCH,
    STRETCH,
    Numbers,
    Records,
    StepList,
)
from rmdesk.planning.shops.scheduled.kernel.decoding import decode
from rmdesk.planning.shops.scheduled.kernel.postponing import postpone
from rmdesk.planning.shops.scheduled.problem import Problem

_NO_LOG = np.zeros(0, STRETCH)
_EFFORT_AT_A_TIME = 20_000_000
_TRIES_TO_POSTPONE = 12
_USUAL_BOOK, _MOST_SCALE = 200, 8
_HUGE_BOOK = 3000
"""Of more operations, a short search tries so few that it finds next to nothing."""
_COLD = 1e-9


class Aim(NamedTuple):
    """The weights of a sequence's three costs, and the heat at which a search for them begins and ends."""

    broken_weight: float
    late_weight: float
    money_weight: float
    first_heat: float = _COLD
    last_heat: float = _COLD
    break_days: float = 0.25
    by_squares: bool = False


KEEPING = Aim(3.0, 1.0, 0.0, 0.25, 0.02)
"""Promises alone. Heat is in days of lateness."""
WITHIN_LIMITS = Aim(1e9, 1.0, 0.0)
_MENDING = Aim(1.0, 0.0, 0.0, 0.03, 0.01)


class Search:
    """A `problem` with the best `sequence` so far. Its `on_progress` may raise, to end a long search."""

    def __init__(self, problem: Problem, seed: Iterable[int], on_progress: OnWork) -> None:
        self.problem, self.work, self._floor, self._on_progress = (
            problem,
            problem.work,
            problem.layout.floor,
            on_progress,
        )
        self._settings = np.zeros(1, SEARCH)
        self.reseed(seed)
        operations, hints, count = self.work.operations, problem.hints, len(problem.hints)
        saves = count // max(len(problem.begun) // 6, 16) + 2
        has_plan = np.bincount(operations["lot"], hints["end"] != NOBODY, len(problem.lots)) > 0
        self.unplanned = np.flatnonzero(
            ~has_plan & (self.work.lots["operations_end"] > self.work.lots["operations"])
        )
        starts = np.where(has_plan[operations["lot"]] & (operations["route"] == 0), hints["start"], NEVER)
        self.sequence = StepList(
            np.lexsort((starts, 1 - operations["is_running"])).astype(np.int64),
            np.zeros(len(problem.lots), np.int64),
            np.column_stack(np.broadcast_arrays(hints["machine"], NOBODY, 0, hints["overtime"], 1)),
            np.zeros(2 * count + len(self.work.links) + 1, np.int64),
            np.full((count, OVERTIME + 1), NOBODY, np.int64),
            np.tile(problem.begun, (saves, 1)),
            np.zeros((saves, MONEY + 1 + len(problem.materials))),
        )
        self._marks = np.zeros(count + len(problem.lots) + len(problem.begun), np.int64)
        if count and not is_compiled():
            compile_by(self.fork(())._use_kernel, on_progress)

    def fork(self, seed: Iterable[int]) -> Search:
        """One that goes on by itself, with its own dates for the lots."""
        twin = copy(self)
        twin.sequence, twin._settings = _copied(self.sequence), self._settings.copy()
        twin.work = self.work._replace(lots=self.work.lots.copy())
        twin.reseed(seed)
        return twin

    def reseed(self, seed: Iterable[int]) -> None:
        self._settings["random"] = hash(tuple(seed)) >> 1

    @property
    def broken(self) -> float:
        return float(self.sequence.sums[-1, BROKEN])

    @property
    def late(self) -> float:
        return float(self.sequence.sums[-1, LATE])

    @property
    def ready_days(self) -> Numbers:
        return self.problem.ready_days(self.sequence)

    def scaled(self, effort: float) -> float:
        """The effort for this book, given that for one of the usual number of operations."""
        count = len(self.sequence.order)
        effort *= min((count / _USUAL_BOOK) ** 0.7, _MOST_SCALE)
        return float(min(self.spared(effort), 3 * count**3 + 2000))

    def spared(self, effort: float) -> float:
        """The part of a short search's effort that is worth spending on this book."""
        return effort * _HUGE_BOOK / max(len(self.sequence.order), _HUGE_BOOK)

    def decode(self, aim: Aim | None = None) -> None:
        """After any change to the sequence or to the lots' dates."""
        for name, value in aim._asdict().items() if aim else ():
            self._settings[name] = value
        decode(self._floor, self.work, self.sequence, 0, self._settings[0], math.inf, _NO_LOG)

    def stretches(self) -> Records:
        log = np.zeros(8 * len(self.sequence.order) + 8, STRETCH)
        while (
            count := decode(self._floor, self.work, self.sequence, 0, self._settings[0], math.inf, log)[1]
        ) == len(log):
            log = np.zeros(4 * count, STRETCH)
        return log[:count]

    def anneal(
        self,
        aim: Aim,
        effort: float,
        focus: range = range(0),
        focus_share: float = 0.0,
        may_detour: bool = False,
        stops_when_kept: bool = False,
    ) -> None:
        """Never ends with more broken limits than it began with."""
        self.decode(aim)
        settings, rounds = self._settings, math.ceil(effort / _EFFORT_AT_A_TIME)
        settings["focus"], settings["focus_end"], settings["focus_share"] = (
            focus.start,
            focus.stop,
            focus_share,
        )
        settings["may_detour"], settings["stops_when_kept"], settings["effort"] = (
            may_detour,
            stops_when_kept,
            effort // max(rounds, 1),
        )
        current, trial = _copied(self.sequence), _copied(self.sequence)
        heats = np.geomspace(aim.first_heat, aim.last_heat, rounds + 1) if rounds > 1 else aim[3:5]
        for done in range(rounds):
            if rounds > 1:
                self._on_progress(LongWork.SEARCHING, done, rounds)
            settings["first_heat"], settings["last_heat"] = heats[done : done + 2]
            anneal(self._floor, self.work, current, trial, self.sequence, settings, self._marks, _NO_LOG)
            if stops_when_kept and not self.broken + aim.late_weight * self.late:
                break
        if rounds > 1:
            self._on_progress(LongWork.SEARCHING, rounds, rounds)

    def insert(self, lots: Sequence[int], aim: Aim, tries: int, at_once: int = 1) -> None:
        """Adds lots, each where a few tries find it does least harm. Neighbours can go in several at once."""
        routes, count = self.sequence.routes[lots], len(self.sequence.order)
        is_begun = (
            np.bincount(self.work.operations["lot"], self.work.operations["is_fixed"], len(self.work.lots))
            > 0
        )
        self.sequence.routes[lots] = np.where(is_begun[lots], routes, NOBODY)
        is_long = len(lots) * count * tries > _EFFORT_AT_A_TIME * at_once
        for done in range(0, len(lots), at_once):
            if is_long:
                self._on_progress(LongWork.SEARCHING, done, len(lots))
            first, order, operations = lots[done], self.sequence.order, self.work.operations
            end, owner = first + min(at_once, len(lots) - done), operations["lot"][order]
            is_own = (first <= owner) & (owner < end) & (operations["is_fixed"][order] == 0)
            order[:] = np.concatenate([order[~is_own], order[is_own]])
            self.sequence.routes[first:end] = routes[done : done + at_once]
            self.anneal(aim, tries * (count + 20), range(first, end), 1.0)
        if is_long:
            self._on_progress(LongWork.SEARCHING, len(lots), len(lots))

    def freeze(self, until: int) -> None:
        """Fixes the operations that were to start before a time, and still can."""
        hints, order, count = self.problem.hints, self.sequence.order, len(self.sequence.order)
        if until <= self.work.now:
            return
        self.decode(KEEPING)
        operations, links, lots = self.work.operations.copy(), self.work.links, self.work.lots.copy()
        is_fixed = (
            (hints["start"] < until)
            & (self.sequence.times[:count] < until)
            & (operations["start_by"] > NEVER)
        )
        is_fixed &= ~np.isin(operations["lot"], self.unplanned)
        owner = np.repeat(np.arange(count), operations["links_end"] - operations["links"])
        while (
            is_loose := is_fixed[owner]
            & (links["source"] >= 0)
            & ~(is_fixed | (operations["is_running"] > 0))[links["source"].clip(0)]
        ).any():
            is_fixed[owner[is_loose]] = False
        operations["is_fixed"] |= is_fixed
        lots["routes"][operations["lot"][is_fixed]] = 1
        order[:] = order[np.argsort(1 - operations["is_fixed"][order], kind="stable")]
        self.work = self.work._replace(
            operations=operations, lots=lots, fixed=int(operations["is_fixed"].sum())
        )

    def unpick(self, aim: Aim, effort: float = 0.0) -> None:
        """Leaves machines and operators to the decoder, unless limits break that the `effort` cannot mend."""
        self.decode(aim)
        free = self.fork(self._settings["random"].tolist())
        free.sequence.picks[:, PICKED_SKILL], free.sequence.picks[:, KEEPS_DUTIES] = NOBODY, False
        free.sequence.picks[self.work.operations["is_fixed"] == 0, PICKED_MACHINE] = NOBODY
        free.decode()
        if effort and free.broken > self.broken and len(self.work.duties):
            free.anneal(_MENDING, effort, stops_when_kept=True)
            free.decode(aim)
        if (free.broken, free.late) <= (self.broken, self.late):
            self.sequence = free.sequence

    def trim_overtime(self) -> None:
        """Leaves each operation only the overtime without which a limit would break."""
        self.decode()
        picks, broken = self.sequence.picks, self.broken
        picks[:, MOST_OVERTIME] = self.sequence.outcomes[:, OVERTIME].clip(0)
        for number in np.flatnonzero(picks[:, MOST_OVERTIME]).tolist():
            too_little, enough = -1, int(picks[number, MOST_OVERTIME])
            while enough - too_little > 1:
                picks[number, MOST_OVERTIME] = middle = (too_little + enough) // 2 if too_little >= 0 else 0
                self.decode()
                too_little, enough = (middle, enough) if self.broken > broken else (too_little, middle)
            picks[number, MOST_OVERTIME] = enough
        self.decode()

    def postpone(self, kept: Numbers) -> None:
        """Puts work off where that pays, or to its time in `kept`, as far as it breaks no limit."""
        self.decode()
        later, count = self.fork(()), len(kept)
        postpone(self._floor, self.work, later.sequence, kept, self._marks)
        picks, outcomes, operations = later.sequence.picks, later.sequence.outcomes, self.work.operations
        for _ in range(_TRIES_TO_POSTPONE):
            later.decode()
            if later.broken <= self.broken and later.late <= self.late:
                self.sequence = later.sequence
                return
            ends = later.sequence.times[count : 2 * count]
            dates = np.minimum(self.work.lots["limit"], self.work.lots["promised"]) // DAY
            is_late = self.problem.layout.days_at(ends - 1) >= dates[
                operations["lot"]
            ] + self.problem.layout.day_after(0)
            is_late |= later.sequence.times[:count] > operations["start_by"]
            for number in np.flatnonzero(is_late & (ends > self.sequence.times[count : 2 * count])).tolist():
                while number != NOBODY:
                    picks[number, NOT_BEFORE], number = 0, outcomes[number, BLOCKER]

    def _use_kernel(self) -> None:
        self.anneal(Aim(1.0, 1.0, 0.0), 1)
        self.postpone(np.full(len(self.sequence.order), NOBODY, np.int64))


def _copied(sequence: StepList) -> StepList:
    return StepList._make(array.copy() for array in sequence)
