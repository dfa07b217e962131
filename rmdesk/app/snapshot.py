"""A project as it stands, and what one write changed. Both can be handed to another thread."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from rmdesk.app.figures.past_prices import PriceBook
from rmdesk.domain.commitments import Book, Commitment, Purchase
from rmdesk.domain.decisions import Decision
from rmdesk.domain.dispatching import FloorNotes
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow
from rmdesk.domain.plant import Plant
from rmdesk.domain.prices import Prices
from rmdesk.domain.quotations import Quotation
from rmdesk.domain.routing.ways import has_other_ways
from rmdesk.domain.standing import Standing, standing_of
from rmdesk.domain.stores import Loss, Perishables
from rmdesk.domain.totals import Totals
from rmdesk.exchange.writing.results import Results, summary_of
from rmdesk.planning import DelayCauses, Desk, State
from rmdesk.planning.demand.experience import Experience
from rmdesk.simulation.congestion import Simulated

_Value = TypeVar("_Value")
_FEW_LINES = 200


@dataclass(frozen=True, kw_only=True, eq=False)
class Change:
    """What one write changed.

    `lines`, `decisions` and `commitments` hold only those that changed, with None for one that is gone.
    The rest is whole.
    """

    lines: Mapping[LineKey, OrderLine | None]
    decisions: Mapping[LineKey, Decision | None]
    commitments: Mapping[LineKey, Commitment | None]
    plant: Plant
    today: date
    prices: Prices | None
    purchases: tuple[Purchase, ...]
    skipped: tuple[SkippedRow, ...]
    book: Book
    drawn: Mapping[str, float]
    perishables: Perishables
    experience: Experience
    totals: Totals
    notes: FloorNotes
    quotations: Mapping[str, Quotation]
    undo_text: str | None
    redo_text: str | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    """A project as it stands.

    `lines` are in the turn in which they are answered, and `by_key` has them in the order of import.
    `decisions` are in the order in which they were first made. `commitments` has every line that is
    taken or held, also those that are ready. `book` has those that are still planned, and `drawn` is the
    material that the others took. `undo_text` and `redo_text` say what would be undone or redone.

    One that is not `is_whole` leaves finished lines out of those four, as `OpenProject.glance` says.
    """

    path: Path
    plant: Plant
    policy: str
    today: date
    lines: tuple[OrderLine, ...] = ()
    by_key: Mapping[LineKey, OrderLine] = field(default_factory=dict)
    decisions: Mapping[LineKey, Decision] = field(default_factory=dict)
    commitments: Mapping[LineKey, Commitment] = field(default_factory=dict)
    prices: Prices | None = None
    purchases: tuple[Purchase, ...] = ()
    skipped: tuple[SkippedRow, ...] = ()
    book: Book = field(default_factory=dict)
    drawn: Mapping[str, float] = field(default_factory=dict)
    perishables: Perishables = field(default_factory=Perishables)
    experience: Experience = field(default_factory=Experience)
    totals: Totals = field(default_factory=Totals)
    notes: FloorNotes = field(default_factory=FloorNotes)
    quotations: Mapping[str, Quotation] = field(default_factory=dict)
    """The latest revision of each, by its number."""
    undo_text: str | None = None
    redo_text: str | None = None
    is_whole: bool = True

    def __post_init__(self) -> None:
        if self.lines and not self.by_key:
            object.__setattr__(self, "by_key", {line.key: line for line in self.lines})

    @cached_property
    def waiting(self) -> list[OrderLine]:
        """The open lines that have no answer yet, in turn."""
        decided = self.decisions
        if len(decided) == len(self.by_key):
            return []
        lines = [line for key, line in self.by_key.items() if key not in decided and not line.is_closed]
        return sorted(lines, key=_turn)

    @property
    def latest_day(self) -> date:
        """Where today will be once all lines have their answer."""
        return max([self.today, *(line.arrival for line in self.waiting)])

    @cached_property
    def summary(self) -> Mapping[str, Any]:
        """The totals, as in summary.json."""
        return summary_of(self.totals, len(self.decisions), len(self.skipped), has_other_ways(self.plant))

    @cached_property
    def causes(self) -> DelayCauses:
        """Why each late line is late."""
        return Desk(self.plant, "unpriced", simulator=Simulated).model.delay_causes(self._state)

    @cached_property
    def price_book(self) -> PriceBook:
        return PriceBook(self.plant, self.by_key, self.commitments)

    @cached_property
    def losses(self) -> tuple[Loss, ...]:
        """The stock that expires unused, if the plan is followed."""
        return self._state.stores(self.plant, self.plant.stock_of).losses

    @property
    def _state(self) -> State:
        placed = tuple(each for each in self.purchases if each.order_date < self.today)
        state = State(today=self.today, opened=True, book=self.book, drawn=self.drawn, purchases=placed)
        return replace(state, perishables=self.perishables)

    def standing(self, key: LineKey) -> Standing:
        return standing_of(self.by_key.get(key), self.decisions.get(key), self.commitments.get(key))

    def results(self, decisions: Iterable[Decision] | None = None) -> Results:
        """What is exported, with all decisions or only these."""
        return Results(
            self.plant,
            self.today,
            tuple(self.decisions.values() if decisions is None else decisions),
            self.commitments,
            self.prices,
            self.purchases,
            self.skipped,
            self.by_key,
        )

    def after(self, change: Change) -> Snapshot:
        """The next snapshot. It shares all that has not changed, so `is` tells what needs drawing again."""
        by_key = _merged(self.by_key, change.lines)
        merged: dict[str, Any] = {
            "by_key": by_key,
            "lines": self._in_turn(by_key, change.lines),
            "decisions": _merged(self.decisions, change.decisions),
            "commitments": _merged(self.commitments, change.commitments),
        }
        return replace(self, **vars(change) | merged)

    def _in_turn(
        self, by_key: Mapping[LineKey, OrderLine], changed: Mapping[LineKey, OrderLine | None]
    ) -> tuple[OrderLine, ...]:
        if not changed:
            return self.lines
        if len(changed) <= _FEW_LINES:
            lines = list(self.lines)
            for key, line in changed.items():
                if known := self.by_key.get(key):
                    if line and _turn(line) != _turn(known):
                        break
                    at = lines.index(known, bisect_left(lines, _turn(known), key=_turn))
                    lines[at : at + 1] = [line] if line else []
                elif line:
                    insort(lines, line, key=_turn)
            else:
                return tuple(lines)
        return tuple(sorted(by_key.values(), key=_turn))


@dataclass(frozen=True)
class Progress:
    """How far a run has got: `done` of its `total` lines are answered and saved."""

    done: int
    total: int
    today: date
    change: Change


def _turn(line: OrderLine) -> int:
    """Sorts as `in_turn` does. No other thread runs during a sort, and whole numbers keep it short."""
    return line.arrival.toordinal() - line.is_backlog * date.max.toordinal()


def _merged(
    known: Mapping[LineKey, _Value], changed: Mapping[LineKey, _Value | None]
) -> Mapping[LineKey, _Value]:
    if not changed:
        return known
    merged: dict[LineKey, Any] = dict(known)
    merged.update(changed)
    for key, value in changed.items():
        if value is None:
            del merged[key]
    return merged
