"""The bar at the bottom: what was just done, and what the worker is doing."""

from __future__ import annotations

from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from rmdesk.gui.policies import POLICIES, why_unpriced
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.text import Label, tooltip
from rmdesk.gui.worker import Job

_NOTE_MILLISECONDS = 15_000


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._job: Job | None = None
        self.doing, self.policy = Label(), Label(kind="muted")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedWidth(200)
        self.cancel = QPushButton("Cancel")
        self.cancel.setToolTip("Stop after the step under way, and keep what is done")
        self.cancel.setProperty("kind", "quiet")
        self.cancel.clicked.connect(session.interrupt)
        self.policy.setContentsMargins(12, 0, 12, 0)
        for widget in (self.doing, self.progress, self.cancel, self.policy):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.fontMetrics().height() + 16)
        session.jobs_changed.connect(self._show_job)
        session.progressed.connect(self._show_progress)
        session.work_progressed.connect(self._show_work)
        session.noted.connect(self._note)
        session.changed.connect(self._show_policy)
        session.jobs_changed.connect(self._show_policy)
        self._show_job()

    def _note(self, text: str) -> None:
        self.showMessage(text, _NOTE_MILLISECONDS)

    def _show_job(self) -> None:
        job = self._session.jobs[0] if self._session.jobs else None
        if job is not self._job and job:
            self.doing.setText(f"{job.title}…")
            self.progress.setRange(0, 0)
        if job and job.cancelled.is_set():
            self.doing.setText("Stopping…")
        self._job = job
        self.doing.setVisible(job is not None)
        self.progress.setVisible(job is not None)
        self.cancel.setVisible(self._session.can_cancel)

    def _show_progress(self, done: int, total: int) -> None:
        if self._job and not self._job.cancelled.is_set():
            self.doing.setText(f"{self._job.title}: {done:,} of {total:,}")
            self.progress.setRange(0, total)
            self.progress.setValue(done)

    def _show_work(self) -> None:
        """Any job may have long work to do first."""
        self.cancel.setVisible(self._session.can_cancel)
        if self._session.working:
            work, done, total = self._session.working
            self.doing.setText(f"{work}: {done:,} of {total:,}")
            self.progress.setRange(0, total)
            self.progress.setValue(done)
        else:
            self._job = None
            self._show_job()

    def _show_policy(self) -> None:
        figures = self._session.figures
        self.policy.setVisible(figures is not None)
        if figures:
            policy, unpriced = POLICIES[figures.snapshot.policy], why_unpriced(figures.snapshot)
            idle = unpriced and policy.has_prices
            renewing = self._session.is_repricing and not unpriced
            title = f"{policy.title}: being renewed" if renewing else policy.title
            self.policy.setText("No forecast: checking capacity only" if idle else title)
            self.policy.setToolTip(tooltip(unpriced if idle else policy.about))
