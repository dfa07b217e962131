"""Import an order file, asking about whatever cannot be told from the file itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from rmdesk.app.importing import ImportReport
from rmdesk.domain.errors import UserError
from rmdesk.exchange.errors import AmbiguousDates, AmbiguousNumbers, MissingColumns
from rmdesk.exchange.order_files import ReadOptions
from rmdesk.exchange.order_layouts import find_orders
from rmdesk.gui.commands.command import Command
from rmdesk.gui.commands.view import ATTENTION
from rmdesk.gui.dialogs.files import TABLES, choose_file
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.dialogs.reading import ColumnsDialog, SpellingDialog
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import counted
from rmdesk.gui.worker import Job, Worker


def import_orders(session: Session, window: QWidget, path: Path, options: ReadOptions) -> None:
    def work(worker: Worker) -> ImportReport:
        return worker.project.import_orders(path, options)

    then, ask = partial(_report, session, window, path), partial(_ask, session, window, path, options)
    session.submit(Job(f"Importing {path.name}", work, then, ask))


def _import_by_columns(session: Session, window: QWidget, path: Path, options: ReadOptions) -> None:
    def work(worker: Worker) -> Sequence[str]:
        layout = find_orders(path, worker.project.snapshot().plant.steps.keys(), {}, None)
        return [header for header in layout.headers if header]

    def then(headers: Sequence[str]) -> None:
        _open(ColumnsDialog(window, path.name, headers), session, window, path)

    session.submit(Job(f"Reading {path.name}", work, then, partial(_ask, session, window, path, options)))


def _ask(session: Session, window: QWidget, path: Path, options: ReadOptions, error: UserError) -> bool:
    if isinstance(error, MissingColumns) and error.headers:
        _open(ColumnsDialog(window, path.name, error.headers), session, window, path)
    elif isinstance(error, AmbiguousDates | AmbiguousNumbers):
        _open(SpellingDialog(window, options, error), session, window, path)
    else:
        return False
    return True


def _open(dialog: ColumnsDialog | SpellingDialog, session: Session, window: QWidget, path: Path) -> None:
    dialog.answered.connect(partial(import_orders, session, window, path))
    dialog.open()


def _report(session: Session, window: QWidget, path: Path, report: ImportReport) -> None:
    others = {"changed": report.updated, "unchanged": report.unchanged}
    counts = [counted(report.new, "new order"), *(f"{n:,} {word}" for word, n in others.items() if n)]
    sentence = f"Imported {path.name}: {', '.join(counts)}."
    session.noted.emit(sentence)
    remedy = f"{BY_COLUMNS.shortcut} imports with a choice of columns"
    notes = [*report.conflicts, *(warning.replace("see --map", remedy) for warning in report.warnings)]
    if report.skipped:
        first = report.skipped[0]
        count = counted(len(report.skipped), "row")
        notes.insert(0, f"{count} set aside. The first is line {first.row}: {first.cause}")
    if notes:
        box = tell(window, sentence, notes)
        if report.skipped:
            button = box.addButton("List the rows set aside", QMessageBox.ButtonRole.ActionRole)
            button.clicked.connect(lambda: ATTENTION.run(session, window))


def _choose(
    then: Callable[[Session, QWidget, Path, ReadOptions], None], session: Session, window: QWidget
) -> None:
    choose_file(window, "Import orders", (TABLES,), lambda path: then(session, window, path, ReadOptions()))


IMPORT = Command(
    "&Import orders…",
    partial(_choose, import_orders),
    "tray-arrow-down",
    "Ctrl+I",
    "Add orders from a CSV file or a workbook",
)
BY_COLUMNS = Command(
    "Import orders, choosing the co&lumns…",
    partial(_choose, _import_by_columns),
    shortcut="Ctrl+Shift+I",
    help="Check which column holds what before the orders are added",
)
