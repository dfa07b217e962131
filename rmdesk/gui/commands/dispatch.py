"""Save the dispatch lists and the travellers, for the floor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from rmdesk.app.dispatch_workbook import write_dispatch_lists
from rmdesk.app.figures.dispatch import DispatchLists, dispatch_lists
from rmdesk.domain.commitments import Commitment
from rmdesk.domain.words import counted
from rmdesk.exchange.writing.result_files import write_bytes
from rmdesk.gui.commands.command import Command
from rmdesk.gui.dialogs.files import XLSX, FileKind, choose_target
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.exporting.floor_papers import dispatch_printouts, traveller
from rmdesk.gui.exporting.saving import PDF, dated, save
from rmdesk.gui.session import Session
from rmdesk.printing.pdf import pdf_of


def save_lists(
    session: Session, window: QWidget, lists: DispatchLists, kinds: Sequence[FileKind] = (PDF, XLSX)
) -> None:
    """Asks where the lists go. The file's ending says whether as PDF or as a workbook."""
    snapshot = session.snapshot

    def write(path: Path) -> None:
        if path.suffix.lower() == XLSX.suffix:
            write_dispatch_lists(lists, path)
        else:
            write_bytes(pdf_of(*dispatch_printouts(snapshot, lists)), path, PDF.suffix)

    if any((*lists.by_machine.values(), *lists.by_operator.values())):
        _ask(session, window, "the dispatch lists", "dispatch lists", kinds, write)
    else:
        tell(window, "These lists have no step, so there is nothing to print.")


def _ask(
    session: Session,
    window: QWidget,
    what: str,
    name: str,
    kinds: Sequence[FileKind],
    write: Callable[[Path], None],
) -> None:
    def chosen(path: Path) -> None:
        save(session, what, path, lambda _: write(path))

    choose_target(window, f"Save {what} for printing", dated(session, name), kinds, chosen)


def _save_travellers(
    session: Session, window: QWidget, name: str, lots: list[tuple[Commitment, int]]
) -> None:
    snapshot = session.snapshot

    def write(path: Path) -> None:
        write_bytes(pdf_of(*(traveller(snapshot, *lot) for lot in lots)), path, PDF.suffix)

    _ask(session, window, counted(len(lots), "traveller"), name, (PDF,), write)


def _todays_travellers(session: Session, window: QWidget) -> None:
    assert session.figures
    today, releases = session.snapshot.today, session.figures.releases
    if lots := [
        (each.commitment, each.number) for each in releases if each.released and each.lot.release == today
    ]:
        _save_travellers(session, window, "travellers", lots)
    else:
        tell(window, "No lot starts today. For another lot's traveller, select its order first.")


def _traveller(session: Session, window: QWidget) -> None:
    if session.selected is None:
        _todays_travellers(session, window)
    elif (taken := session.snapshot.book.get(session.selected)) and taken.lots:
        lots = [(taken, number) for number in range(1, len(taken.lots) + 1)]
        _save_travellers(session, window, f"traveller {session.selected}", lots)
    else:
        tell(window, f"Order {session.selected} is not in the plan, so it has no traveller.")


def _is_scheduled(session: Session) -> bool:
    return bool(session.figures and session.snapshot.plant.settings.abilities.clock_times)


PRINT_LISTS = Command(
    "Print &dispatch lists…",
    lambda session, window: save_lists(session, window, dispatch_lists(session.snapshot)),
    "clipboard-list-outline",
    "Ctrl+Shift+P",
    "Save a page for each machine and operator, for today and the next two days, as PDF or as a workbook",
    _is_scheduled,
    needs_history=False,
)
PRINT_TRAVELLER = Command(
    "P&rint traveller…",
    _traveller,
    "file-document-outline",
    help="Save the selected order's steps as PDF, a page for each lot. With none selected, today's new lots",
    enabled=_is_scheduled,
    needs_history=False,
)
PRINT_TODAYS_TRAVELLERS = Command(
    "Print toda&y's travellers…",
    _todays_travellers,
    "file-document-multiple-outline",
    help="Save a page for each lot that starts today, with all of its steps, as PDF",
    enabled=_is_scheduled,
    needs_history=False,
)
