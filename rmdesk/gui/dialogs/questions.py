"""A question with a button for each answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QMessageBox, QWidget

from rmdesk.gui.dialogs.messages import tell

Run = Callable[[], object]


def ask(parent: QWidget, text: str, notes: Sequence[str], *answers: tuple[str, str, Run]) -> None:
    """Each answer has its text, its tooltip and what it does. Enter and Escape give the last."""
    box = tell(parent, text, notes, QMessageBox.Icon.Question)
    box.setStandardButtons(QMessageBox.StandardButton.NoButton)
    buttons = [box.addButton(name, QMessageBox.ButtonRole.AcceptRole) for name, _, _ in answers]
    for button, (_, meaning, _) in zip(buttons, answers, strict=True):
        button.setToolTip(meaning)
        button.show()
    box.setDefaultButton(buttons[-1])
    box.setEscapeButton(buttons[-1])
    buttons[-1].setFocus()
    runs = {button: run for button, (_, _, run) in zip(buttons, answers, strict=True)}
    box.buttonClicked.connect(lambda button: runs[button]())


def ask_before_discarding(parent: QWidget, text: str, notes: Sequence[str], discard: Run) -> None:
    ask(
        parent,
        f"{text} This cannot be undone.",
        notes,
        ("Discard", "Give it up. What is saved stays.", discard),
        ("Keep", "Change nothing.", lambda: None),
    )
