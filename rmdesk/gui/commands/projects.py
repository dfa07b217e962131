"""Make, open and close projects."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from rmdesk.app.examples import example_folder
from rmdesk.app.morning.starting import Start
from rmdesk.app.project import Project
from rmdesk.domain.errors import Question, UserError
from rmdesk.domain.shop_choice import gain_of_scheduling
from rmdesk.exchange.reading.read_options import ReadOptions
from rmdesk.gui.commands.command import Command, always
from rmdesk.gui.dialogs.files import PROJECT, choose_file, choose_folder, unused
from rmdesk.gui.dialogs.messages import tell
from rmdesk.gui.dialogs.new_project import NewProject, NewProjectDialog
from rmdesk.gui.dialogs.questions import ask_about_input
from rmdesk.gui.morning.starting import StartDialog
from rmdesk.gui.preferences import data_folder
from rmdesk.gui.session import Session
from rmdesk.gui.worker import Job, Worker


def is_open(session: Session, path: Path) -> bool:
    return session.path is not None and path.resolve() == session.path.resolve()


def open_project(session: Session, path: Path) -> None:
    if not is_open(session, path):
        _switch(session, f"Opening {path.name}", partial(Project.open, path.absolute()))


def close_project(session: Session) -> None:
    _leave(session, Job("Closing the project", lambda worker: worker.adopt(None)))


def open_example(session: Session, name: str) -> None:
    """Opens an example. Each time makes a fresh copy, so that work on an earlier one is kept."""

    def copy() -> Project:
        source, folder = example_folder(name), data_folder() / "examples"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(f"The example cannot be copied to {folder}: {error.strerror}.") from error
        path = unused(folder / f"{name}{PROJECT.suffix}")
        with Project.create(path, source / "plant") as project:
            project.import_orders(source / "orders.csv")
        return Project.open(path)

    _switch(session, "Copying the example", copy)


def _switch(
    session: Session,
    title: str,
    find: Callable[[], Project],
    then: Callable[[tuple[str, ...]], None] = lambda _: None,
    ask: Callable[[UserError], bool] = lambda _: False,
) -> None:
    """The open project stays open unless the other one can be read. `then` gets its warnings."""

    def work(worker: Worker) -> tuple[tuple[str, ...], str]:
        project = find()
        with ExitStack() as upon_failure:
            upon_failure.enter_context(project).glance()
            upon_failure.pop_all()
        worker.adopt(project)
        unread = (str(file) for file in project.columns if file.unread)
        return (*project.warnings, *unread), project.shop_note or gain_of_scheduling(project.plant)

    def opened(said: tuple[tuple[str, ...], str]) -> None:
        warnings, note = said
        if note:
            session.noted.emit(note)
        then(warnings)

    _leave(session, Job(title, work, opened, ask))


def _leave(session: Session, job: Job) -> None:
    if not session.detains(partial(session.submit, job)):
        session.submit(job)


def _new(session: Session, window: QWidget) -> None:
    dialog = NewProjectDialog(window)

    def attempt(new: NewProject, answers: dict[str, str]) -> None:
        def ask(error: UserError) -> bool:
            if isinstance(error, Question):
                ask_about_input(window, error, lambda choice: attempt(new, {**answers, error.name: choice}))
            return isinstance(error, Question)

        options = ReadOptions(encoding=new.encoding, answers=answers)
        make = partial(Project.create, new.path, new.plant, new.policy, start=new.start, options=options)
        _switch(session, "Reading the plant" if new.plant else "Making the project", make, created, ask)

    def created(warnings: tuple[str, ...]) -> None:
        session.page_wanted.emit("Plant")
        if warnings:
            tell(window, "The plant was read, with warnings.", warnings)

    dialog.chosen.connect(lambda new: attempt(new, {}))
    dialog.open()


def start_from(session: Session, window: QWidget, exports: Path) -> None:
    """Shows what a folder or workbook of exports holds, and then makes a project of it."""

    def create(start: Start, path: Path) -> None:
        _switch(
            session,
            "Making the project",
            partial(start.save, path),
            lambda _: session.page_wanted.emit("Today"),
        )

    StartDialog(session, window, exports).chosen.connect(create)


def _from_exports(session: Session, window: QWidget) -> None:
    choose_folder(window, "The folder of your ERP's exports", partial(start_from, session, window))


def _open(session: Session, window: QWidget) -> None:
    choose_file(window, "Open a project", (PROJECT,), partial(open_project, session))


def _close(session: Session, window: QWidget) -> None:
    close_project(session)


NEW = Command("&New project…", _new, "plus", "Ctrl+Shift+N", "Start a project for your own plant", always)
FROM_EXPORTS = Command(
    "New from e&xports…",
    _from_exports,
    "folder-table-outline",
    help="Start from a folder of your ERP's exports: plant, open orders, progress, stock and history",
    enabled=always,
)
OPEN = Command("&Open…", _open, "folder-open-outline", "Ctrl+O", "Open a project file", always)
CLOSE = Command(
    "&Close the project", _close, shortcut="Ctrl+W", help="Go back to the welcome page", needs_history=False
)
QUIT = Command("&Quit", lambda _, window: window.close(), shortcut="Ctrl+Q", enabled=always)
