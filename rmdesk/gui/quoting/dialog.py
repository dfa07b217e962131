"""The quote: the inquiry on the left, and its answer on the right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QScrollArea, QWidget

from rmdesk.app.actions import Proposal, TakeOrder
from rmdesk.app.project import Project
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.decisions import Decision
from rmdesk.domain.errors import UserError
from rmdesk.domain.orders import OrderLine, Status
from rmdesk.gui.overrides.taking import TakeAnywayDialog
from rmdesk.gui.previews import Previews
from rmdesk.gui.quoting.card import QuoteCard
from rmdesk.gui.quoting.form import QuoteForm
from rmdesk.gui.quoting.lines import Quote, part_taken
from rmdesk.gui.quoting.terms import Terms
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.buttons import button
from rmdesk.gui.widgets.layouts import GAP, across, down, holding
from rmdesk.gui.widgets.text import Label
from rmdesk.gui.worker import Job, Worker
from rmdesk.planning.offers import Offer

_TAKE = "Take as or&der"


class Answered(NamedTuple):
    quote: Quote
    decisions: tuple[Decision, ...]
    snapshot: Snapshot


class QuoteDialog(QDialog):
    """`answered` is the answer to what the fields hold now, or None. Only that can be saved."""

    def __init__(self, session: Session, window: QWidget, like: Sequence[OrderLine] = ()) -> None:
        super().__init__(window)
        assert session.figures
        self._session, self._figures = session, session.figures
        self.answered: Answered | None = None
        self._held: Proposal | None = None
        self._previews, self._saving = Previews(session, "Quoting"), False
        self.setWindowTitle("New quote")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form, self.terms = QuoteForm(self._figures), Terms(self._figures)
        self.card = QuoteCard(self._figures.snapshot)
        self.take = button(_TAKE, "Book it, and plan its release.", self._take, "primary")
        self.hold = button(
            "Save as &inquiry", "Hold its hours until it expires. It is released once confirmed.", self._hold
        )
        self.record = button("&Record the refusal", "Keep it in the list of orders, as refused.", self._take)
        self.anyway = button("&Take it anyway…", "See what that costs, and then decide.", self._take_anyway)
        self._arrange()
        if like:
            self.form.fill(like)
            self.terms.order_class.put(like[0].order_class)
        self.form.edited.connect(self._ask)
        self.terms.edited.connect(self._ask)
        self.card.offers.taken.connect(self._take_offer)
        self.finished.connect(self._leave)
        session.changed.connect(self._follow)
        session.fit_progressed.connect(self._explain_wait)
        self._numbering = Previews(session, "Quoting")
        self._numbering.ask(Project.next_order_number, self.terms.suggest_number, self.card.show_mistake)
        self._ask()

    def reject(self) -> None:
        if not self._saving:
            super().reject()

    def _arrange(self) -> None:
        asked = QScrollArea(widgetResizable=True)
        asked.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        asked.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        parts = Label("What does the customer ask for?", "heading"), self.form, self.terms, None
        asked.setWidget(holding(down(*parts, gap=GAP, margin=4)))
        asked.setFixedWidth(self.fontMetrics().horizontalAdvance("x") * 60)
        cancel = button("Cancel", "Close without saving anything.", self.reject)
        both = across(asked, self.card, gap=GAP, grow=self.card)
        buttons = across(None, cancel, self.anyway, self.record, self.hold, self.take)
        self.setLayout(down(both, buttons, gap=GAP, margin=14, grow=both))
        self.take.setDefault(True)
        for each in (self.record, self.anyway):
            each.hide()
        self.resize(self.screen().availableSize().boundedTo(QSize(1040, 700)))
        self.form.customer.setFocus()

    def _ask(self) -> None:
        self._previews.drop()
        self.answered = self._held = None
        self.card.show_standing("")
        self._enable()
        try:
            quote = self.form.quote(self.terms.heading)
        except UserError as error:
            self.card.show_mistake(error)
            self._explain_wait()
            return

        def work(project: Project) -> Answered:
            return Answered(quote, project.try_order(*quote), project.snapshot())

        self.card.show_pending()
        self._explain_wait()
        self._previews.ask(work, self._show, self.card.show_mistake)

    def _show(self, answered: Answered) -> None:
        self.answered, (quote, decisions, _) = answered, answered
        self.card.show_answer(quote, decisions)
        part = part_taken(quote, decisions)
        self.take.setText(f"{part} as or&der" if part else _TAKE)
        for each in (self.record, self.anyway):
            each.setVisible(not decisions[0].accepted)
        self._enable()
        if decisions[0].accepted:
            self._try_holding(quote)
        if self.card.offers.isVisibleTo(self.card):
            self._previews.ask(
                lambda project: project.counter_offers(quote.lines, decisions, quote.one_off_steps),
                self._next_offer,
                self.card.offers.end,
            )

    def _try_holding(self, quote: Quote) -> None:
        try:
            until = self.terms.valid_until.value()
        except UserError as error:
            self.card.show_standing(str(error))
            return
        lines = tuple(replace(line, status=Status.INQUIRY, valid_until=until) for line in quote.lines)
        self._previews.ask(
            lambda project: project.propose(TakeOrder(lines, quote.one_off_steps)),
            self._show_holding,
            lambda error: self.card.show_standing(str(error)),
        )

    def _show_holding(self, proposal: Proposal) -> None:
        self._held = proposal if proposal.decisions[0].accepted else None
        self.card.show_holding(proposal)
        self._enable()

    def _next_offer(self, offers: Iterator[Offer]) -> None:
        """Each offer is a job of its own, so that a keystroke waits for one at most."""

        def show(offer: Offer | None) -> None:
            if offer and self.answered:
                self.card.offers.add(offer, self.answered.quote.lines)
                self._next_offer(offers)
            else:
                self.card.offers.end()

        self._previews.ask(lambda _: next(offers, None), show, self.card.offers.end)

    def _take_offer(self, offer: Offer) -> None:
        if self.answered:
            self.form.fill(offer.lines)
            self.form.due.setFocus()

    def _enable(self) -> None:
        ready = self.answered is not None and not self._saving
        accepted = self.answered is not None and self.answered.decisions[0].accepted
        self.take.setEnabled(ready and accepted)
        self.hold.setEnabled(ready and self._held is not None)
        for each in (self.record, self.anyway):
            each.setEnabled(ready and not accepted)

    def _take(self) -> None:
        if self.answered:
            self._save(self.answered, None)

    def _hold(self) -> None:
        if self.answered and self._held:
            self._save(self.answered, self._held)

    def _save(self, answered: Answered, proposal: Proposal | None) -> None:
        note = self.terms.note.text().strip()

        def work(worker: Worker) -> str:
            project = worker.project
            if project.snapshot() is not answered.snapshot:
                raise UserError("The project has just changed, so nothing was saved. Look at the new answer.")
            ready = proposal or project.propose(TakeOrder(*answered.quote))
            project.apply(ready, note)
            return ready.what

        self._previews.drop()
        self._set_saving(True)
        self._session.submit(Job("Saving the quote", work, partial(self._saved, answered), self._failed))

    def _set_saving(self, saving: bool) -> None:
        self._saving = saving
        for part in (self.form, self.terms, self.card):
            part.setEnabled(not saving)
        self._enable()

    def _saved(self, answered: Answered, what: str = "") -> None:
        self._session.select(answered.quote.lines[0].key)
        if not answered.snapshot.lines:
            self._session.page_wanted.emit("Orders")
        if what:
            self._session.noted.emit(f"Done: {what}")
        self.accept()

    def _failed(self, error: UserError) -> bool:
        self._set_saving(False)
        self._ask()
        return False

    def _take_anyway(self) -> None:
        if answered := self.answered:
            quote = answered.quote
            dialog = TakeAnywayDialog(
                self._session, self, quote.lines[0].due, lambda day: TakeOrder(*quote, True, day)
            )
            dialog.note.setText(self.terms.note.text())
            dialog.accepted.connect(partial(self._saved, answered))

    def _follow(self) -> None:
        figures = self._session.figures
        if figures and figures is not self._figures and not self._saving:
            self._figures = figures
            self._ask()

    def _explain_wait(self) -> None:
        if self._session.fitting and not self.answered:
            self.card.show_fitting(*self._session.fitting)

    def _leave(self) -> None:
        self._previews.drop()
        self._numbering.drop()
        self._session.changed.disconnect(self._follow)
