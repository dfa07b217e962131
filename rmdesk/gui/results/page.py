"""What has this earned, beside first come first served and beside hindsight?"""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStackedWidget

from rmdesk.app.figures.overview import Figures
from rmdesk.app.project import Project
from rmdesk.app.replay.past import Past, past_of
from rmdesk.app.replay.record import Record, record_of
from rmdesk.app.replay.replaying import Curves, Proof, prepared
from rmdesk.app.replay.saving import write_sheets
from rmdesk.app.snapshot import Snapshot
from rmdesk.domain.words import counted
from rmdesk.exchange.writing.result_files import write_bytes
from rmdesk.gui.commands.command import CommandButton
from rmdesk.gui.commands.play import PLAY, is_playing
from rmdesk.gui.dialogs.files import XLSX, choose_target
from rmdesk.gui.exporting.report import report_of
from rmdesk.gui.exporting.saving import PDF, dated, save
from rmdesk.gui.pages.page import Page
from rmdesk.gui.previews import submit_for
from rmdesk.gui.responsiveness import RightOfWay
from rmdesk.gui.results.replay_thread import ReplayThread
from rmdesk.gui.results.views import REPLAY_VIEWS, RecordView
from rmdesk.gui.results.winning import WinningView
from rmdesk.gui.results.wording import policy_title
from rmdesk.gui.session import Session
from rmdesk.gui.spelling import weekday_date
from rmdesk.gui.widgets.buttons import Tabs, button
from rmdesk.gui.widgets.layouts import GAP, across, down
from rmdesk.gui.widgets.panel import Panel
from rmdesk.gui.widgets.text import Label
from rmdesk.gui.worker import Job

_LOOK_MILLISECONDS = 100
_OWN_TABS = (
    ("What happened", "Were promises kept, how full is the book, and what was won or turned away?"),
    ("What wins", "At which prices and lead times are quotes won, and why are they lost?"),
)
_WINS_TAB, _FIRST_REPLAY_TAB = 1, len(_OWN_TABS)
_REPLAY = "Play the past orders again under each policy. It changes nothing, and you can go on working"


class ResultsPage(Page):
    title, icon, question = (
        "Results",
        "chart-bar",
        "What has this earned, beside first come first served and beside hindsight?",
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.running: ReplayThread | None = None
        self._read: tuple[Past, Record] | None = None
        self._replayed: tuple[Past, Proof] | None = None
        self._asked: Snapshot | None = None
        self._preparing: Job | None = None
        self._looking = QTimer(self, interval=_LOOK_MILLISECONDS)
        self._looking.timeout.connect(self._look)
        self.record, self.wins, self._views = RecordView(), WinningView(), QStackedWidget()
        self._tabs = Tabs(self, [*_OWN_TABS, *(view[:2] for view in REPLAY_VIEWS)])
        self._tabs.idClicked.connect(self._turn_to)
        self.empty = Panel("", Label(), remedy=CommandButton(PLAY, session, kind="primary"))
        self._views.addWidget(self.empty)
        self._views.addWidget(self.record)
        self._views.addWidget(self.wins)
        self.note, self.progress = Label(kind="muted"), QProgressBar(textVisible=False)
        self.progress.setFixedWidth(140)
        self.note.setIndent(GAP)
        self.progress.setAccessibleName("Progress of the replay")
        self.start = button("Replay", _REPLAY, self._replay, "primary")
        self.stop = button("Cancel replay", "Stop the replay", self._stop)
        self.report = button(
            "Save report…", "Save the charts as a PDF, or the tables as a workbook", self._save
        )
        tools = self.note, self.progress, self.stop, self.start, self.report
        head = across(self._tabs.row, *tools, grow=self.note)
        self.setLayout(down(head, self._views, margin=GAP, grow=self._views))
        self.setFocusProxy(self._tabs.button(0))
        session.jobs_changed.connect(self.refresh)

    @property
    def proof(self) -> Proof | None:
        return self._replayed[1] if self._replayed else None

    def draw(self, figures: Figures) -> None:
        is_old = not self._asked or _differ(self._asked, figures.snapshot)
        if is_old and figures.snapshot.is_whole and not is_playing(self.session):
            self._asked = figures.snapshot
            submit_for(self, self.session, "Adding up the results", _read, self._take_record)
        self._show_state()

    def _take_record(self, read: tuple[Past, Record]) -> None:
        self._read = read
        self.record.show_record(read[1])
        self.wins.show_wins(read[1], read[0].curve)
        self.refresh()

    def _turn_to(self, position: int) -> None:
        self._tabs.button(position).setChecked(True)
        self._show_state()

    def _show_state(self) -> None:
        figures, tab = self.session.figures, self._tabs.checkedId()
        if not figures or not self.isVisible():
            return
        has_lines = bool(self._read and self._read[0].lines)
        is_replay = tab >= _FIRST_REPLAY_TAB
        is_running = self.running is not None or self._preparing in self.session.jobs
        for widget in (self.stop, self.progress):
            widget.setVisible(self.running is not None)
        for view in self._tabs.buttons()[_FIRST_REPLAY_TAB:]:
            view.setVisible(bool(is_replay or self._replayed))
        self.start.setVisible(self.running is None)
        self.start.setEnabled(has_lines and not is_running)
        self.report.setEnabled(has_lines or bool(self._read and self._read[0].curve.quotes))
        if not self.running:
            is_old = self._replayed and _differ(self._replayed[0].snapshot, figures.snapshot)
            self.note.setText("The project has changed since the replay." if is_old else "")
        has_record = self._read if tab == _WINS_TAB else has_lines and figures.snapshot.decisions
        if self._replayed if is_replay else has_record:
            self._views.setCurrentIndex(1 + tab)
            return
        self._views.setCurrentIndex(0)
        if not self._read:
            self.empty.show_empty("Adding up the results…", "They show once the waiting orders are answered.")
        elif not (is_replay and has_lines):
            advice = (
                "Play them, and their results show here."
                if figures.waiting
                else "Import past orders, or quote some."
            )
            self.empty.show_empty("No order has been answered yet", advice, remedy=bool(figures.waiting))
        elif is_running:
            self.empty.show_empty(
                "Replaying…", "You can go on working on any page. The status bar says when it is done."
            )
        else:
            lines = counted(len(self._read[0].lines), "order line")
            advice = (
                f"Press Replay to see what each policy would have made of your {lines}.\nIt changes nothing."
            )
            self.empty.show_empty("Not replayed yet", advice)

    def _replay(self) -> None:
        self._turn_to(max(self._tabs.checkedId(), _FIRST_REPLAY_TAB))
        self._preparing = Job(
            "Preparing the replay",
            lambda worker: prepared(worker.project),
            self._start,
            cancellable=True,
            plans=True,
        )
        self.session.submit(self._preparing)

    def _start(self, inputs: tuple[Past, Curves]) -> None:
        jobs = self.session.jobs
        if self._preparing and self._preparing.cancelled.is_set():
            return
        self.running = ReplayThread(*inputs, is_busy=lambda: bool(jobs), pause=RightOfWay(self.session).give)
        stopping = self.running.stopping
        self.destroyed.connect(lambda: stopping.set())
        self._looking.start()
        self._look()

    def _stop(self) -> None:
        if self.running:
            self.running.stopping.set()
            self._look()

    def _look(self) -> None:
        running = self.running
        assert running
        if running.is_over:
            self._looking.stop()
            self.running = None
            if running.proof:
                self._show_proof(running.past, running.proof)
            elif running.error:
                self.session.failed.emit(running.error)
        else:
            what, done, total = running.progress
            doing = f"Replaying: {policy_title(what)}" if what else "Replaying…"
            self.note.setText("Stopping…" if running.stopping.is_set() else doing)
            self.progress.setRange(0, total)
            self.progress.setValue(done)
        self._show_state()

    def _show_proof(self, past: Past, proof: Proof) -> None:
        self._replayed = past, proof
        while old := self._views.widget(1 + _FIRST_REPLAY_TAB):
            self._views.removeWidget(old)
            old.deleteLater()
        for *_, view_of in REPLAY_VIEWS:
            self._views.addWidget(view_of(proof))
        self.session.noted.emit("The replay is done. See the Results page.")

    def _save(self) -> None:
        def chosen(path: Path) -> None:
            save(
                self.session,
                "the report",
                path,
                lambda worker: _write(*_read(worker.project), replayed, path),
            )

        replayed = self._replayed
        choose_target(self.window(), "Save the report", dated(self.session, "report"), (PDF, XLSX), chosen)


def _read(project: Project) -> tuple[Past, Record]:
    past = past_of(project)
    # The window's thread asks for them, and they are kept once listed.
    len(past.lines)
    return past, record_of(past)


def _differ(then: Snapshot, now: Snapshot) -> bool:
    """New prices alone change no result."""
    parts = "plant", "by_key", "decisions", "commitments"
    return then.today != now.today or any(getattr(then, name) is not getattr(now, name) for name in parts)


def _write(past: Past, record: Record, replayed: tuple[Past, Proof] | None, path: Path) -> None:
    snapshot = past.snapshot
    subtitle = f"As of {weekday_date(snapshot.today)}, under the policy “{policy_title(snapshot.policy)}”."
    parts, notes = {"What really happened": list(record)}, replayed[1].notes if replayed else ()
    if replayed:
        then, proof = replayed
        parts = {
            f"Replay of the orders up to {weekday_date(then.snapshot.today)}": list(proof.sheets),
            **parts,
        }
    if path.suffix.lower() == XLSX.suffix:
        sheets = [sheet for each in parts.values() for sheet in each]
        write_sheets(sheets, notes, path, snapshot.plant.settings.export_locale)
    else:
        write_bytes(report_of(f"Results of {snapshot.path.stem}", subtitle, parts, notes), path, PDF.suffix)
