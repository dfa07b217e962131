"""Reads where the floor says its lots are. A row that cannot be used is set aside, and the rest goes on."""

from __future__ import annotations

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
from rmdesk.exchange.fields import Fields, read_fields
from rmdesk.exchange.read_options import ORDERS, PLANT, ReadOptions
from rmdesk.exchange.reported_lots import ROUNDED, LotFinder, LotKey
from rmdesk.exchange.sources import Files, Source, find_source, guess_table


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
    finder, skipped, warnings = LotFinder(plant, lines, commitments, as_of), [], list[str]()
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
    if any(each.quantity_done + so_far[each.step] > lot.quantity + ROUNDED for each in begun):
        scrapped = max(by_step.values())
    good = min(lot.good, lot.quantity - scrapped)
    if good > 0:
        found = telling_report(plant, line, replace(lot, quantity=good), reports)
    else:
        found = max(begun or reports)._replace(as_of=max(each.as_of for each in reports))
    return with_known_scrap(lot, found._replace(scrapped=scrapped))
