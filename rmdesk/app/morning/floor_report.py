"""Takes in the floor's report of one morning."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from rmdesk.app.actions import Proposal, ReportProgress
from rmdesk.app.decision_run import check_within_reach
from rmdesk.app.overriding import check_lot
from rmdesk.app.plant_change import check_can_plan
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.steps import edit_of
from rmdesk.domain.commitments import LotKey, Position
from rmdesk.domain.delays import broken_promises
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.words import counted, date_text
from rmdesk.exchange.tables.bookings import Booking, Ledger
from rmdesk.exchange.tables.fields import Fields
from rmdesk.exchange.tables.progress_files import ProgressRead, progress_in
from rmdesk.planning import Desk, News, Outcome, State, impact_of, progress
from rmdesk.storage.mark_table import Mark

BOOKINGS = Mark("bookings", "")


def ledger_from(mark: list[list[Any]] | None) -> Ledger:
    return {
        Booking(LineKey(order, line), lot, step, day and date.fromisoformat(day)): (done, scrapped)
        for order, line, lot, step, day, done, scrapped in mark or ()
    }


def ledger_mark(ledger: Ledger, lines: Mapping[LineKey, OrderLine]) -> list[list[Any]] | None:
    """The floor's bookings as JSON, without those of closed lines, so that they do not grow for ever."""
    return [
        [*key, lot, step, day and day.isoformat(), *pieces]
        for (key, lot, step, day), pieces in ledger.items()
        if key in lines and not lines[key].is_closed
    ] or None


def morning_date(snapshot: Snapshot, saved: State, as_of: date) -> date:
    """A day off stands for the next working day."""
    check_within_reach(as_of, saved, snapshot.waiting)
    calendar = snapshot.plant.calendar
    if (morning := calendar.date(calendar.day_on_or_after(as_of))) < snapshot.today:
        raise UserError(f"{as_of} is before the project's today, {snapshot.today}, which never moves back.")
    return morning


class FloorReport:
    """A morning's report that is made by itself, without the other files of an update."""

    def __init__(self, desk: Desk, saved: State, snapshot: Snapshot, as_of: date) -> None:
        check_can_plan(snapshot.plant)
        self._desk, self._saved, self._snapshot = desk, saved, snapshot
        self.date = morning_date(snapshot, saved, as_of)
        self._eve = snapshot.plant.calendar.after(self.date, -1)
        self._played = desk.catch_up(saved, snapshot.waiting, self._eve)
        self._commitments = self._played.commitments(snapshot.commitments)

    def read(self, tables: Sequence[Fields]) -> ProgressRead:
        """Reads the report. Only what is about lines that are not ready counts as news."""
        read = progress_in(
            tables, self._snapshot.plant, self._snapshot.lines, self._commitments, self.date, None
        )
        book = self._on_the_eve(read.positions).book
        news = {lot: position for lot, position in read.positions.items() if lot[0] in book}
        return replace(read, positions=news, unchanged=read.unchanged + len(read.positions) - len(news))

    def propose(self, action: ReportProgress) -> Proposal:
        snapshot, before = self._snapshot, self._on_the_eve(action.positions)
        for key, number in action.not_started:
            check_lot(before, key, number)
        news = News(
            morning=self.date,
            plant=snapshot.plant,
            commitments=snapshot.commitments,
            waiting=snapshot.waiting,
            positions=lambda *_: action.positions,
            not_started=action.not_started,
        )
        updated = self._desk.update(self._saved, news)
        lots, steps = counted(updated.reported, "lot"), updated.steps
        what = f"Report {lots} as of {date_text(self.date)}"
        if self.date > snapshot.today:
            what = f"Close {date_text(self._eve)}, and report {lots}"
        if action.not_started:
            what += f", with {len(action.not_started):,} not started"
        # A line that was reported ready has left the book by now, and may be a mended promise.
        book = {key: now for key, now in steps.changed().items() if now and key in before.book}
        book |= steps.state.book
        impact = impact_of(snapshot.plant, before, Outcome(replace(steps.state, book=book)))
        # What the days up to the eve have broken is saved with it.
        broken = broken_promises(snapshot.plant, {**before.book, **self._saved.book}, book)
        impact = replace(impact, broken=broken)
        return Proposal(what, impact, (), action, edit_of(steps), snapshot)

    def _on_the_eve(self, positions: Mapping[LotKey, Position]) -> State:
        state, since = self._played.state, self._snapshot.today
        return progress.reopened(self._desk.shop, state, self._commitments, positions, since)
