"""Brings the morning's tables into the plant. A materials file is a count, and is kept apart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from rmdesk.app.importing.merging import merge_table
from rmdesk.app.morning.deliveries import Deliveries, rescheduled
from rmdesk.app.morning.findings import Findings, Note
from rmdesk.app.morning.hand_edits import HandEdits, key_of, mark_of
from rmdesk.domain.checks import plant_problems
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.plant import Plant
from rmdesk.domain.rows import TABLES, CapacityChange, Receipt
from rmdesk.domain.words import some
from rmdesk.exchange.cells import quoted
from rmdesk.exchange.fields import Fields, read_fields
from rmdesk.exchange.sources import Source
from rmdesk.exchange.table_files import TableRow, table_rows
from rmdesk.planning.phrases import date_text

_ROW_TYPES = {table.name: table.row_type for table in TABLES}
_IN_TURN = ("settings", *sorted(_ROW_TYPES, key=lambda name: name in ("materials", "receipts")))
"""Each table after those that it refers to, and the stock after the bom that says which of it matters."""
_MOST_NAMED = 5


@dataclass
class TableNews:
    """`today` is the project's before the update. `counts` has the stock of each counted material."""

    plant: Plant
    today: date
    as_of: date
    edits: HandEdits
    findings: Findings
    counts: dict[str, float] = field(default_factory=dict)
    deliveries: Deliveries = field(default_factory=Deliveries)
    _doubts: list[str] = field(default_factory=list)

    def take(self, sources: Sequence[Source]) -> None:
        for table in _IN_TURN:
            receipts: list[Receipt] = []
            for source in (each for each in sources if each.table == table):
                fields = read_fields(source, self.plant)
                rows = table_rows(fields, self.plant)
                self.findings.warnings += (*source.layout.warnings(), *fields.warnings)
                rows = self._of_this_plant(source, rows) if table in ("materials", "receipts") else rows
                if table == "receipts":
                    merge_table(replace(self.plant, receipts=()), table, rows, replacing=False)
                    receipts += (Receipt(**row.values) for row in rows if not row.cause)
                    # A list with a gap in it would call a delivery off.
                    self.deliveries.doubtful.update(str(row.values["material"]) for row in rows if row.cause)
                else:
                    self._merge(source, rows)
                self._set_aside(fields, rows)
            if receipts:
                self.plant = rescheduled(
                    self.plant, receipts, self.today, self.as_of, self.deliveries, self.edits, self.findings
                )
        if self._doubts:
            still = {f"{each.table}: {each.cause}" for each in plant_problems(self.plant)}
            self.findings.warnings += (each for each in self._doubts if each in still)

    def _of_this_plant(self, source: Source, rows: Sequence[TableRow]) -> list[TableRow]:
        """A warehouse lists much that no product takes."""
        known = {row.material for row in self.plant.materials} | {row.material for row in self.plant.bom}
        names = [row.values["material"] for row in rows]
        if others := list(
            dict.fromkeys(each for each in names if isinstance(each, str) and each not in known)
        ):
            self.findings.warnings.append(
                f"{source.layout.grid.source}: left out, since neither materials nor bom has them: "
                f"{some(map(quoted, others), _MOST_NAMED)}"
            )
        return [
            row for row, name in zip(rows, names, strict=True) if not isinstance(name, str) or name in known
        ]

    def _set_aside(self, fields: Fields, rows: Sequence[TableRow]) -> None:
        skipped = [fields.set_aside(row.row, row.cause) for row in rows if row.cause]
        self.findings.skipped += skipped
        self.findings.counts[fields.source.table]["set aside"] += len(skipped)

    def _merge(self, source: Source, rows: Sequence[TableRow]) -> None:
        table, before = source.table, self.plant
        stock, counted = {row.material: row.on_hand for row in before.materials}, []
        for row in rows if table == "materials" else ():
            if not row.cause:
                counted.append((row, row.values["on_hand"]))
                row.values["on_hand"] = stock.get(row.values["material"], 0.0)
        for row in rows if table == "capacity_changes" else ():
            if row.values.get("machines") is None and row.values.get("hours_per_day") is None:
                row.cause = row.cause or "it needs machines or hours_per_day. For a standstill, machines is 0"
        allowed = self._allowed(table, rows)
        base = _with_new_last_days(before, allowed) if table == "capacity_changes" else before
        merged = merge_table(base, table, allowed, replacing=False)
        if base is not before and any(row.cause for row in allowed):
            usable = [row for row in allowed if not row.cause]
            merged = merge_table(_with_new_last_days(before, usable), table, usable, replacing=False)
        if merged.obstacle:
            raise UserError(merged.obstacle.cause, Place(source.layout.grid.source))
        self.plant = merged.plant
        self._doubts += merged.warnings
        self.counts |= {row.values["material"]: count for row, count in counted if not row.cause}
        if table == "capacity_changes":
            news = [row for row in self.plant.capacity_changes if row not in before.capacity_changes]
            self.findings.changes += map(_capacity_note, news)
            moved = sum(row not in before.capacity_changes for row in base.capacity_changes)
            merged.counts["unchanged"] = sum(not row.cause for row in allowed) - len(news)
            merged.counts["updated"] = max(merged.counts["updated"], moved)
        if table != "materials":
            self.findings.counts[table].update(merged.counts)

    def _allowed(self, table: str, rows: Sequence[TableRow]) -> list[TableRow]:
        """The rows, with the planner's values where those stay, and without those that clash with them."""
        own = getattr(self.plant, table)
        known = {mark_of(table, row): row for row in ([own] if table == "settings" else own)}
        allowed = []
        for row in rows:
            if not row.cause:
                fresh = own if table == "settings" else _ROW_TYPES[table](**row.values)
                mark = mark_of(table, fresh)
                mine, subject = known.get(mark), f"{table} {', '.join(filter(None, key_of(table, fresh)))}"
                values = self.edits.allowed(mark, subject.strip(), mine, row.values)
                if values is None or (mine is None and values != row.values):
                    self.findings.counts[table]["in conflict" if values is None else "unchanged"] += 1
                    continue
                row.values = {name: values.get(name, getattr(mine, name, None)) for name in row.values}
            allowed.append(row)
        return allowed


def _with_new_last_days(plant: Plant, rows: Sequence[TableRow]) -> Plant:
    """A repair that ends sooner or later changes the row that has its first day."""
    told = [CapacityChange(**row.values) for row in rows if not row.cause]
    spans = {(row.group, row.first, row.last) for row in told}
    for row in plant.capacity_changes:
        if (row.group, row.first, row.last) in spans:
            told = [each for each in told if (each.group, each.first) != (row.group, row.first)]
    ends = {(row.group, row.first): row.last for row in told}
    changes = [
        replace(row, last=ends.pop((row.group, row.first), row.last)) for row in plant.capacity_changes[::-1]
    ]
    moved = tuple(changes[::-1])
    return plant if moved == plant.capacity_changes else replace(plant, capacity_changes=moved)


def _capacity_note(row: CapacityChange) -> Note:
    sizes = {"machines": row.machines, "hours a day": row.hours_per_day}
    what = ", ".join(f"{name}: {size:g}" for name, size in sizes.items() if size is not None)
    span = f"from {date_text(row.first)} to {date_text(row.last)}"
    span = f"on {date_text(row.first)}" if row.first == row.last else span
    return Note(row.group, f"Down {span}." if 0 in sizes.values() else f"Changed {span}; {what}.")
