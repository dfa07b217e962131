"""The search box of a list."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QLineEdit

from rmdesk.gui.theme import icon

Row = TypeVar("Row")


class Search(QLineEdit):
    def __init__(self, what: str) -> None:
        super().__init__(placeholderText="Search", clearButtonEnabled=True)
        self.setAccessibleName(f"Search {what}")
        self.setToolTip(f"Search {what}. Every word that you type must be found.")
        self.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.setFixedWidth(140)

    @property
    def words(self) -> list[str]:
        return self.text().casefold().split()

    def test(self, text_of: Callable[[Row], str]) -> Callable[[Row], bool]:
        """Whether a row holds all the words that are typed now."""
        words = self.words
        return lambda row: not words or all(map(text_of(row).casefold().__contains__, words))
