"""Remakes the pictures in docs/images from the examples: python docs/screenshots.py"""

import gc
import os
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import LineKey
from rmdesk.gui.commands.projects import open_example
from rmdesk.gui.commands.view import restore_look
from rmdesk.gui.launch import open_window
from rmdesk.gui.preferences import remember
from rmdesk.gui.window import MainWindow
from rmdesk.gui.worker import Job

IMAGES = Path(__file__).parent / "images"
ANSWERED = 140


def settle(window: MainWindow) -> None:
    while window.session.jobs:
        QApplication.processEvents()
        time.sleep(0.05)
    QTest.qWait(200)


def play(window: MainWindow, example: str) -> None:
    open_example(window.session, example)
    window.session.submit(Job("Answering", lambda worker: worker.project.decide(limit=ANSWERED)))
    settle(window)


def shoot(window: MainWindow, name: str, page: int, look: str) -> None:
    remember("look", look)
    restore_look(window.session)
    window.centralWidget().rail.buttons.button(page).click()
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def telling_order(decisions: list[Decision]) -> LineKey:
    """An order with a full card, among neighbours that got different answers."""

    def variety(at: int) -> tuple[int, int, int]:
        near = decisions[max(0, at - 9) : at + 10]
        return (
            len({each.reason for each in near}),
            sum(not each.accepted for each in near),
            len(decisions[at].gains),
        )

    priced = [at for at, each in enumerate(decisions) if each.accepted and each.opportunity_cost]
    return decisions[max(priced, key=variety)].key


def main() -> None:
    window = open_window()
    window.showNormal()
    window.resize(1366, 768)
    play(window, "machine-shop")
    window.session.select(telling_order(list(window.session.figures.snapshot.decisions.values())))
    shoot(window, "orders", 0, "light")
    play(window, "assembler")
    shoot(window, "plan", 1, "light")
    shoot(window, "prices", 2, "dark")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(RMDESK_HOME=home, QT_QPA_PLATFORM="offscreen")
        app = QApplication([])
        # As in the application, Qt's objects must not be collected on the worker thread.
        gc.disable()
        main()
