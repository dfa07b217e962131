"""Takes in where the floor says that lots really are."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from rmdesk.domain.commitments import Commitment, Lot, Position, ResourceKind, Use, whereabouts
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.profiles import rest_profile
from rmdesk.planning import books
from rmdesk.planning.board import today_of
from rmdesk.planning.desk import Desk
from rmdesk.planning.phrases import amount, date_text
from rmdesk.planning.shop import Shop
from rmdesk.planning.state import Outcome, State


def report(desk: Desk, state: State, positions: Mapping[tuple[LineKey, int], Position]) -> Outcome:
    """Lots count from 1. What is left of each is planned from the morning of its report.

    That may be the next working day's, so that its releases know of it. An older report than the
    lot's last one changes nothing.
    """
    shop, book = desk.shop, dict(state.book)
    today = today_of(shop, state)
    for (key, number), position in positions.items():
        found = _checked(shop, book.get(key), key, number, position, today)
        lot = found.lots[number - 1]
        if lot.position is None or (lot.position != position and lot.position.as_of <= position.as_of):
            book[key] = books.with_lot(found, number, _reported(shop, found.line, lot, position))
    if all(found is state.book[key] for key, found in book.items()):
        return Outcome(state)
    state = replace(state, book=book)
    if shop.plant.settings.congested and all(
        shop.calendar.day(at.as_of) > today for at in positions.values()
    ):
        # The coming morning looks at the floor anyway.
        return Outcome(state)
    return Outcome(desk.settled(state))


def _checked(
    shop: Shop, found: Commitment | None, key: LineKey, number: int, position: Position, today: int
) -> Commitment:
    if found is None:
        raise UserError(f"Order {key} is not in the plan: it was not taken, or it is ready.")
    if found.held_until:
        raise UserError(f"Order {key} is not confirmed yet.")
    if not 1 <= number <= len(found.lots):
        raise UserError(f"Order {key} has no lot {number}.")
    line, quantity = found.line, found.lots[number - 1].quantity
    if all(step.step != position.step for step in shop.plant.routing(line.product, line.order)):
        raise UserError(f'Order {key}: "{line.product}" has no step {position.step:g}.')
    if not 0 <= position.quantity_done <= quantity * (1 + 1e-6):
        done = amount(position.quantity_done)
        raise UserError(f"Lot {number} of {key} has {amount(quantity)} pieces, so {done} cannot be done.")
    if shop.calendar.day(position.as_of) > today + 1:
        raise UserError(f"{date_text(position.as_of)} is after the next working day.")
    return found


def _reported(shop: Shop, line: OrderLine, lot: Lot, position: Position) -> Lot:
    plant, calendar = shop.plant, shop.calendar
    morning = calendar.day_on_or_after(position.as_of)
    lot = replace(lot, position=position, pinned=False)
    at, done = whereabouts(plant, line, lot)
    release = min(calendar.day(lot.release) if lot.release else morning, morning - bool(at or done))
    rest = rest_profile(plant, line.product, lot.quantity, line.order, at, done)
    uses = [
        use
        for use in (lot.uses if lot.released else ())
        if use.kind == ResourceKind.GROUP and calendar.day(use.date) < morning
    ]
    # What was taken before the start is no longer in the stock that was counted then.
    taken_on = {
        use.resource: use.date for use in lot.uses if lot.released and use.kind == ResourceKind.MATERIAL
    }
    yesterday = calendar.date(morning - 1 if release < 0 else max(morning - 1, 0))
    for material, _, quantity in rest.taken:
        when = min(taken_on.get(material, yesterday), yesterday)
        uses.append(Use(ResourceKind.MATERIAL, material, when, quantity))
    for kind, needs in ((ResourceKind.GROUP, rest.hours), (ResourceKind.MATERIAL, rest.parts)):
        uses += (Use(kind, name, calendar.date(morning + days), quantity) for name, days, quantity in needs)
    ready = morning + rest.lead
    if not rest.hours and lot.released and lot.ready and at == len(plant.routing(line.product, line.order)):
        # It ended at some time before this report, and nothing says that it was late.
        ready = min(ready, max(calendar.day(lot.ready), release + 1))
    return replace(
        lot, release=calendar.date(release), ready=calendar.date(ready), released=True, uses=tuple(uses)
    )
