"""Works out quotes and actions on a project as it stands, and saves nothing."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from rmdesk.app import actions, quoting
from rmdesk.app.importing.renumbered_lines import RenumberedLines
from rmdesk.app.importing.won_quotes import job_numbers
from rmdesk.app.inquiry import check_promise, check_text, new_lines, typed_line
from rmdesk.app.morning.counts import Stocktaking
from rmdesk.app.morning.findings import Findings
from rmdesk.app.morning.floor_report import FloorReport
from rmdesk.app.morning.ticks import propose_tick
from rmdesk.app.overriding import answers_itself, check_lot, override
from rmdesk.app.plant_change import check_can_plan, check_plant, propose_plant
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.steps import edit_of, joined
from rmdesk.domain.decisions import Decision
from rmdesk.domain.delays import Delay, broken_promises
from rmdesk.domain.one_offs import OneOffRow, with_one_offs
from rmdesk.domain.orders import OrderLine, Status, in_turn
from rmdesk.domain.plant import Plant
from rmdesk.domain.words import date_text
from rmdesk.planning import (
    Desk,
    Impact,
    Outcome,
    State,
    Steps,
    asking,
    holds,
    impact_of,
    offers,
    orders,
    overrides,
)
from rmdesk.storage.edits import Edit
from rmdesk.storage.log import Entry
from rmdesk.storage.mark_table import Mark


class Proposer:
    """Previews actions on one snapshot. It answers the lines that came by today only once for all."""

    def __init__(
        self,
        snapshot: Snapshot,
        state: State,
        desk_for: Callable[[Plant], Desk],
        read_marks: Callable[[], Mapping[Mark, Any]],
    ) -> None:
        self.snapshot, self._read_marks = snapshot, read_marks
        self._saved, self._desk_for, self._desk = state, desk_for, desk_for(snapshot.plant)
        self._one_offs: dict[tuple[OneOffRow, ...], Desk] = {(): self._desk}
        self._held: tuple[object, State] | None = None
        self._morning: tuple[date, FloorReport] | None = None

    def quote(self, line: OrderLine) -> Decision:
        return self._desk.quote(self._caught_up.state, line)

    def try_order(
        self, lines: Sequence[OrderLine], one_off_rows: Sequence[OneOffRow]
    ) -> tuple[Decision, ...]:
        desk, lines = self._order(lines, one_off_rows)
        return orders.try_order(desk, self._caught_up.state, lines).decisions

    def counter_offers(
        self, lines: Sequence[OrderLine], decisions: Sequence[Decision], one_off_rows: Sequence[OneOffRow]
    ) -> Iterator[offers.Offer]:
        desk, lines = self._order(lines, one_off_rows)
        return offers.counter_offers(desk, self._caught_up.state, lines, decisions)

    def asking_after(
        self,
        earlier: Sequence[OrderLine],
        inquiry: OrderLine,
        one_off_rows: Sequence[OneOffRow],
        unit_cost: float | None,
    ) -> asking.Asking:
        desk, before = self._desk_with(inquiry.order, one_off_rows), (inquiry.order, tuple(earlier))
        if self._held is None or self._held[0] != (desk, before):
            revised = quoting.revised_lines(self.snapshot, inquiry.order)
            self._held = (desk, before), quoting.hold_all(desk, self._caught_up.state, earlier, revised).state
        return asking.Asking(desk, self._held[1], typed_line(desk.plant, inquiry), unit_cost)

    def asking(self, inquiry: OrderLine) -> asking.Asking:
        return asking.Asking(self._desk, self._caught_up.state, inquiry)

    def would_fit(self) -> Iterator[tuple[str, bool]]:
        return holds.would_fit(self._desk, self._caught_up.state)

    def broken_by_backlog(self, lines: Sequence[OrderLine]) -> tuple[Delay, ...]:
        """The promises that break once these new lines are answered. Only work on the floor can do that."""
        if not (self._saved.book and any(line.released and not line.is_closed for line in lines)):
            return ()
        waiting = {line.key: line for line in (*self.snapshot.waiting, *lines)}.values()
        backlog = in_turn(line for line in waiting if line.is_backlog and not line.is_closed)
        after = self._desk.commit(self._saved, backlog).state
        return broken_promises(self.snapshot.plant, self._saved.book, after.book)

    def morning(self, as_of: date) -> FloorReport:
        if self._morning is None or self._morning[0] != as_of:
            self._morning = as_of, FloorReport(self._desk, self._saved, self.snapshot, as_of)
        return self._morning[1]

    def propose(self, action: actions.Action) -> actions.Proposal:
        snapshot, desk = self.snapshot, self._desk
        if isinstance(action, actions.ChangePlant):
            check_plant(action.plant)
            return self._change_plant(action)
        if isinstance(action, actions.ReportProgress):
            return self.morning(action.as_of).propose(action)
        if isinstance(action, actions.TickOff):
            return propose_tick(snapshot, action)
        if isinstance(action, actions.Confirm) and action.job.strip():
            return self._confirm_as_job(action)
        quotations = quoting.as_ended(snapshot, action)
        if isinstance(action, actions.TakeOrder):
            desk, lines = self._order(action.lines, action.one_off_rows)
            steps = self._caught_up
            what, outcome = _take_order(desk, steps.state, replace(action, lines=lines))
        elif isinstance(action, actions.HoldOffers):
            quoting.check_quotation(action.quotation)
            number, steps = action.quotation.number, self._caught_up
            revised, desk = (
                quoting.revised_lines(snapshot, number),
                self._desk_with(number, action.one_off_rows),
            )
            lines = new_lines(desk.plant, snapshot.today, action.quotation.held_lines, ())
            outcome = quoting.hold_all(desk, steps.state, lines, revised)
            what, quotation = quoting.as_held(snapshot, action.quotation, outcome)
            quotations = [quotation]
        elif isinstance(action, actions.CloseDay):
            steps = self._caught_up
            what, outcome = _close_day(desk, steps.state, action)
        else:
            if answers_itself(action, snapshot):
                steps = desk.catch_up(
                    self._saved,
                    [line for line in snapshot.waiting if line.key != action.key],
                    self._saved.today,
                )
            else:
                steps = self._caught_up
            what, outcome = override(desk, steps, snapshot, action)
        by_chance = action.by_chance if isinstance(action, actions.HoldOffers) else None
        outcome = holds.as_set(desk, outcome, by_chance)
        plant = desk.plant
        edit = replace(
            edit_of(steps.then(outcome)),
            plant=None if plant is snapshot.plant else plant,
            quotations=quotations,
        )
        impact = impact_of(plant, steps.state, outcome)
        # The lines that were answered first are saved with the action, and so is what they break.
        before = {**steps.state.book, **self._saved.book}
        impact = replace(impact, broken=broken_promises(plant, before, outcome.state.book))
        return actions.Proposal(what, impact, outcome.decisions, action, edit, snapshot)

    def _confirm_as_job(self, action: actions.Confirm) -> actions.Proposal:
        snapshot, keys, job = (
            self.snapshot,
            list(dict.fromkeys((action.key, *action.others))),
            action.job.strip(),
        )
        check_text("job", job)
        if asked := [key for key in keys if key not in snapshot.by_key or not snapshot.by_key[key].earns]:
            proposal = self.propose(replace(action, key=asked[0], others=asked[1:], job=""))
            taken = {line.key for line in proposal.edit.lines if line.earns}
            keys = [key for key in keys if key in taken or key not in asked]
            what = proposal.what + f", as job {job}" * bool(keys)
        else:
            proposal = actions.Proposal("", Impact((), (), 0, 0.0, 0.0), (), action, Edit(), snapshot)
            what = f"Give order {action.key.order} the job number {job}"
        lines = RenumberedLines(snapshot, job_numbers(snapshot, keys, job))
        return replace(
            proposal, what=what, action=action, edit=lines.edit(proposal.edit, self._desk, self._saved)
        )

    def _change_plant(self, action: actions.ChangePlant) -> actions.Proposal:
        """A stock count has shown what came before it, whatever is said of those receipts now."""
        snapshot, state, marks = self.snapshot, self._saved, dict[Mark, Any]()
        if action.plant.receipts != snapshot.plant.receipts and not action.renames:
            stock = Stocktaking(snapshot.plant, state, snapshot.commitments, self._read_marks())
            plant = replace(snapshot.plant, receipts=action.plant.receipts)
            state = stock.corrected(plant, state, snapshot.commitments, snapshot.today, Findings())
            marks = stock.marks
        proposal = propose_plant(self._desk_for(action.plant), state, snapshot, action)
        return replace(proposal, edit=replace(proposal.edit, marks=marks))

    @cached_property
    def _caught_up(self) -> Steps:
        check_can_plan(self.snapshot.plant)
        return self._desk.catch_up(self._saved, self.snapshot.waiting, self._saved.today)

    def _order(
        self, lines: Sequence[OrderLine], rows: Sequence[OneOffRow]
    ) -> tuple[Desk, tuple[OrderLine, ...]]:
        """A desk that knows the order's own rows, and its checked lines."""
        desk = self._desk_with(lines[0].order.strip() if lines else "", rows)
        return desk, new_lines(desk.plant, self.snapshot.today, lines, self.snapshot.by_key)

    def _desk_with(self, order: str, rows: Sequence[OneOffRow]) -> Desk:
        check_can_plan(self.snapshot.plant)
        own = tuple(replace(row, order=order) for row in rows)
        if own not in self._one_offs:
            plant = with_one_offs(self.snapshot.plant, order, own)
            check_plant(plant)
            self._one_offs = {(): self._desk, own: self._desk_for(plant)}
        return self._one_offs[own]


def entry_for(proposal: actions.Proposal, note: str) -> Entry:
    action = re.sub("(?<=.)(?=[A-Z])", " ", type(proposal.action).__name__).lower()
    first = len(proposal.edit.decisions) - len(proposal.decisions)
    return Entry(action, proposal.what + (f" (after answering {first:,} waiting)" if first else ""), note)


def _take_order(desk: Desk, state: State, action: actions.TakeOrder) -> tuple[str, Outcome]:
    lines, first = action.lines, action.lines[0]
    name = f"{'inquiry' if first.status == Status.INQUIRY else 'order'} {first.order}"
    if not action.anyway and action.promise is None:
        outcome = orders.answer_order(desk, state, lines)
        verb = "Take" if outcome.decisions[0].accepted else "Record"
        return f"{verb} {name}{overrides.promised_for(outcome, first.key)}", outcome
    check_promise(action.promise, state.today)
    outcome = _all_anyway(desk, state, action)
    promises = {outcome.state.book[line.key].promised for line in lines}
    if len(promises) > 1:
        outcome = _all_anyway(desk, state, replace(action, promise=max(promises)))
    return f"Take {name} anyway{overrides.promised_for(outcome, first.key)}", outcome


def _all_anyway(desk: Desk, state: State, action: actions.TakeOrder) -> Outcome:
    taken = Outcome(state, prices=state.prices)
    for line in action.lines:
        taken = joined(taken, overrides.take_anyway(desk, taken.state, line, action.promise))
    return taken


def _close_day(desk: Desk, state: State, action: actions.CloseDay) -> tuple[str, Outcome]:
    not_started = list(dict.fromkeys(action.not_started))
    for key, number in not_started:
        check_lot(state, key, number)
    lots = ", ".join(f"lot {number} of {key}" for key, number in not_started)
    what = f"Close {date_text(state.today)}{lots and f'; not started: {lots}'}"
    return what, overrides.close_day(desk, state, not_started)
