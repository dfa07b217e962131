"""Records how an inquiry ended: won, with which options, or lost, and why."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtWidgets import QLineEdit, QScrollArea, QWidget

from rmdesk.app.actions import Confirm, Lose
from rmdesk.app.figures.paper import option_words
from rmdesk.app.project import Project
from rmdesk.app.quoting import quotation_of
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import LineKey, OrderLine
from rmdesk.domain.quotations import QuotedLine
from rmdesk.domain.standing import Standing
from rmdesk.gui.overrides.confirming import ConfirmDialog
from rmdesk.gui.previews import submit_for
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.buttons import tick_box
from rmdesk.gui.widgets.choice import Choice
from rmdesk.gui.widgets.entries import NameEntry, Unfilled, form_of
from rmdesk.gui.widgets.layouts import holding

REASONS = ("Price", "Lead time", "The customer dropped the job", "No answer")
_NOT_ORDERED, _MOST_SHOWN, _LONGEST_NAME = -1, 6, 30


def open_lines(snapshot: Snapshot, line: OrderLine) -> dict[LineKey, QuotedLine]:
    """The lines of its inquiry that can still be won or lost."""
    quoted = {LineKey(line.order, each.line): each for each in quotation_of(snapshot, line.order).lines}
    own = (each for each in snapshot.lines if each.order == line.order)
    return {
        each.key: quoted.get(each.key) or QuotedLine(line=each.line, product=each.product, options=())
        for each in own
        if snapshot.standing(each.key) in (Standing.HELD, Standing.EXPIRED)
    }


def option_texts(quoted: QuotedLine) -> dict[int, str]:
    """Each option in words, by its index, in the quotation's order."""
    return {
        at: f"{label}: {option_words(quoted.options[at])}{' (held)' * (at == quoted.held)}"
        for label, at in quoted.labels.items()
    }


def ask_won(session: Session, window: QWidget, line: OrderLine, options: Mapping[LineKey, int] = {}) -> None:
    lines = open_lines(session.snapshot, line)
    dialog = ConfirmDialog(session, window, "Confirm the inquiry", "Confirm")
    job = QLineEdit(placeholderText="Optional: its number in your ERP")
    job.setAccessibleName("Job number")
    job.setToolTip("The order goes on under this number, so that your ERP's export finds it.")
    job.textEdited.connect(dialog.ask)
    alone = tick_box(f"&Only line {line.line.replace('&', '&&')}", "The inquiry's other lines stay open.")
    alone.toggled.connect(dialog.ask)
    choices = {
        key: _choice(quoted, options.get(key, quoted.held), len(lines) > 1)
        for key, quoted in lines.items()
        if len(quoted.options) > 1 or (quoted.options and len(lines) > 1)
    }
    for key, choice in choices.items():
        choice.currentIndexChanged.connect(dialog.ask)
        if key != line.key:
            alone.toggled.connect(choice.setDisabled)

    def action() -> Confirm:
        keys = [line.key] if alone.isChecked() else list(lines)
        chosen = {key: choices[key].currentData() for key in keys if key in choices}
        lost = [key for key, at in chosen.items() if at == _NOT_ORDERED]
        if not (won := [key for key in keys if key not in lost]):
            raise Unfilled("Choose what was ordered. If nothing was, mark the inquiry as lost.")
        return Confirm(won[0], won[1:], job.text(), {key: chosen[key] for key in won if key in chosen}, lost)

    form = holding(form_of(job, *choices.values()))
    dialog.begin(action, _scrolled(form) if len(choices) > _MOST_SHOWN else form, *[alone] * (len(lines) > 1))


def ask_lost(session: Session, window: QWidget, line: OrderLine) -> None:
    others = [key for key in open_lines(session.snapshot, line) if key != line.key]
    dialog = ConfirmDialog(session, window, "Mark the inquiry as lost", "Mark as lost")
    reason = NameEntry("Why", "It is kept with the quotation.", REASONS, only_known=False)
    reason.setPlaceholderText("Optional: pick a reason, or type one")
    reason.textChanged.connect(dialog.ask)
    alone = tick_box(f"&Only line {line.line.replace('&', '&&')}", "The inquiry's other lines stay open.")
    alone.toggled.connect(dialog.ask)

    def action() -> Lose:
        return Lose(line.key, () if alone.isChecked() else others, reason.text())

    dialog.begin(action, form_of(reason), *[alone] * bool(others))


def win_at_once(session: Session, window: QWidget, line: OrderLine, options: Mapping[LineKey, int]) -> None:
    """It asks first only if a date that was quoted or promised would not be kept."""
    lines = open_lines(session.snapshot, line)
    first, *others = lines
    dates = {
        key: each.options[options.get(key, each.held)].date for key, each in lines.items() if each.options
    }

    def work(project: Project) -> str:
        try:
            proposal = project.propose(Confirm(first, others, options=options))
        except UserError:
            return ""
        taken = {**project.snapshot().commitments, **proposal.edit.commitments}
        is_kept = all((won := taken.get(key)) and won.promised <= when for key, when in dates.items())
        if proposal.impact.broken or not is_kept:
            return ""
        project.apply(proposal)
        return proposal.what

    def done(what: str) -> None:
        if what:
            session.noted.emit(f"Done: {what}")
        else:
            ask_won(session, window, line, options)

    submit_for(window, session, "Confirming", work, done)


def lose_at_once(session: Session, window: QWidget, line: OrderLine, reason: str) -> None:
    first, *others = open_lines(session.snapshot, line)

    def work(project: Project) -> str:
        project.apply(proposal := project.propose(Lose(first, others, reason)))
        return proposal.what

    submit_for(window, session, "Saving", work, lambda what: session.noted.emit(f"Done: {what}"))


def _choice(quoted: QuotedLine, chosen: int, is_one_of_several: bool) -> Choice:
    name = f"Line {quoted.line}, {quoted.product[:_LONGEST_NAME]}" if is_one_of_several else "Option"
    choice = Choice(name)
    choice.setToolTip("What the customer has ordered. Any option but the held one is checked now.")
    for at, text in (
        option_texts(quoted) | ({_NOT_ORDERED: "Not ordered"} if is_one_of_several else {})
    ).items():
        choice.addItem(text, at)
    choice.setCurrentIndex(choice.findData(chosen))
    return choice


def _scrolled(form: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(form)
    area.setFixedHeight(2 * _MOST_SHOWN * form.fontMetrics().height())
    return area
