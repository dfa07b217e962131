"""Faults in a file that an answer from the user can mend, so that a window can ask for it."""

from __future__ import annotations

from rmdesk.domain.errors import Place, UserError


class AmbiguousDates(UserError):
    """Each of `choices` is a date format that would settle it. `doubt` is the cause without the remedy."""

    def __init__(self, doubt: str, choices: tuple[str, ...], place: Place) -> None:
        flags = " or ".join(f"--date-format {choice}" for choice in choices)
        super().__init__(f"{doubt}. Say which with {flags}", place)
        self.doubt = doubt
        self.choices = choices


class AmbiguousNumbers(UserError):
    """Each of `choices` is a decimal mark that would settle it. `doubt` is the cause without the remedy."""

    choices = (".", ",")

    def __init__(self, doubt: str, place: Place) -> None:
        super().__init__(f'{doubt}. Name the decimal mark with --decimal "." or --decimal ","', place)
        self.doubt = doubt


class MissingColumns(UserError):
    """No column was found for `fields`, among the file's `headers`."""

    def __init__(self, cause: str, fields: tuple[str, ...], headers: tuple[str, ...], place: Place) -> None:
        super().__init__(cause, place)
        self.fields = fields
        self.headers = headers
