"""Which prices have moved since the last ones, and what has happened that moves them that way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rmdesk.app.figures.bottleneck import hours_present
from rmdesk.app.figures.demand_words import forecaster_for
from rmdesk.app.figures.open_book import open_book
from rmdesk.app.project import Project
from rmdesk.app.replay.past import Past, past_of
from rmdesk.app.replay.script import plant_with
from rmdesk.domain.arrays import Floats
from rmdesk.domain.commitments import Lot, ResourceKind, lot_uses
from rmdesk.domain.crews import crews_of
from rmdesk.domain.decisions import Decision, Reason
from rmdesk.domain.long_work import paced
from rmdesk.domain.orders import LineKey
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.domain.shop_rates import ShopRates
from rmdesk.domain.standing import Standing
from rmdesk.domain.words import amount, counted, day_text, money
from rmdesk.planning.demand.forecasting import Forecast, Source
from rmdesk.storage.last_pricing import LastPricing

_DAYS = 20
_CLEAR_MOVE, _CLEAR_SHIFT = 0.2, 0.02
"""The shares by which a price must move, and the level of demand."""
_SLIGHT = 0.05
"""Of the dearest hour's price, or of a group's shop rate. A smaller move hardly sways an answer."""
_CENT, _NOISE = 0.01, 1e-6
_UNEXPLAINED = "No booking or change explains it: the days ahead have moved on."

Resource = tuple[ResourceKind, str]


class PriceMove(NamedTuple):
    """A resource's mean price, as it `was` and is `now`, and the sentences that say `why`."""

    kind: ResourceKind
    resource: str
    was: float
    now: float
    why: str

    def __str__(self) -> str:
        way, unit = "up" if self.now > self.was else "down", self.kind == ResourceKind.MATERIAL
        span = f"from {money(self.was)} to {money(self.now)} {'a unit' if unit else 'an hour'}"
        return f"{self.resource} is {way} {span}. {self.why}"


class PriceMoves(NamedTuple):
    """The clear `moves` of the mean over the next `days`, largest first. `since` says when, in words."""

    since: str
    days: int
    moves: tuple[PriceMove, ...]


class _Event(NamedTuple):
    """It makes a resource dearer if its `push` is above zero, cheaper if below, and either if it is zero."""

    push: float
    sentence: str


def price_moves(project: Project) -> PriceMoves | None:
    """None if there are no earlier prices to compare with."""
    prices, settings = project.state.prices, project.plant.settings
    if prices is None or (last := project.last_pricing()) is None:
        return None
    days = min(_DAYS, settings.horizon)
    before, after = _means(last.prices, days), _means(prices, days)
    pairs = {resource: (before[resource], price) for resource, price in after.items() if resource in before}
    dearest = max(
        (max(pair) for (kind, _), pair in pairs.items() if kind != ResourceKind.MATERIAL), default=0
    )
    rates = ShopRates(project.plant)

    def slight(kind: ResourceKind, name: str) -> float:
        usual = max(dearest, rates.rate(name)) if kind == ResourceKind.GROUP else dearest
        return _CENT if kind == ResourceKind.MATERIAL else max(_SLIGHT * usual, _CENT)

    moved = [
        (resource, was, now)
        for resource, (was, now) in pairs.items()
        if abs(now - was) > max(_CLEAR_MOVE * min(was, now), slight(*resource))
    ]
    moved.sort(key=lambda move: (move[0][0], -abs(move[2] - move[1])))
    since = "earlier today" if last.prices.first == prices.first else day_text(last.prices.first)
    if last.prices.first < min(prices.first, settings.start):
        since = "the eve of the start"
    if not moved:
        return PriceMoves(since, days, ())
    events = _Events(past_of(project), last, prices.first)
    moves = (PriceMove(*resource, was, now, events.why(resource, now - was)) for resource, was, now in moved)
    return PriceMoves(since, days, tuple(moves))


def _means(prices: Prices, days: int) -> dict[Resource, float]:
    """Each pricing's own next days count, so that a plant in a steady state shows no move."""
    return dict(zip(prices.resources, prices.window(1, days).mean(axis=1).tolist(), strict=False))


class _Events:
    """What has happened between the `last` pricing and that of the day `today`."""

    def __init__(self, past: Past, last: LastPricing, today: date) -> None:
        self._snapshot, self._earlier, self._last, self._today = past.snapshot, past.earlier, last, today
        self._plant = self._plant_then = plant = past.snapshot.plant
        self._changed_on = {when for action, when in last.actions if action not in ("decide", "close day")}
        for until, values in reversed(past.earlier.plant):
            if until >= min(self._changed_on, default=date.max):
                self._plant_then = plant_with(self._plant_then, values)
        self._dates = [plant.calendar.after(today, day) for day in range(plant.settings.horizon + 1)]

    def why(self, resource: Resource, move: float) -> str:
        supply = self._of_stock if resource[0] == ResourceKind.MATERIAL else self._of_hours
        events = (*supply(resource), *self._of_demand, *self._of_book(resource))
        sentences = [event.sentence for event in events if event.push * move >= 0]
        if not sentences and any(action == "change plant" for action, _ in self._last.actions):
            return "The plant was changed."
        return " ".join(sentences) or _UNEXPLAINED

    def _of_book(self, resource: Resource) -> Iterator[_Event]:
        if amounts := self._booked.get(resource):
            unit = "unit" if resource[0] == ResourceKind.MATERIAL else "hour"
            taken = counted(amount(sum(amounts.values())), unit)
            yield _Event(1, f"{counted(len(amounts), 'new order')} took {taken}.")
        elif self._last.prices.first < self._today:
            yield _Event(-1, "No new order took any.")
        if freed := sum(resource in used for used in self._freed):
            yield _Event(-1, f"It was freed of {counted(freed, 'order')}: cancelled, lost or expired.")

    @cached_property
    def _booked(self) -> dict[Resource, dict[str, float]]:
        """By resource and order."""
        snapshot = self._snapshot
        new = {key: taken for key, taken in snapshot.book.items() if key in self._last.answered}
        booked: dict[Resource, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for key, plan in open_book(replace(snapshot, book=new)).plans.items():
            for use in (use for use in plan.uses if use.date >= self._last.prices.first and use.amount):
                booked[use.kind, use.resource][key.order] += use.amount
        return booked

    @cached_property
    def _freed(self) -> list[set[Resource]]:
        """What each order used that the last prices counted on, and that has left the book unmade."""
        snapshot, freed = self._snapshot, defaultdict[str, set[Resource]](set)
        for key in paced(key for key in snapshot.decisions if key not in snapshot.book):
            if self._has_gone(key, decision := snapshot.decisions[key]):
                line, plant = snapshot.by_key[key], self._plant
                freed[key.order] |= {(cost.kind, cost.resource) for cost in decision.costs}
                if not decision.costs and plant.makes(line.product, line.order):
                    uses = lot_uses(plant, line, Lot(line.quantity, self._today, None))
                    freed[key.order] |= {(use.kind, use.resource) for use in uses}
        return list(freed.values())

    def _has_gone(self, key: LineKey, decision: Decision) -> bool:
        if key in self._last.answered:
            return decision.reason == Reason.OVERRIDE and not decision.accepted
        if not decision.accepted:
            return False
        line, stands = self._snapshot.by_key[key], self._snapshot.standing(key)
        if stands is Standing.EXPIRED:
            usual = self._plant.calendar.after(decision.decided_on, self._plant.settings.inquiry_days)
            return self._last.prices.first <= (line.valid_until or usual) < self._today
        return stands in (Standing.CANCELLED, Standing.LOST) and any(
            until in self._changed_on and values["status"] != line.status
            for until, values in self._earlier.lines.get(key, ())
        )

    def _of_hours(self, resource: Resource) -> Iterator[_Event]:
        kind, name = resource
        plants = self._plant_then, self._plant
        if kind == ResourceKind.GROUP:
            first = self._plant.calendar.day(self._dates[0])
            was, now = (sum(plant.hours_by_day(name, first, len(self._dates))) for plant in plants)
        else:
            crew = next((crew.operators for crew in crews_of(self._plant) if crew.name == name), set[str]())
            was, now = (hours_present(plant, crew, self._dates) for plant in plants)
        if abs(now - was) > _NOISE:
            hours = counted(amount(abs(now - was)), "hour")
            yield _Event(was - now, f"It has {'gained' if now > was else 'lost'} {hours} of capacity.")

    def _of_stock(self, resource: Resource) -> Iterator[_Event]:
        name = resource[1]
        more = self._supply(self._plant, name) - self._supply(self._plant_then, name)
        if abs(total := float(more[-1])) > _NOISE:
            units = counted(amount(abs(total)), "unit")
            yield _Event(
                -total, f"Its stock and deliveries have {'gained' if total > 0 else 'lost'} {units}."
            )
        elif abs(sooner := float(more.sum())) > _NOISE:
            yield _Event(-sooner, f"A delivery comes {'sooner' if sooner > 0 else 'later'}.")
        if added := sum(self._earlier.counts.get(when, {}).get(name, 0.0) for when in self._changed_on):
            yield _Event(-added, f"A count found {amount(abs(added))} {'more' if added > 0 else 'fewer'}.")

    def _supply(self, plant: Plant, material: str) -> Floats:
        """All that has come by each day."""
        supply = np.zeros(len(self._dates)) + sum(
            row.on_hand for row in plant.stock if row.material == material
        )
        for row in (row for row in plant.deliveries if row.material == material):
            supply += [row.quantity * (row.date <= when) for when in self._dates]
        return supply

    @cached_property
    def _of_demand(self) -> list[_Event]:
        then, plant = self._plant_then, self._plant
        events = [
            *_level_events(self._forecast(then, self._last.prices.first), self._forecast(plant, self._today))
        ]
        if (was := then.settings.demand_scale) != (now := plant.settings.demand_scale):
            events.append(_Event(now - was, f"You scaled demand from {was:.0%} to {now:.0%}."))
        if then.forecast != plant.forecast:
            events.append(_Event(0, "The forecast table was changed."))
        if then.campaigns != plant.campaigns:
            events.append(_Event(0, "The campaigns were changed."))
        return events

    def _forecast(self, plant: Plant, morning: date) -> Forecast:
        """Its level is that of the morning. Its mix is today's, since no earlier one is kept."""
        seen = self._snapshot.experience
        days = {day: counts for day, counts in seen.days.items() if day < morning}
        forecaster = forecaster_for(plant, self._snapshot.policy)
        return forecaster.forecast(replace(seen, days=days), plant.calendar.day(morning))


def _level_events(before: Forecast, after: Forecast) -> Iterable[_Event]:
    if before.source is not after.source:
        words = {Source.ORDERS: "is now learnt from the orders", Source.TABLE: "now goes by the table"}
        yield _Event(0, f"Demand {words.get(after.source, 'is no longer known')}.")
    elif before.volume and after.volume:
        was, now = before.volume.level, after.volume.level
        if abs(now - was) > _CLEAR_SHIFT * was:
            yield _Event(now - was, f"Learnt demand went from {amount(was)} to {amount(now)} orders a day.")
    else:
        was, now = (each.correction.level.factor if each.correction else 1.0 for each in (before, after))
        if abs(now - was) > _CLEAR_SHIFT * was:
            yield _Event(now - was, f"The forecast was corrected from {was:.0%} to {now:.0%} of its table.")
