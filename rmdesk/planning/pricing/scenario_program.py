"""The best use of what is left, if one scenario's orders were certain. Its duals are bid prices."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rmdesk.domain.arrays import Floats, Indices
from rmdesk.planning.buckets.constraints import (
    Uses,
    at_most_the_demand,
    every_promise_kept,
    uses_of,
    within_machine_hours,
    within_stock,
)
from rmdesk.planning.buckets.schedule import Schedule, available
from rmdesk.planning.pricing import candidates
from rmdesk.planning.pricing.priced_ways import PricedWays
from rmdesk.planning.pricing.streams import Demand
from rmdesk.planning.solver import Program, Rows, Solution, solve, solve_roughly

_LARGE_COLUMN = 2.5
"""What a column of a large program counts for in a scenario's `effort`."""
_HUGE = 8000
"""Of so many columns, only a few scenarios can be afforded."""
_NO_PRICE = 1e-3
"""As a share of a material's usual worth."""


@dataclass(frozen=True)
class Scenario:
    """A solved scenario. `prices`, `least_prices` and `idle` are by resource and day.

    `least_prices` drops the part of a price that no future order would pay. `idle` is what nobody
    takes. `uses` are those of future orders, and `surplus` is what each gains beyond its prices,
    per hour or unit of that resource. `accepted` counts the orders taken, by arrival day.
    `gain` is what future orders earn, less what moving accepted lots for them costs.
    """

    prices: Floats
    least_prices: Floats
    idle: Floats
    uses: Uses
    surplus: Floats
    accepted: Floats
    gain: float


class Pricing:
    """Solves scenarios for one schedule. `solve` may be called from several threads at once.

    `rates` has the orders expected of each stream on each day. Future orders may take `share` of
    what the schedule leaves free. `last_prices` only guide the choice of columns. `slip` is as in `Costs`.
    """

    def __init__(
        self,
        schedule: Schedule,
        demand: Demand,
        rates: Floats,
        last_prices: Floats,
        share: Floats | None = None,
        slip: float = 0.0,
        days_per_kind: int = 0,
    ) -> None:
        self.shop = shop = schedule.shop
        self.demand, self.rates, self._slip = demand, rates, slip
        self._last_ready = shop.last_ready(schedule.today)
        streams, arrivals = np.nonzero(rates)
        self.reach = min(int((arrivals + (demand.due_in + demand.patience)[streams]).max()) + 1, shop.days)
        self.periods = candidates.periods_for(
            shop.days, self.reach, len(shop.groups), -np.expm1(-rates).sum(), demand.mean_leeway()
        )
        self._accepted, jobs, kind, day, count = candidates.accepted_kinds(schedule, len(demand.profiles))
        self._planned = kind, day
        self._at_stake = np.array([job.at_stake for job in jobs])
        self._planned_gain = float(count @ self._gains(self._accepted, kind, day, self._at_stake))
        self._profiles = np.array(
            [profile.number for profile in (*demand.profiles, *(job.profile for job in jobs))]
        )
        self._ways = PricedWays(schedule, self.periods, demand.profiles, [job.profile for job in jobs])
        planned = uses_of(shop, self._profiles[self._accepted.profile[kind]], day)
        self._hours, self._stock = self._supply(schedule.free, share, planned, count)
        self._priced, self._last_prices = self._priced_use(last_prices), last_prices
        kinds = len(jobs) + float(-np.expm1(-self.periods.sums(rates)).sum())
        self._days_per_kind = days_per_kind or candidates.days_per_kind(round(kinds))
        windows = float(np.mean(demand.due_in + demand.patience - demand.lead))
        self.columns = max(round(kinds * min(self._days_per_kind, windows)), 1)
        hour_rows = len(shop.groups) * (int(self.periods.of_day[self.reach - 1]) + 1)
        self.effort = self.columns * (_LARGE_COLUMN if hour_rows * kinds > candidates.LARGE else 1)

    def solve(
        self, orders: Floats, random: np.random.Generator, own_random: np.random.Generator | None = None
    ) -> Scenario | None:
        """With `own_random` for the accepted lots' days, its `gain` is fit to be compared with another's."""
        shop, periods, accepted = self.shop, self.periods, self._accepted
        future, stream, arrival = candidates.future_kinds(self.demand, orders, periods, self._last_ready)
        offered = candidates.candidate_days(
            accepted, periods, self._priced, self._days_per_kind, own_random or random
        )
        merged = np.union1d(*(kind * shop.days + day for kind, day in (offered, self._planned)))
        booked = self._ways.columns(accepted, *np.divmod(merged, shop.days))
        offered = candidates.candidate_days(future, periods, self._priced, self._days_per_kind, random)
        coming = self._ways.columns(future, *offered)
        own, own_kind, kind = len(booked.kind), booked.kind, coming.kind
        uses = uses_of(
            shop, np.append(booked.profile, coming.profile), np.append(booked.release, coming.release)
        )
        hours, hour_places = within_machine_hours(shop, uses, self._hours, periods.of_day)
        stock, stock_cells = within_stock(shop, uses, self._stock)
        at_stake = future.margin * (future.last + self.demand.lead[stream] == self._last_ready)
        program = Program(
            maximize=np.concatenate(
                [
                    self._gains(accepted, own_kind, booked.day, self._at_stake) - booked.extra_cost,
                    self._gains(future, kind, coming.day, at_stake) - coming.extra_cost,
                ]
            ),
            most=np.concatenate([accepted.count[own_kind], future.count[kind]]),
            rows=(
                hours,
                stock,
                every_promise_kept(np.arange(own), own_kind, accepted.count),
                at_most_the_demand(np.arange(len(kind)) + own, kind, future.count),
            ),
        )
        whole = self._ways.with_overtime(program, hour_places)
        is_huge = own_random is None and len(whole.maximize) > _HUGE
        solution = self._hasty_solution(whole, stock_cells) if is_huge else self._solution(whole)
        if solution is None:
            return None
        values, overtime = np.split(solution.values, [len(program.maximize)])
        hour_prices, stock_prices, _, surplus = (np.maximum(duals, 0.0) for duals in solution.duals)
        gains = program.maximize[own:] - surplus[kind]
        least = _least_prices((hours, stock), (hour_prices, stock_prices), values, own, gains)
        taken = (uses.column >= own) & (values[uses.column] > 0)
        # The curve has curve_steps only for what a stream takes in its usual way.
        taken[taken] = self.demand.totals[stream[kind[uses.column[taken] - own]], uses.row[taken]] > 0
        column, row = uses.column[taken], uses.row[taken]
        made = np.bincount(kind, values[own:], len(stream)) / self.demand.lots[stream]
        return Scenario(
            self._by_day(hour_prices, hour_places, stock_prices, stock_cells),
            self._by_day(least[0], hour_places, least[1], stock_cells),
            self._idle(uses, values, self._ways.hours_with_overtime(self._hours, hour_places, overtime)),
            Uses(column, row, uses.day[taken], uses.amount[taken] * values[column]),
            surplus[kind[column - own]] / self.demand.totals[stream[kind[column - own]], row],
            np.bincount(arrival, made, orders.shape[1]).astype(float),
            float(whole.maximize @ solution.values) - self._planned_gain,
        )

    def _gains(self, kinds: candidates.Kinds, kind: Indices, day: Indices, at_stake: Floats) -> Floats:
        gains = kinds.gain(kind, day.astype(float) + self._slip)
        gains -= self._slip * at_stake[kind] * (day == kinds.last[kind])
        return gains

    def _hasty_solution(self, program: Program, stock_cells: Indices) -> Solution | None:
        """A row of stock holds every earlier use, so parts that had no price are left out at first."""
        hours, stock, *kinds = program.rows
        is_scarce = self._last_prices.max(axis=1) > _NO_PRICE * self.demand.usual_worth()
        counts = is_scarce[stock_cells // self.shop.days]
        kept = counts[stock.row]
        scarce = Rows(stock.row[kept], stock.column[kept], stock.amount[kept], stock.at_most * counts)
        solution = self._solution(replace(program, rows=(hours, scarce, *kinds)), hastily=True)
        if solution and (stock.activity(solution.values) > stock.at_most)[~counts].any():
            return self._solution(program, hastily=True)
        return solution

    def _solution(self, program: Program, hastily: bool = False) -> Solution | None:
        if not len(program.maximize):
            return Solution(np.zeros(0), tuple(np.zeros(len(rows.at_most)) for rows in program.rows))
        hours, _, promises, demand = (len(rows.at_most) for rows in program.rows)
        if hours * (promises + demand) > candidates.LARGE:
            return solve_roughly(program, hastily=hastily)
        return solve(program) or solve_roughly(program)

    def _supply(
        self, free: Floats, share: Floats | None, planned: Uses, count: Floats
    ) -> tuple[Floats, Floats]:
        """The hours by period and the stock by day, for future orders and the lots that can move."""
        groups = len(self.shop.groups)
        cells, amounts = planned.row * self.shop.days + planned.day, planned.amount * count[planned.column]
        own = np.bincount(cells, amounts, free.size).reshape(free.shape)
        left = np.maximum(free, 0.0)
        if share is not None:
            levels = available(left[groups:])
            limited = levels < np.inf
            comes = np.diff(np.where(limited, levels, 0.0), axis=1, prepend=0.0)
            left[groups:] = np.where(limited, np.cumsum(comes * share[groups:], axis=1), np.inf)
            left[:groups] *= share[:groups]
        left[groups:] += np.cumsum(own[groups:], axis=1)
        return self.periods.sums(left[:groups] + own[:groups]), left

    def _priced_use(self, prices: Floats) -> Floats:
        """By profile and period."""
        profile, cells, amounts = self.shop.catalogue.entries(self._profiles)
        row, offset = np.divmod(cells, self.shop.days)
        middles = self.periods.starts + (self.periods.widths - 1) // 2
        day = np.minimum(offset[:, None] + middles, self.shop.days - 1)
        places, costs = profile[:, None] * len(middles) + np.arange(len(middles)), prices[row[:, None], day]
        priced = np.bincount(
            places.ravel(), (costs * amounts[:, None]).ravel(), len(self._profiles) * len(middles)
        )
        return priced.astype(float, copy=False).reshape(-1, len(middles))

    def _by_day(self, hour_prices: Floats, places: Indices, stock_prices: Floats, cells: Indices) -> Floats:
        """A part costs the prices of all the days that it would be missing on."""
        groups = len(self.shop.groups)
        by_period, prices = np.zeros(self._hours.shape), np.zeros(self._stock.shape)
        by_period.reshape(-1)[places] = hour_prices
        prices.reshape(-1)[cells] = stock_prices
        prices[groups:] = np.cumsum(prices[groups:, ::-1], axis=1)[:, ::-1]
        prices[:groups] = by_period[:, self.periods.of_day]
        return prices

    def _idle(self, uses: Uses, values: Floats, hours: Floats) -> Floats:
        groups, periods, size = len(self.shop.groups), self.periods, self._stock.size
        taken = np.bincount(uses.row * self.shop.days + uses.day, uses.amount * values[uses.column], size)
        idle = taken.astype(float).reshape(self._stock.shape)
        idle[:groups] = ((hours - periods.sums(idle[:groups])) / periods.widths)[:, periods.of_day]
        levels = np.minimum(available(self._stock[groups:] - np.cumsum(idle[groups:], axis=1)), 1e30)
        idle[groups:] = np.diff(levels, axis=1, prepend=0.0)
        unused: Floats = np.maximum(idle, 0.0)
        return unused


def _least_prices(
    families: tuple[Rows, Rows], duals: tuple[Floats, Floats], values: Floats, own: int, gains: Floats
) -> list[Floats]:
    """Lowers the prices of what accepted lots alone fill, until a future order would just want it.

    Such a price may lie anywhere in a range. Columns from `own` on are the future orders', and
    `gains` is the most that each could pay.
    """
    future_values = np.where(np.arange(len(values)) >= own, values, 0.0)
    paid, lowerable = np.zeros(len(values)), np.zeros(len(values))
    unused = [rows.activity(future_values) <= 1e-4 * rows.at_most for rows in families]
    for rows, prices, free_of_future in zip(families, duals, unused, strict=True):
        paid += np.bincount(rows.column, rows.amount * prices[rows.row], len(values))
        lowerable += np.bincount(rows.column, rows.amount * (prices * free_of_future)[rows.row], len(values))
    needed = np.zeros(len(values))
    excess, lowerable = np.maximum(paid[own:] - gains, 0.0), lowerable[own:]
    needed[own:] = 1 - np.divide(excess, lowerable, out=np.ones(len(gains)), where=lowerable > excess)
    least = []
    for rows, prices, free_of_future in zip(families, duals, unused, strict=True):
        kept = np.where(free_of_future, 0.0, 1.0)
        np.maximum.at(kept, rows.row, needed[rows.column])
        least.append(prices * kept)
    return least
