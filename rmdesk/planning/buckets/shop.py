"""The plant as arrays.

Resources are rows: the machine groups, then the materials. Days are columns, counted from today.
A cell is one resource on one day, numbered row by row, so a lot's cells move with its release day.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.domain.commitments import Lot, ResourceKind
from rmdesk.domain.limits import FURTHEST_DUE
from rmdesk.domain.orders import OrderLine
from rmdesk.domain.plant import Plant
from rmdesk.domain.routing.editions import edition_of, period_of
from rmdesk.domain.routing.profiles import lot_profile, lot_sizes
from rmdesk.domain.routing.recipes import Edition
from rmdesk.domain.routing.ways import has_overtime, has_routes
from rmdesk.planning.buckets.catalogue import Catalogue
from rmdesk.planning.model.state import State

HOUR_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class LoadProfile:
    """What one lot takes if it is released on day 0, or one piece where orders split.

    `cells` and `amounts` hold hours and then parts. `parts` gives each part's row, day, amount and all
    that the lot has taken of it by then, and `totals` all that it takes of each row. `ways` are the same
    lot by each of its product's routes, the usual one first, and this profile is among them.
    """

    number: int
    quantity: float
    lead: int
    cells: Indices
    amounts: Floats
    hour_cells: Indices
    hours: Floats
    parts: tuple[tuple[int, int, float, float], ...]
    totals: dict[int, float]
    route: str = ""
    extra_cost: float = 0.0
    ways: list[LoadProfile] = field(default_factory=list, repr=False)

    @cached_property
    def hours_by_cell(self) -> list[tuple[int, float]]:
        return list(zip(self.hour_cells.tolist(), self.hours.tolist(), strict=True))

    def cost_of(self, quantity: float) -> float:
        """The extra cost of so many pieces."""
        return self.extra_cost * (quantity / self.quantity)


@dataclass(frozen=True, kw_only=True, slots=True)
class _CutLine(OrderLine):
    first_lots: float


class Shop:
    """A plant's resources as rows, with their supply by day and what each lot takes of them."""

    crews: tuple[str, ...] = ()
    """Sets of operators whose hours have a price, in the rows after the resources."""
    crew_of: Mapping[int, int] = {}
    """The row of a group's crew, by the group's."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.calendar = plant.calendar
        self.split = plant.settings.split
        self.firm = plant.settings.promise == "firm"
        self.horizon = plant.settings.horizon
        self.end = None if plant.settings.end is None else self.calendar.day(plant.settings.end)
        self.groups = tuple(row.group for row in plant.machine_groups)
        self.materials = tuple(row.material for row in plant.stock)
        self.resources = [(ResourceKind.GROUP, name) for name in self.groups]
        self.resources += [(ResourceKind.MATERIAL, name) for name in self.materials]
        self.row = {resource: row for row, resource in enumerate(self.resources)}
        self.lead_days = {
            row: material.lead_days
            for row, material in enumerate(plant.stock, len(self.groups))
            if material.lead_days is not None
        }
        weeks = FURTHEST_DUE.days // 7 + 1
        self.days = weeks * len(set(plant.settings.workdays)) + 2 * self.horizon + 2
        if self.end is not None:
            self.days = min(self.days, max(self.end, 0) + 3)
        self.has_routes, self.has_overtime = has_routes(plant), has_overtime(plant)
        self.overtime_costs = np.array([row.overtime_cost for row in plant.machine_groups])
        extras = [row.extra_cost for row in plant.routings] + [row.extra_cost for row in plant.bom]
        extras += [row.overtime_cost for row in plant.machine_groups if row.overtime_hours]
        self.least_extra_cost = min(filter(None, extras), default=0.0)
        self.catalogue = Catalogue()
        self._profiles: dict[tuple[str, float, str | Edition], LoadProfile] = {}
        self._supply: tuple[int, Floats] | None = None
        self._changed_hours: dict[str, tuple[Floats, Floats]] = {}
        self._overtime: tuple[int, Floats] | None = None

    @cached_property
    def priced(self) -> list[tuple[ResourceKind, str]]:
        """The rows of a table of prices."""
        return [*self.resources, *((ResourceKind.OPERATORS, name) for name in self.crews)]

    def is_group(self, row: int) -> bool:
        return row < len(self.groups)

    def today(self, state: State) -> int:
        """The number of the state's day. The eve of the start is day -1."""
        return self.calendar.day(state.today) if state.opened else -1

    def first_purchase(self, state: State) -> int:
        """The first day, counted from today, on which anything can be ordered."""
        today = self.today(state)
        return max(today, self.calendar.day(state.buys_from) if state.buys_from else 0, 0) - today

    def last_ready(self, today: int) -> int:
        """The last day, counted from today, on which anything can be ready."""
        return self.days - 1 if self.end is None else min(self.days - 1, self.end - today)

    def profile_of(self, line: OrderLine, lot: Lot, release: date | None) -> LoadProfile:
        """With the parts that the lot takes if it goes on that day."""
        return self.profile(line.product, lot.quantity, edition_of(self.plant, line, release), lot.route)

    def date(self, today: int, day: int) -> date:
        return self.calendar.date(today + int(day))

    def profile(
        self, product: str, quantity: float, order: str | Edition = "", route: str = ""
    ) -> LoadProfile:
        """A route that the product does not have counts as the usual way."""
        key = product, 1.0 if self.split else quantity, self.plant.recipes.shared(product, order)
        if key not in self._profiles:
            routes = self.plant.routes(product, key[2]) if self.has_routes else ("",)
            ways = [self._new_profile(*key, name) for name in routes]
            for way in ways:
                way.ways.extend(ways)
            self._profiles[key] = ways[0]
        usual = self._profiles[key]
        return next((way for way in usual.ways if way.route == route), usual) if route else usual

    def lots(self, line: OrderLine, route: str = "", first: int = 0) -> list[tuple[LoadProfile, float]]:
        """A line's lots from the calendar's day `first` on, each as a profile and a number of times."""
        edition = period_of(self.plant, line, None, first).edition
        return [
            (self.profile(line.product, size, edition, route), size if self.split else 1.0)
            for size in self.lot_sizes(line)
        ]

    def cut(self, line: OrderLine, first_lots: float) -> OrderLine:
        """The line as the searches get it, if so many of its pieces are to have lots of their own."""
        if not first_lots:
            return line
        return _CutLine(
            **{each.name: getattr(line, each.name) for each in fields(line)}, first_lots=first_lots
        )

    def lot_sizes(self, line: OrderLine) -> list[float]:
        first = min(line.first_lots, line.quantity) if isinstance(line, _CutLine) else 0.0
        parts = filter(None, (first, line.quantity - first))
        return [size for part in parts for size in lot_sizes(self.plant, line.product, part)]

    def supply(self, today: int) -> Floats:
        """Hours by day, and the materials that come on each day, with all earlier ones on day 0."""
        if self._supply is None or self._supply[0] != today:
            supply = np.zeros((len(self.resources), self.days))
            for row, group in enumerate(self.groups):
                supply[row] = self.plant.hours_by_day(group, today, self.days)
            supply[len(self.groups) :, 0] = [material.on_hand for material in self.plant.stock]
            for receipt in self.plant.deliveries:
                day = self.calendar.day_on_or_after(receipt.date) - today
                if day < self.days:
                    supply[self.row[ResourceKind.MATERIAL, receipt.material], max(day, 0)] += receipt.quantity
            self._supply = today, supply
        return self._supply[1]

    def overtime(self, today: int) -> Floats:
        """The most overtime, by group and day."""
        if self._overtime is None or self._overtime[0] != today:
            limits = [self.plant.overtime_by_day(group, today, self.days) for group in self.groups]
            self._overtime = today, np.array(limits).reshape(-1, self.days)
        return self._overtime[1]

    def changed_hours(self, group: str, today: int) -> tuple[Floats, Floats]:
        """A group's hours by day from the start on, with its capacity changes and without."""
        days = max(today, 0) + self.days
        if len(self._changed_hours.get(group, [()])[0]) != days:
            plants = self.plant, replace(self.plant, capacity_changes=(), extra_workdays=())
            hours, usual = (np.array(plant.hours_by_day(group, min(today, 0), days)) for plant in plants)
            self._changed_hours[group] = hours, usual
        return self._changed_hours[group]

    def _new_profile(self, product: str, quantity: float, order: str | Edition, route: str) -> LoadProfile:
        takes = lot_profile(self.plant, product, quantity, order, route)
        needs = [(self.row[ResourceKind.GROUP, name], day, amount) for name, day, amount in takes.hours]
        needs += [(self.row[ResourceKind.MATERIAL, name], day, amount) for name, day, amount in takes.parts]
        totals: dict[int, float] = defaultdict(float)
        parts = []
        for row, day, amount in needs:
            totals[row] += amount
            if not self.is_group(row):
                parts.append((row, day, amount, totals[row]))
        cells = np.array([row * self.days + day for row, day, _ in needs], dtype=np.intp)
        amounts = np.array([amount for _, _, amount in needs], dtype=float)
        hours = len(takes.hours)
        return LoadProfile(
            self.catalogue.add(cells, amounts),
            quantity,
            takes.lead,
            cells,
            amounts,
            cells[:hours],
            amounts[:hours],
            tuple(parts),
            dict(totals),
            route,
            takes.extra_cost if self.has_routes else 0.0,
        )
