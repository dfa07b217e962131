"""A receipts file lists all that is still to come of each material that it names."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date

from rmdesk.app.morning.findings import Conflict, Findings, Note
from rmdesk.app.morning.hand_edits import HandEdits, mark_of
from rmdesk.domain.plant import Plant
from rmdesk.domain.rows import Receipt
from rmdesk.planning.phrases import amount, date_text
from rmdesk.planning.state import State

_TABLE = "receipts"


@dataclass
class Deliveries:
    """The materials that are `listed`, those with an unusable row, and the receipts that are `new`."""

    listed: set[str] = field(default_factory=set)
    doubtful: set[str] = field(default_factory=set)
    new: list[Receipt] = field(default_factory=list)


def rescheduled(
    plant: Plant,
    told: Sequence[Receipt],
    today: date,
    as_of: date,
    deliveries: Deliveries,
    edits: HandEdits,
    findings: Findings,
) -> Plant:
    """A delivery that was due since `today` has come, unless its quantity is listed for a later day."""
    by_material = defaultdict(list)
    for row in told:
        by_material[row.material].append(row)
    receipts: list[Receipt | None] = list(plant.receipts)
    for material, rows in by_material.items():
        own = {at: row for at, row in enumerate(plant.receipts) if row.material == material}
        matching = _Matching(own, rows, edits, findings)
        is_whole = material not in deliveries.doubtful
        matching.run(today, as_of, is_whole)
        for at, now in matching.changed.items():
            receipts[at] = now
        receipts += matching.new
        deliveries.new += matching.new
        deliveries.listed.update([material] if is_whole else [])
    return replace(plant, receipts=tuple(filter(None, receipts)))


def without_listed_purchases(state: State, deliveries: Deliveries, today: date, as_of: date) -> State:
    """What the desk had bought is in the supplier's list now, and must not come twice."""
    new, kept = list(deliveries.new), []
    for each in state.purchases:
        if each.material in deliveries.listed and each.needed_date >= today:
            same = (row for row in new if row.material == each.material and _is_as_much(row, each.quantity))
            if twin := next(same, None):
                new.remove(twin)
            if twin or each.needed_date >= as_of:
                continue
        kept.append(each)
    return state if len(kept) == len(state.purchases) else replace(state, purchases=tuple(kept))


def _is_as_much(row: Receipt, quantity: float) -> bool:
    return math.isclose(row.quantity, quantity, rel_tol=1e-6)


class _Matching:
    """Pairs one material's receipts with the file's, from the surest pairs to the least sure."""

    def __init__(
        self, own: dict[int, Receipt], told: list[Receipt], edits: HandEdits, findings: Findings
    ) -> None:
        self.changed: dict[int, Receipt | None] = {}
        self.new = sorted(told, key=lambda row: row.date)
        self._own = dict(sorted(own.items(), key=lambda each: each[1].date))
        self._edits, self._findings, self._counts = edits, findings, findings.counts[_TABLE]

    def run(self, today: date, as_of: date, is_whole: bool) -> None:
        same = self._pair(lambda old, new: old == new)
        self._pair(lambda old, new: old.date == new.date)
        self.new = [row for row in self.new if not self._was_removed(row)]
        self._pair(lambda old, new: old.date >= as_of and _is_as_much(new, old.quantity))
        # The next of a standing series is no sign that the last one is late.
        series = {row.quantity: row.date for row in same if row.date >= as_of}
        self._pair(
            lambda old, new: (
                today <= old.date < new.date < series.get(old.quantity, date.max)
                and _is_as_much(new, old.quantity)
            )
        )
        for at, old in self._own.items():
            if is_whole and old.date >= as_of and not self._edits.of(mark_of(_TABLE, old)):
                self._change(at, old, None, "removed", "is no longer listed")
        self.new = [row for row in self.new if row.quantity]
        self._counts["new"] += len(self.new)
        self._findings.changes += (Note(row.material, f"{_words(row)} is new.") for row in self.new)

    def _pair(self, are_one: Callable[[Receipt, Receipt], bool]) -> list[Receipt]:
        paired = []
        for at, old in list(self._own.items()):
            if new := next((row for row in self.new if are_one(old, row)), None):
                self.new.remove(new)
                del self._own[at]
                paired.append(new)
                self._take(at, old, new)
        return paired

    def _take(self, at: int, old: Receipt, new: Receipt) -> None:
        mark = mark_of(_TABLE, old)
        if old.date != new.date and None in self._edits.of(mark).values():
            text = f"The file says {_words(new)}, but you set {date_text(old.date)}. Yours stays."
            self._edits.insists(Conflict(old.material, text, mark))
            values = None
        else:
            values = self._edits.allowed(mark, old.material, old, asdict(new))
        if values is None or (now := replace(old, **values)) == old:
            self._counts["in conflict" if values is None else "unchanged"] += 1
        else:
            self._change(at, old, now, "updated", f"is now {_words(now)}")

    def _was_removed(self, row: Receipt) -> bool:
        """By the planner, who may have given it another day."""
        mark = mark_of(_TABLE, row)
        if None in self._edits.of(mark).values():
            return False
        values = self._edits.allowed(mark, f"{row.material}, {date_text(row.date)}", None, asdict(row))
        if values != asdict(row):
            self._counts["in conflict" if values is None else "unchanged"] += 1
        return values != asdict(row)

    def _change(self, at: int, old: Receipt, now: Receipt | None, count: str, text: str) -> None:
        self.changed[at] = now
        self._counts[count] += 1
        self._findings.changes.append(Note(old.material, f"{_words(old)} {text}."))


def _words(row: Receipt) -> str:
    return f"{amount(row.quantity)} on {date_text(row.date)}"
