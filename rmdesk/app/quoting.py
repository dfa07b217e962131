"""The life of a quotation: it is held, revised, and won or lost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rmdesk.app import actions
from rmdesk.app.inquiry import check_text
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.steps import joined
from rmdesk.domain.errors import UserError
from rmdesk.domain.limits import LONGEST_TERMS, MOST_OPTIONS, MOST_QUOTED_LINES
from rmdesk.domain.offers import Offer, Pace
from rmdesk.domain.one_offs import unit_cost_of
from rmdesk.domain.orders import LineKey, OrderLine, Status
from rmdesk.domain.quotations import Quotation, QuotedLine
from rmdesk.domain.words import counted
from rmdesk.planning import Desk, Outcome, State, asking, overrides


def check_quotation(quotation: Quotation) -> None:
    """Its lines' own terms are checked as any order's."""
    options = max((len(line.options) for line in quotation.lines), default=0)
    if not options:
        raise UserError("A quotation needs a line with an offer.")
    check_size(len(quotation.lines), options)
    check_text("customer", quotation.customer)
    check_text("note", quotation.note, LONGEST_TERMS)
    for line in quotation.lines:
        check_text("description", line.description)


def check_size(lines: int, options: int) -> None:
    """`options` are those of the line that has most."""
    if lines > MOST_QUOTED_LINES:
        raise UserError(f"The quotation has {lines:,} lines, and the limit is {MOST_QUOTED_LINES}.")
    if options > MOST_OPTIONS:
        raise UserError(f"A line of the quotation has {options:,} options, and the limit is {MOST_OPTIONS}.")


def lines_of(snapshot: Snapshot, number: str) -> dict[str, OrderLine]:
    """A quotation's order lines by their line on it, also those that go on under a job's number."""
    return {
        line.line if line.order == number else line.quote_line: line
        for line in snapshot.by_key.values()
        if number in (line.order, line.quote)
    }


def quotation_of(snapshot: Snapshot, number: str) -> Quotation:
    """The latest revision. An inquiry that came without one reads as one with an option for each line."""
    if number in snapshot.quotations:
        return snapshot.quotations[number]
    if not (lines := lines_of(snapshot, number)):
        raise UserError(f"There is no quotation {number}.")
    first, held = next(iter(lines.values())), (snapshot.commitments.get(each.key) for each in lines.values())
    last_days = [taken.held_until for taken in held if taken and taken.held_until]
    return Quotation(
        number=number,
        customer=first.customer,
        issued=first.arrival,
        valid_until=min(last_days, default=first.valid_until),
        lines=tuple(
            QuotedLine(line=name, product=line.product, options=(_as_offer(snapshot, line),))
            for name, line in lines.items()
        ),
    )


def _as_offer(snapshot: Snapshot, line: OrderLine) -> Offer:
    """Nobody worked out its chance, which reads as 0."""
    decision, taken = snapshot.decisions.get(line.key), snapshot.commitments.get(line.key)
    cost, rates = unit_cost_of(snapshot.plant, line, {}), snapshot.price_book.rates
    displaced = max(decision.break_even_margin or 0.0, 0.0) if decision else 0.0
    quoted = taken.promised if taken else decision.quoted_date if decision else None
    return Offer(
        inquiry=replace(line, due=line.first_due or line.due),
        pace=Pace.STANDARD,
        date=quoted or line.due,
        unit_price=cost + line.margin / line.quantity if line.unit_price is None else line.unit_price,
        unit_cost=cost,
        floor_price=cost + displaced / line.quantity,
        standard_price=cost + rates.standard_margin(line.product, line.quantity, line.order) / line.quantity,
        win_chance=0.0,
    )


def revised_lines(snapshot: Snapshot, number: str) -> list[OrderLine]:
    """The lines that a new revision replaces. Raises UserError if the number is an order's."""
    lines = list(lines_of(snapshot, number).values())
    if ordered := [line for line in lines if line.earns or line.order != number]:
        raise UserError(f"There is an order {ordered[0].key} already. Give this one another number.")
    return lines


def hold_all(desk: Desk, state: State, lines: Sequence[OrderLine], revised: Sequence[OrderLine]) -> Outcome:
    """Holds these lines in place of the `revised` ones. Those that are not among them are cancelled."""
    keys = {line.key for line in lines}
    gone = [line for line in revised if line.key not in keys]
    held = Outcome(
        asking.withdrawn(desk, state, [line.key for line in revised]),
        prices=state.prices,
        dropped=tuple(line.key for line in gone),
        lines=tuple(replace(line, status=Status.CANCELLED) for line in gone),
    )
    for line in lines:
        held = joined(held, asking.hold(desk, held.state, line))
    return held


def as_held(snapshot: Snapshot, quotation: Quotation, held: Outcome) -> tuple[str, Quotation]:
    """What holding it is called, and the revision to keep. That is valid as long as all its lines are."""
    number, earlier = quotation.number, snapshot.quotations.get(quotation.number)
    quotation = replace(
        quotation,
        revision=earlier.revision + 1 if earlier else 1 + bool(lines_of(snapshot, number)),
        issued=held.state.today,
        valid_until=min(line.valid_until for line in held.lines if line.valid_until and not line.is_closed),
        lost_reason="",
    )
    name = f"Offer {number}" + f", revision {quotation.revision}" * (quotation.revision > 1)
    if (options := sum(len(line.options) for line in quotation.lines)) > 1:
        return f"{name}, with {counted(options, 'option')}", quotation
    return name + overrides.promised_for(held, LineKey(number, quotation.lines[0].line)), quotation


def other_option(snapshot: Snapshot, key: LineKey, index: int | None) -> OrderLine | None:
    """The line on the terms of the option that was won, unless that is the held one."""
    if index is None:
        return None
    line, quotation = snapshot.by_key[key], quotation_of(snapshot, key.order)
    quoted = next((each for each in quotation.lines if each.line == key.line), None)
    if quoted is None or not 0 <= index < len(quoted.options):
        raise UserError(f"Quotation {key} has no option {index + 1}.")
    if index == quoted.held:
        return None
    won = quoted.options[index].line
    terms = {name: getattr(won, name) for name in ("quantity", "due", "first_due", "margin", "unit_price")}
    return replace(line, **terms)


def as_ended(snapshot: Snapshot, action: actions.Action) -> list[Quotation]:
    """The quotation with the options that were won as its held ones, or with why it was lost."""
    if isinstance(action, actions.Lose) and action.reason.strip():
        check_text("reason", action.reason)
        return [replace(quotation_of(snapshot, action.key.order), lost_reason=action.reason.strip())]
    if isinstance(action, actions.Confirm) and action.options and action.key.order in snapshot.quotations:
        quotation = snapshot.quotations[action.key.order]
        lines = (
            replace(line, held=action.options.get(LineKey(quotation.number, line.line), line.held))
            for line in quotation.lines
        )
        return [replace(quotation, lines=tuple(lines))]
    return []
