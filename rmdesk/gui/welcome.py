"""What the window shows while no project is open."""

from __future__ import annotations

from PySide6.QtWidgets import QFrame, QWidget

from rmdesk.app.examples import EXAMPLES, Example
from rmdesk.gui.commands.command import Command, CommandButton
from rmdesk.gui.commands.projects import NEW, OPEN, open_example
from rmdesk.gui.session import Session
from rmdesk.gui.widgets.layouts import GAP, across, down, holding
from rmdesk.gui.widgets.text import Label


class Welcome(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        purpose = "Which orders to take, what date to promise, and when to release them."
        copies = "Each opens as a project of your own, with its orders waiting for an answer."
        own = "Type or paste your machines and routings, and quote a first order within ten minutes."
        cards = across(*(_card(example, session) for example in EXAMPLES), gap=GAP)
        for at in range(cards.count()):
            cards.setStretch(at, 1)
        content = holding(
            down(
                down(Label("rmdesk", "title"), Label(purpose, wrap=True), gap=4),
                down(Label("Try an example", "figure"), Label(copies, "muted"), cards),
                down(
                    Label("Plan your own plant", "figure"),
                    Label(own, "muted"),
                    across(CommandButton(NEW, session), CommandButton(OPEN, session), None),
                ),
                gap=36,
            )
        )
        content.setFixedWidth(880)
        self.setLayout(down(None, across(None, content, None), None, margin=GAP))


def _card(example: Example, session: Session) -> QFrame:
    command = Command(
        "Open this example",
        lambda session, _: open_example(session, example.name),
        help="Open a copy of it, which is yours to change",
        enabled=lambda session: not session.jobs,
    )
    button = CommandButton(command, session, kind="primary")
    button.setAccessibleName(example.title)
    card = QFrame()
    card.setProperty("kind", "panel")
    about = Label(example.description, "muted", wrap=True)
    card.setLayout(down(Label(example.title, "figure"), about, None, across(button, None), gap=10, margin=18))
    card.setMinimumHeight(180)
    return card
