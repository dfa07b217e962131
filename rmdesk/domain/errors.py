"""Mistakes that a user can mend. Any other exception is a bug."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """Where in a user's file something stands. Lines count from 1."""

    file: str = ""
    line: int | None = None
    column: str = ""

    def __str__(self) -> str:
        parts = [self.file, f"line {self.line}" if self.line else "", self.column and f"column {self.column}"]
        return ", ".join(part for part in parts if part)


class UserError(Exception):
    """Bad input, with its cause and, where there is one, its place."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(f"{place}: {cause}" if place and str(place) else cause)
        self.cause = cause
        self.place = place


class UnusableProject(UserError):
    """A project file is missing, damaged, foreign or too new, so that a backup may be the way on."""
