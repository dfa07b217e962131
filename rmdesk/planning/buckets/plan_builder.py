"""Lays the book out as a schedule, and writes a schedule back into the book."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import compress

import numpy as np

from rmdesk.domain.arrays import Floats
from rmdesk.domain.commitments import Book, Commitment, Lot, ResourceKind, lot_uses
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.routing.editions import period_of
from rmdesk.planning.buckets import books
from rmdesk.planning.buckets.jobs import Job
from rmdesk.planning.buckets.layouts import FixedUse, Layout, Layouts
from rmdesk.planning.buckets.overtime_charges import Charges
from rmdesk.planning.buckets.schedule import UNPLACED, Schedule
from rmdesk.planning.buckets.shop import HOUR_TOLERANCE, LoadProfile, Shop
from rmdesk.planning.model.state import State


def job_of(
    shop: Shop,
    today: int,
    first: int,
    line: OrderLine,
    profile: LoadProfile,
    promised: int,
    last_ready: int,
    margin: float | None = None,
) -> Job:
    """The job for one of a line's lots. The two days given are ready days, counted from today."""
    terms, due = shop.plant.terms_of(line), shop.calendar.day(line.due) - today
    worth = abs(line.margin if margin is None else margin) * profile.quantity / line.quantity
    return Job(
        profile,
        first,
        min(last_ready, shop.last_ready(today)) - profile.lead,
        shop.plant.settings.wanted_on(due, promised) - profile.lead,
        (max(due, promised) if shop.firm else due) - profile.lead,
        (promised if shop.firm or line.is_backlog else max(due, promised)) - profile.lead,
        worth * terms.holding_rate,
        worth * terms.lateness_rate + terms.late_cost * profile.quantity / line.quantity,
        at_stake=worth if last_ready + today >= (np.inf if shop.end is None else shop.end) else 0.0,
    )


def _besides_the_book(state: State) -> tuple[object, ...]:
    """All else of a state that its layout reads."""
    return state.today, state.opened, state.drawn, state.purchases, state.perishables, state.buys_from


class PlanBuilder:
    """What it remembers only saves time: a schedule depends on the state alone."""

    def __init__(self, shop: Shop, soft_dates_slip: bool) -> None:
        self.shop = shop
        self._slip = soft_dates_slip and not shop.firm
        self._charges = Charges(shop)
        self._layouts = Layouts(self._new_layout)
        self._fixed: tuple[FixedUse, object, Floats, Floats] | None = None
        self._laid_out_for = 0, 0
        self._last: tuple[State, Schedule] | None = None

    def schedule(self, state: State) -> Schedule:
        """The plan during the day, when the next release is tomorrow's. Callers change only copies."""
        before = self._last and self._last[0]
        if (
            not before
            or before.book is not state.book
            or _besides_the_book(before) != _besides_the_book(state)
        ):
            self._last = state, self.lay_out(state, first=1)[0]
        assert self._last
        return self._last[1]

    def lay_out(self, state: State, first: int, claims: bool = True) -> tuple[Schedule, Floats]:
        """The schedule, and what is really left in it, which is negative where work does not fit.

        The schedule counts nothing as overdrawn, so its own lots always fit. With `claims`, a lot
        that has no day keeps the parts that it needs from all others.
        """
        shop, today = self.shop, self.shop.today(state)
        if self._laid_out_for != (today, first):
            self._layouts, self._laid_out_for = Layouts(self._new_layout), (today, first)
        self._layouts.follow(state.book)
        fixed, parts = self._layouts.fixed_use(), (state.drawn, state.purchases)
        if self._fixed is None or self._fixed[0] is not fixed or self._fixed[1] != parts:
            self._fixed = fixed, parts, *self._after_fixed_use(state, today, fixed)
        _, _, flows, tolerance = self._fixed
        supply = self._less_stock_that_goes(flows.copy(), state, today)
        for row, amount in fixed.claims if claims else ():
            supply[row, -1] -= amount
        schedule = Schedule(shop, today, first, self._as_levels(supply.copy()), tolerance)
        lots, cells, amounts = self._layouts.fill(schedule)
        days = schedule.days[lots]
        placed = days != UNPLACED
        supply -= np.bincount((cells + days)[placed], amounts[placed], supply.size).reshape(supply.shape)
        left = self._as_levels(supply)
        if shop.has_overtime:
            limits = shop.overtime(today)
            needed = np.clip(-left[: len(limits)], 0.0, limits)
            left[: len(limits)] += needed
            schedule.unplanned[: len(limits)] += needed
            schedule.spare = limits - needed
        schedule.free = left.copy()
        if left.min(initial=0.0) < -HOUR_TOLERANCE:
            schedule.free[left < -tolerance[:, None]] = 0.0
        for row, lead_days in shop.lead_days.items():
            comes = shop.first_purchase(state) + lead_days
            schedule.free[row, comes:] = schedule.unplanned[row, comes:] = np.inf
        return schedule, left

    def written(self, book: Book, before: Schedule, after: Schedule, also: Iterable[LineKey] = ()) -> Book:
        """The book with the lots of every line that moved between two schedules, and `also` of these."""
        known, moved = len(before.days), after.changed(before)
        changed = {after.owners[lot] for lot in (*moved, *range(known, len(after.days)))}
        changed.update(also)
        quantities: dict[LineKey, list[tuple[int, float, LoadProfile]]] = defaultdict(list)
        # Lines that are new to the book have only new lots.
        begin = 0 if also or moved or any(book[owner].lots for owner in changed) else known
        for lot in compress(range(begin, len(after.owners)), map(changed.__contains__, after.owners[begin:])):
            if after.counts[lot]:
                owner = after.owners[lot]
                profile = after.jobs[lot].profile
                quantities[owner].append(
                    (int(after.days[lot]), profile.quantity * after.counts[lot], profile)
                )
        written = dict(book)
        for owner, lots in quantities.items():
            fixed = tuple(lot for lot in book[owner].lots if lot.released or lot.pinned)
            in_places = books.in_their_places(book[owner].lots, fixed + self._lots(after.today, lots))
            written[owner] = replace(book[owner], lots=in_places)
        return self._charges.charged(written, after.today) if self.shop.has_overtime else written

    def charged(self, state: State) -> Book:
        """The book with its overtime charged anew, after a change that `written` has not seen."""
        return self._charges.charged(state.book, self.shop.today(state))

    def _lots(self, today: int, lots: list[tuple[int, float, LoadProfile]]) -> tuple[Lot, ...]:
        merged: list[Lot] = []
        for day, quantity, profile in sorted(
            lots, key=lambda lot: (lot[0] == UNPLACED, lot[0], lot[2].ways.index(lot[2]), -lot[1])
        ):
            release = None if day == UNPLACED else self.shop.date(today, day)
            if (
                self.shop.split
                and merged
                and (merged[-1].release, merged[-1].route) == (release, profile.route)
            ):
                quantity += merged.pop().quantity
            quantity = float(f"{quantity:.13g}") if self.shop.split else quantity
            ready = release and self.shop.date(today, day + profile.lead)
            merged.append(
                Lot(quantity, release, ready, route=profile.route, extra_cost=profile.cost_of(quantity))
            )
        return tuple(merged)

    def _as_levels(self, flows: Floats) -> Floats:
        materials = flows[len(self.shop.groups) :]
        np.cumsum(materials, axis=1, out=materials)
        return flows

    def supply(self, state: State, today: int) -> Floats:
        """What comes on each day, less what goes with no lot."""
        return self._less_stock_that_goes(self._coming(state, today), state, today)

    def _less_stock_that_goes(self, supply: Floats, state: State, today: int) -> Floats:
        """Finished pieces that are sold, and what expires before any lot takes it."""
        shop, plant, day = self.shop, self.shop.plant, self.shop.calendar.day
        sold = (use for taken in state.book.values() if taken.from_stock for use in taken.stock_uses)
        goes = [(use.resource, day(use.date), use.amount) for use in sold] if plant.stocked_products else []
        if counts := state.perishables.of(plant):
            goes += ((name, day(last) + 1, lost) for name, last, lost in state.stores(plant, counts).losses)
        for name, when, amount in goes:
            if (row := shop.row.get((ResourceKind.MATERIAL, name))) is not None and when - today < shop.days:
                supply[row, max(when - today, 0)] -= amount
        return supply

    def _coming(self, state: State, today: int) -> Floats:
        """What comes on each day, with the purchases, and less what lines that are ready have drawn."""
        shop = self.shop
        supply = shop.supply(today).copy()
        for material, amount in state.drawn.items():
            if (row := shop.row.get((ResourceKind.MATERIAL, material))) is not None:
                supply[row, 0] -= amount
        for purchase in state.purchases:
            day = max(shop.calendar.day_on_or_after(purchase.needed_date) - today, 0)
            row = shop.row.get((ResourceKind.MATERIAL, purchase.material))
            if row is not None and day < shop.days:
                supply[row, day] += purchase.quantity
        return supply

    def _after_fixed_use(self, state: State, today: int, fixed: FixedUse) -> tuple[Floats, Floats]:
        """What comes on each day less what can no longer move, and each resource's tolerance."""
        supply = self._coming(state, today)
        tolerance = HOUR_TOLERANCE + 1e-10 * np.abs(supply).sum(axis=1)
        tolerance[: len(self.shop.groups)] = HOUR_TOLERANCE
        return supply - np.bincount(fixed.cells, fixed.amounts, supply.size).reshape(supply.shape), tolerance

    def _new_layout(self, commitment: Commitment) -> Layout:
        shop, line, (today, first) = self.shop, commitment.line, self._laid_out_for
        day_of = shop.calendar.day
        layout = Layout(commitment, [], [], [], [], [], [])
        promised = limit = day_of(commitment.promised) - today
        if not shop.firm and not line.is_backlog:
            limit, terms = promised + shop.horizon, shop.plant.terms_of(line)
            # A line that was not taken for its margin would lose every contest of margins.
            may_slip = self._slip and line.margin and not (line.is_confirmed or terms.always_accept)
            if (patience := terms.max_delay if may_slip else 0) is not None:
                limit = min(limit, max(promised, day_of(line.due) - today + patience))
        first = max(first, day_of(line.arrival) + 1 - today) if line.is_backlog else first
        for lot in commitment.lots:
            if lot.released or lot.pinned or lot.steps:
                self._fix_use(layout, lot, today)
                continue
            period = period_of(shop.plant, line, lot.release, today + first)
            profile = shop.profile(line.product, lot.quantity, period.edition, lot.route)
            count, soonest = lot.quantity if shop.split else 1.0, first
            day = day_of(lot.release) - today if lot.release else UNPLACED
            if commitment.held_until:
                # An inquiry is never pulled into days on which it may still be unconfirmed.
                soonest = max(first, 1, min(day, day_of(commitment.held_until) + 1 - today))
            elif commitment.is_held:
                soonest = max(first, 1)
            soonest = max(soonest, period.first - today)
            if not soonest <= day <= shop.last_ready(today) - profile.lead:
                day = UNPLACED
                layout.claims += [(row, amount * count) for row, _, amount, _ in profile.parts]
            last_ready = limit if day == UNPLACED else max(limit, day + profile.lead)
            job = job_of(shop, today, soonest, line, profile, promised, last_ready)
            if commitment.ready_by:
                last = day_of(commitment.ready_by) - today - profile.lead
                job = job.before_expiry(last) if last >= max(day, soonest) else job
            layout.jobs.append(job)
            layout.counts.append(count)
            layout.days.append(day)
        return layout

    def _fix_use(self, layout: Layout, lot: Lot, today: int) -> None:
        for kind, resource, when, amount in lot_uses(self.shop.plant, layout.commitment.line, lot):
            day, row = self.shop.calendar.day(when), self.shop.row.get((kind, resource))
            counts_from = max(today, 0) if kind == ResourceKind.GROUP else 0
            if row is not None and counts_from <= day < today + self.shop.days:
                layout.fixed_cells.append(row * self.shop.days + max(day - today, 0))
                layout.fixed_amounts.append(amount)
            elif (
                row is not None and kind == ResourceKind.MATERIAL and lot.ready is None and day >= counts_from
            ):
                layout.claims.append((row, amount))
