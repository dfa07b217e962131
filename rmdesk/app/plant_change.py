"""Fits a project to a changed plant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from rmdesk.app.actions import ChangePlant, Proposal
from rmdesk.app.snapshot import Snapshot
from rmdesk.app.steps import edit_of
from rmdesk.domain.checks.effort import check_effort
from rmdesk.domain.checks.plant_checks import check_lot_count, plant_problems
from rmdesk.domain.commitments import Commitment
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.renaming import Rename, machine_renames, renamed_line, renamed_lot
from rmdesk.domain.stores import Perishables
from rmdesk.domain.words import date_text, some
from rmdesk.planning import Arrival, Desk, Outcome, State, Steps, impact_of, noted_if_done, plant_changes
from rmdesk.planning.demand.experience import Experience

_MOST_NAMED = 5


def check_plant(plant: Plant) -> None:
    """Raises UserError for a plant with errors. A plant that is still being built may lack routings."""
    errors = [
        f"{Place(fault.table, None if fault.row is None else fault.row + 1, fault.column)}: {fault.cause}."
        for fault in plant_problems(plant)
        if not fault.is_warning and (fault.column or plant.routings)
    ]
    if errors:
        raise UserError("\n".join(errors[:_MOST_NAMED]))


def check_can_plan(plant: Plant) -> None:
    if not plant.routings:
        raise UserError(
            "The plant makes nothing yet. On the Plant page, first add a machine group, "
            "and then a routing for a product."
        )


def propose_plant(desk: Desk, state: State, snapshot: Snapshot, action: ChangePlant) -> Proposal:
    """Fits the book to the new plant of `desk`. Waiting lines stay so, to be answered on the new plant."""
    plant = action.plant
    renames = (*action.renames, *machine_renames(snapshot.plant, plant, action.renames))
    lines = [_renamed_line(line, renames) for line in snapshot.lines] if renames else snapshot.lines
    before = carried_over(desk, _renamed_state(state, renames), snapshot, lines)
    outcome = Outcome(plant_changes.take_plant(desk, before, snapshot.plant))
    edit = replace(
        edit_of(Steps(state, (outcome,))),
        lines=[line for line, old in zip(lines, snapshot.lines, strict=True) if line is not old],
        plant=plant,
        logo=action.logo,
        renames=renames,
    )
    return Proposal(action.what, impact_of(plant, before, outcome), (), action, edit, snapshot)


def _check_products(plant: Plant, lines: Sequence[OrderLine]) -> None:
    if orphans := [line for line in lines if not plant.makes(line.product, line.order)]:
        product = orphans[0].product
        named = some((line.key for line in orphans if line.product == product), _MOST_NAMED)
        raise UserError(f'"{product}" must keep a routing, since orders use it: {named}.')
    for line in lines:
        if cause := check_lot_count(plant, line.product, line.quantity):
            raise UserError(f'The lots of "{line.product}" are too small for order {line.key}: {cause}.')


def carried_over(desk: Desk, state: State, snapshot: Snapshot, lines: Sequence[OrderLine]) -> State:
    """The state from which a new plant's desk goes on. Raises UserError if the plant suits no state."""
    _check_products(desk.plant, lines)
    check_effort(snapshot.plant, desk.plant, [taken.line for taken in state.book.values()])
    if desk.plant.settings.start == (start := snapshot.plant.settings.start):
        return state
    if snapshot.decisions:
        raise UserError(
            f"The start must stay {date_text(start)}, since orders are answered and stock is counted "
            "from then. To move today on, close the day."
        )
    return noted_if_done(desk.plant, desk.start(), snapshot.lines, {}, ())


def _new_name(name: str, kind: str, renames: Sequence[Rename]) -> str:
    for rename in renames:
        name = rename.name_for(kind, name)
    return name


def _renamed_line(line: OrderLine, renames: Sequence[Rename]) -> OrderLine:
    return reduce(renamed_line, renames, line)


def _renamed_commitment(commitment: Commitment, renames: Sequence[Rename]) -> Commitment:
    lots = (reduce(renamed_lot, renames, lot) for lot in commitment.lots)
    return replace(commitment, line=_renamed_line(commitment.line, renames), lots=tuple(lots))


def _renamed_arrival(arrival: Arrival, renames: Sequence[Rename]) -> Arrival:
    product = _new_name(arrival.order.product, "product", renames)
    order_class = _new_name(arrival.order.order_class, "class", renames)
    return arrival._replace(order=replace(arrival.order, product=product, order_class=order_class))


def _renamed_state(state: State, renames: Sequence[Rename]) -> State:
    if not renames:
        return state
    drawn: dict[str, float] = {}
    for material, amount in state.drawn.items():
        name = _new_name(material, "material", renames)
        drawn[name] = drawn.get(name, 0.0) + amount
    return replace(
        state,
        book={key: _renamed_commitment(taken, renames) for key, taken in state.book.items()},
        drawn=drawn,
        perishables=Perishables(
            {_new_name(name, "material", renames): count for name, count in state.perishables.counts.items()},
            {
                (_new_name(name, "material", renames), when): amount
                for (name, when), amount in state.perishables.drawn_late.items()
            },
        ),
        families={_new_name(name, "machine", renames): left for name, left in state.families.items()},
        experience=reduce(Experience.renamed, renames, state.experience),
        arrived={key: _renamed_arrival(arrival, renames) for key, arrival in state.arrived.items()},
        purchases=tuple(
            replace(purchase, material=_new_name(purchase.material, "material", renames))
            for purchase in state.purchases
        ),
    )
