"""Compares a fresh export of the orders with the lines that the project has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rmdesk.app.importing import set_aside
from rmdesk.app.morning.findings import Findings
from rmdesk.app.morning.hand_edits import HandEdits, mark_of, text_of
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.columns import columns_of
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow, Status
from rmdesk.domain.plant import Plant
from rmdesk.exchange.cells import quoted
from rmdesk.exchange.fields import Fields, read_fields
from rmdesk.exchange.names import as_number, name_key, without_point
from rmdesk.exchange.order_files import orders_in
from rmdesk.exchange.order_layouts import MONEY, ORDER_COLUMNS, needs_money
from rmdesk.exchange.read_options import ORDERS
from rmdesk.exchange.sources import Source
from rmdesk.exchange.values import Fault

_ATTRIBUTES = {column.attribute for column in columns_of(OrderLine)} - set(LineKey._fields)


@dataclass
class OrderNews:
    """`lines` has what is new or different, and `named` every line that a row names, usable or not."""

    found: Snapshot
    plant: Plant
    edits: HandEdits
    findings: Findings
    skipped: tuple[SkippedRow, ...]
    lines: dict[LineKey, OrderLine] = field(default_factory=dict)
    named: set[LineKey] = field(default_factory=set)

    def take(self, sources: Sequence[Source]) -> None:
        seen: dict[LineKey, OrderLine] = {}
        for source in sources:
            fields, counts = read_fields(source, self.plant), self.findings.counts[ORDERS]
            given = {column.attribute for column in fields.values}
            given = given & _ATTRIBUTES | ({"margin"} if given.intersection(MONEY) else set())
            keys = self._with_known_keys(fields)
            self.named.update(keys)
            self._fill_in(fields, keys)
            read = orders_in(fields, self.plant, self.found.latest_day)
            self.findings.warnings += (
                each for each in read.warnings if not source.missing or "quantity" not in each
            )
            skipped, rows = list(read.skipped), {row.line: row for row in source.layout.rows}
            for line, at in zip(read.lines, read.rows, strict=True):
                if seen.setdefault(line.key, line) != line:
                    cause = f"order {quoted(str(line.key))} stands in another file too, with other values"
                    skipped.append(fields.set_aside(rows[at], cause))
                elif seen[line.key] is line:
                    self._take_line(line, given)
            counts["set aside"] += len(skipped)
            self.findings.skipped += skipped
            read = replace(read, skipped=tuple(skipped))
            self.skipped = set_aside.after_import(self.skipped, Path(source.layout.grid.file), read)

    def close(self, closing: Mapping[LineKey, Status]) -> None:
        """Those that no row names, as the planner has chosen."""
        for key, status in closing.items():
            if key in self.found.by_key and key not in self.named:
                self.lines[key] = replace(self.found.by_key[key], status=status)
                self.findings.counts[ORDERS]["closed"] += 1

    def _with_known_keys(self, fields: Fields) -> list[LineKey]:
        """Each row's key. One that is only spelt otherwise gets the project's spelling."""
        known = self.found.by_key
        loose = {_loosely(key): key for key in known}
        cells = {column.name: values for column, values in fields.values.items()}
        lines = cells.get("line", [""] * len(cells["order"]))
        keys = [LineKey(str(order), str(line)) for order, line in zip(cells["order"], lines, strict=True)]
        for at, key in enumerate(keys):
            if key not in known and (same := loose.get(_loosely(key))):
                keys[at] = same
                cells["order"][at], lines[at] = same
        return keys

    def _fill_in(self, fields: Fields, keys: Sequence[LineKey]) -> None:
        """A file may lack columns for the lines that the project has already."""
        known, missing = self.found.by_key, fields.source.missing
        has_quantity = any(column.name == "quantity" for column in fields.values)
        stranger = Fault("no such order is known, and a new one needs this column")
        for column in ORDER_COLUMNS:
            if column.name in missing or (column.name == "quantity" and not has_quantity):
                default = stranger if column.name in missing else column.default
                fields.values[column] = [getattr(known.get(key), column.attribute, default) for key in keys]

    def _take_line(self, line: OrderLine, given: set[str]) -> None:
        known, counts = self.found.by_key.get(line.key), self.findings.counts[ORDERS]
        if known is None:
            self.lines[line.key] = line
            counts["new"] += 1
            return
        mark, told = mark_of(ORDERS, known), self._told(known, line, given)
        if line.is_closed and not known.is_closed and self.edits.of(mark).get("status") != line.status:
            # Whatever the planner made of an order, it can still end.
            told = {name: value for name, value in told.items() if name not in self.edits.of(mark)}
            told["status"] = line.status
            self.edits.drop(mark)
        values = self.edits.allowed(mark, f"Order {line.key}", known, told)
        if values is None:
            counts["in conflict"] += 1
            return
        if "margin" not in told and values.get("quantity", known.quantity) != known.quantity:
            values["margin"] = known.margin * values["quantity"] / known.quantity
        if changed := {
            name: new for name, new in values.items() if text_of(new) != text_of(getattr(known, name))
        }:
            self.lines[line.key] = replace(known, **changed)
        counts[
            "unchanged" if not changed else "closed" if line.is_closed > known.is_closed else "updated"
        ] += 1

    def _told(self, known: OrderLine, line: OrderLine, given: set[str]) -> dict[str, Any]:
        """What a row really says. An empty cell takes back no promise, release, confirmation or margin."""
        told = {column.attribute: getattr(line, column.attribute) for column in columns_of(OrderLine)}
        is_answered = line.key in self.found.decisions
        silent = {
            "arrival": is_answered,
            "promised": is_answered and line.promised is None,
            "released": is_answered and line.released is None,
            "status": not line.status and known.status == Status.CONFIRMED,
            "margin": not line.margin and not needs_money(line.status),
        }
        return {name: value for name, value in told.items() if name in given and not silent.get(name)}


def _loosely(key: LineKey) -> tuple[str, str]:
    """A spreadsheet may write 10 as 10.0, and another system may write line 10 as 000010."""
    return without_point(name_key(key.order)), as_number(name_key(key.line))
