"""Takes in the floor's report of one morning."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from rmdesk.app.actions import Proposal, ReportProgress
from rmdesk.app.overriding import check_lot
from rmdesk.app.plant_change import check_can_plan
from rmdesk.app.sitting import check_within_reach
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.steps import caught_up
from rmdesk.domain.commitments import Commitment, Position, ResourceKind
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey
from rmdesk.exchange.fields import Fields
from rmdesk.exchange.progress_files import LotKey, ProgressRead, is_finished, progress_in
from rmdesk.planning import overrides, progress
from rmdesk.planning.board import today_of
from rmdesk.planning.desk import Desk
from rmdesk.planning.impact import impact_of
from rmdesk.planning.phrases import date_text
from rmdesk.planning.state import Outcome, State


class Morning:
    """The project once the days before `as_of` are played. A day off stands for the next working day."""

    def __init__(self, desk: Desk, saved: State, found: Snapshot, as_of: date) -> None:
        check_can_plan(found.plant)
        check_within_reach(as_of, saved, found.waiting)
        calendar = found.plant.calendar
        self._desk, self._found, self._day = desk, found, calendar.day_on_or_after(as_of)
        self.date = calendar.date(self._day)
        if self.date < found.today:
            raise UserError(f"{as_of} is before the project's today, {found.today}, which never moves back.")
        self._steps = caught_up(desk, saved, found.waiting, calendar.date(self._day - 1))
        known = {**found.commitments, **self._steps.edit().commitments}
        self._commitments = {key: each for key, each in known.items() if each}

    def read(self, tables: Sequence[Fields]) -> ProgressRead:
        found = self._found
        read = progress_in(tables, found.plant, found.lines, self._commitments, self.date)
        alive = {*self._steps.state.book, *self._behind(read.positions)}
        news = {lot: position for lot, position in read.positions.items() if lot[0] in alive}
        return replace(read, positions=news, unchanged=read.unchanged + len(read.positions) - len(news))

    def propose(self, action: ReportProgress) -> Proposal:
        desk, steps = self._desk, self._steps
        before = self._reopened(self._behind(action.positions))
        over = self._commitments.keys() - before.book.keys()
        positions = {lot: position for lot, position in action.positions.items() if lot[0] not in over}
        outcome = Outcome(before)
        if positions:
            outcome = progress.report(desk, before, positions)
            steps = steps.then(outcome)
        if today_of(desk.shop, before) < self._day:
            state, book = outcome.state, outcome.state.book
            for key, number in action.not_started:
                check_lot(state, key, number)
            # The eve of the start is no day to close.
            outcome = (
                overrides.close_day(desk, state, action.not_started) if state.opened else desk.next_day(state)
            )
            steps = steps.then(outcome)
            # A line that was reported ready has left the book by now, and may be a mended promise.
            outcome = Outcome(replace(outcome.state, book={**book, **outcome.state.book}))
        lots = f"{len(positions):,} lot{'s' * (len(positions) != 1)}"
        what = f"Report {lots} as of {date_text(self.date)}"
        if self.date > self._found.today:
            what = f"Close {date_text(desk.shop.calendar.date(self._day - 1))}, and report {lots}"
        if action.not_started:
            what += f", with {len(action.not_started):,} not started"
        impact = impact_of(self._found.plant, before, outcome)
        return Proposal(what, impact, (), action, steps.edit(), self._found)

    def _behind(self, positions: Mapping[LotKey, Position]) -> dict[LineKey, Commitment]:
        """The lines that the plan took for ready, and the floor does not. An older report says nothing."""
        found, behind = self._found, {}
        for (key, number), position in positions.items():
            taken = self._commitments.get(key)
            if taken and key not in self._steps.state.book and 1 <= number <= len(taken.lots):
                lot = taken.lots[number - 1]
                is_recent = position.as_of >= min(lot.ready or date.max, found.today)
                if is_recent and not is_finished(found.plant, taken.line, lot, position):
                    behind[key] = taken
        return behind

    def _reopened(self, lines: Mapping[LineKey, Commitment]) -> State:
        state = self._steps.state
        if not lines:
            return state
        drawn, start = dict(state.drawn), self._found.plant.calendar.date(0)
        for lot in (lot for taken in lines.values() for lot in taken.lots):
            for kind, material, when, amount in lot.uses:
                if kind == ResourceKind.MATERIAL and when >= start and material in drawn:
                    drawn[material] -= amount
        return replace(state, book={**lines, **state.book}, drawn=drawn)
