"""Reads where the floor says its lots are. A row that cannot be used is set aside, and the rest goes on."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from rmdesk.domain.commitments import Commitment, Lot, Position
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.orders import LineKey, OrderLine, SkippedRow, Status
from rmdesk.domain.plant import Plant
from rmdesk.domain.progress_rows import PROGRESS, ProgressRow
from rmdesk.domain.reports import telling_report
from rmdesk.domain.scrap import has_new_scrap, with_known_scrap
from rmdesk.exchange.cells import quoted
from rmdesk.exchange.fields import Fields, read_fields
from rmdesk.exchange.names import Names
from rmdesk.exchange.numbers import POINT, number_readings
from rmdesk.exchange.read_options import ORDERS, PLANT, ReadOptions
from rmdesk.exchange.sources import Files, Source, find_source, guess_table

LotKey = tuple[LineKey, int]

_SPARE = 0.1
"""A floor may make this share more than was asked for. Beyond that, the row is about something else."""
_ROUNDED = 0.01
"""The lots of a split order have sizes that an export rounds."""


@dataclass(frozen=True)
class ProgressRead:
    """`positions` has what is news, and `unchanged` counts the other lots that the files name."""

    positions: Mapping[LotKey, Position]
    skipped: tuple[SkippedRow, ...] = ()
    warnings: tuple[str, ...] = ()
    unchanged: int = 0


def progress_fields(path: Path, plant: Plant, options: ReadOptions) -> Fields:
    """Raises UserError for a file that holds another table."""
    files = Files(options.mapping.values())
    source = None if path.is_dir() else find_source(files, path, replace(options, table=PROGRESS.name))
    if source is None or source.missing:
        table = guess_table(files, path, options.sheet)
        if table == PLANT or not find_source(files, path, ReadOptions(table=table)).missing:
            raise UserError(
                f"this holds {'a plant' if table == PLANT else table}, with no column for quantity_done. "
                "Take it in with Update.",
                Place(str(path)),
            )
    assert source
    source.check_columns()
    return read_fields(source, plant)


def refuse_progress(files: Files, path: Path, source: Source) -> None:
    """For a file that lacks columns of the table that it is imported as."""
    missing = set(source.missing)
    if missing and (source.table != ORDERS or {"due", "margin"} <= missing):
        options = ReadOptions(table=PROGRESS.name, sheet=source.options.sheet)
        if not find_source(files, path, options).missing:
            raise UserError(
                "this looks like the floor's progress, which is not imported. "
                "Take it in with Update in the window, or with rmdesk update.",
                Place(str(path)),
            )


def progress_in(
    tables: Sequence[Fields],
    plant: Plant,
    lines: Iterable[OrderLine],
    commitments: Mapping[LineKey, Commitment],
    as_of: date,
) -> ProgressRead:
    """`as_of` is a working day. The rows of all tables count together."""
    finder, skipped, warnings = _LotFinder(plant, lines, commitments, as_of), [], list[str]()
    reports: dict[LotKey, list[Position]] = defaultdict(list)
    for fields in tables:
        layout = fields.source.layout
        warnings += (*layout.warnings(), *fields.warnings)
        done_at = next((at for each, at in layout.positions.items() if each.name == "quantity_done"), None)
        for row, misfit, values in fields.rows():
            if done_at is not None and row.cell(done_at) == "":
                values["quantity_done"] = 0.0
            try:
                if cause := misfit or fields.faults(values):
                    raise UserError(cause)
                for lot, position in finder.positions(ProgressRow(**values)).items():
                    reports[lot].append(position)
            except UserError as error:
                skipped.append(fields.set_aside(row, error.cause))
    furthest = {
        (key, number): _furthest(plant, commitments[key].line, commitments[key].lots[number - 1], found)
        for (key, number), found in reports.items()
    }
    news = {
        (key, number): position
        for (key, number), position in furthest.items()
        if _is_news(plant, commitments[key].line, commitments[key].lots[number - 1], position)
    }
    return ProgressRead(news, tuple(skipped), tuple(warnings), len(furthest) - len(news))


def is_finished(plant: Plant, line: OrderLine, lot: Lot, position: Position) -> bool:
    last, position = plant.routing(line.product, line.order, lot.route)[-1], with_known_scrap(lot, position)
    good = lot.quantity - position.scrapped
    return good <= 0 or (position.step == last.step and position.quantity_done >= good)


def _is_news(plant: Plant, line: OrderLine, lot: Lot, position: Position) -> bool:
    """Exports repeat old rows, and list lots that are not due to start yet."""
    steps, known = plant.routing(line.product, line.order, lot.route), lot.position
    if line.status == Status.DONE or position == known:
        return False
    if known:
        is_repeated = all(is_finished(plant, line, lot, each) for each in (known, position))
        return position.as_of >= known.as_of and (has_new_scrap(lot, position) or not is_repeated)
    if position.step == steps[0].step and not (position.quantity_done or position.scrapped):
        return lot.released and lot.release is not None and lot.release < position.as_of
    return True


def _furthest(plant: Plant, line: OrderLine, lot: Lot, reports: Sequence[Position]) -> Position:
    """The scrap of several steps adds up, unless that leaves too few for what is done. Then it is totals."""
    by_step = {each.step: each.scrapped for each in sorted(reports, key=lambda each: each.scrapped)}
    begun = [each for each in reports if each.quantity_done or each.scrapped]
    scrapped = sum(by_step.values())
    so_far = {step: sum(lost for at, lost in by_step.items() if at <= step) for step in by_step}
    if any(each.quantity_done + so_far[each.step] > lot.quantity + _ROUNDED for each in begun):
        scrapped = max(by_step.values())
    good = min(lot.good, lot.quantity - scrapped)
    if good > 0:
        found = telling_report(plant, line, replace(lot, quantity=good), reports)
    else:
        found = max(begun or reports)._replace(as_of=max(each.as_of for each in reports))
    return with_known_scrap(lot, found._replace(scrapped=scrapped))


def _same_number(line: str, known: Sequence[str]) -> str | None:
    """Another system may write line 10 as 000010, or as 10.0."""
    number = number_readings(line).get(POINT)
    same = [each for each in known if each.isdecimal() and float(each) == number]
    return same[0] if len(same) == 1 and re.fullmatch(r"\d+(\.0)?", line) else None


def _lots_meant(taken: Commitment, row: ProgressRow) -> dict[int, Lot]:
    """A line of one lot needs no number for it, even once its scrap is made again in others."""
    lots = dict(enumerate(taken.lots, 1))
    if row.lot is None:
        first = taken.lots[0]
        was_alone = first.good < first.quantity and first.quantity >= taken.accepted_quantity * (1 - 1e-9)
        suffices = row.scrapped > 0 or row.quantity_done <= first.good + _ROUNDED
        return {1: first} if was_alone and suffices else lots
    if row.lot not in lots:
        raise UserError(f"order {quoted(str(taken.line.key))} has no lot {row.lot}, but only {len(lots)}")
    return {row.lot: lots[row.lot]}


class _LotFinder:
    def __init__(
        self, plant: Plant, lines: Iterable[OrderLine], commitments: Mapping[LineKey, Commitment], as_of: date
    ) -> None:
        self._plant, self._commitments, self._as_of = plant, commitments, as_of
        self._lines: dict[str, list[str]] = defaultdict(list)
        for line in lines:
            self._lines[line.order].append(line.line)
        self._orders = Names(self._lines)

    def positions(self, row: ProgressRow) -> dict[LotKey, Position]:
        """Raises UserError if the row fits no lot, or could mean two things."""
        taken, calendar = self._commitment(row), self._plant.calendar
        key, when = taken.line.key, calendar.date(calendar.day_on_or_after(row.as_of or self._as_of))
        if when > self._as_of:
            raise UserError(f"{row.as_of} is after the date of the update, {self._as_of}")
        lots, name = _lots_meant(taken, row), f"order {quoted(str(key))}"
        whole = sum(lot.quantity for lot in lots.values())
        for count, word, spare in ((row.quantity_done, "done", _SPARE), (row.scrapped, "scrapped", 0.0)):
            if count > whole * (1 + spare) + _ROUNDED:
                raise UserError(f"{count:g} {word} is more than the {whole:g} to be made")
        known = sum(lot.quantity - lot.good for lot in lots.values())
        good = whole - max(known, row.scrapped)
        is_all = row.quantity_done > max(good - _ROUNDED, good * (1 - _ROUNDED)) or good < _ROUNDED
        is_part = (row.quantity_done > 0 or row.scrapped > 0) and not is_all
        if len(lots) > 1 and (is_part or row.scrapped > known + _ROUNDED):
            raise UserError(f"{name} has {len(lots)} lots, so the row needs a lot")
        found = {}
        for number, lot in lots.items():
            steps = [each.step for each in self._plant.routing(taken.line.product, key.order, lot.route)]
            if row.step is None and is_part and len(steps) > 1:
                raise UserError(f"{name} has {len(steps)} steps, so the row needs a step")
            if row.step is not None and row.step not in steps:
                named = ", ".join(f"{step:g}" for step in steps)
                way = f" on route {quoted(lot.route)}" if lot.route else ""
                raise UserError(f"{name} has no step {row.step:g}{way}. Its steps are {named}")
            step = steps[-1 if is_all else 0] if row.step is None else row.step
            lost = 0.0 if len(lots) > 1 else lot.quantity if good < _ROUNDED else row.scrapped
            done = min(lot.good, lot.quantity - lost) if is_all else row.quantity_done
            found[key, number] = Position(step, done, when, lost)
        return found

    def _commitment(self, row: ProgressRow) -> Commitment:
        order = self._orders.find(row.order)
        if order is None:
            raise UserError(f"there is no order {quoted(row.order)}")
        lines = self._lines[order]
        if row.line and lines != [""]:
            if (line := Names(lines).find(row.line) or _same_number(row.line, lines)) is None:
                raise UserError(f"order {quoted(order)} has no line {quoted(row.line)}")
            lines = [line]
        elif "" in lines:
            lines = [""]
        keys = [LineKey(order, line) for line in lines]
        taken = [self._commitments[key] for key in keys if key in self._commitments]
        if len(taken) > 1:
            raise UserError(f"order {quoted(order)} has {len(taken)} lines, so the row needs a line")
        if not taken:
            raise UserError(f"order {quoted(str(keys[0]) if len(keys) == 1 else order)} is not taken")
        if taken[0].held_until:
            raise UserError(f"{quoted(str(taken[0].line.key))} is an inquiry, and must be confirmed first")
        return taken[0]
