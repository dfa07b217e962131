"""Tells a damaged project file from a bug."""

from __future__ import annotations

import sqlite3
from contextlib import suppress

from rmdesk.app.plant_change import check_plant
from rmdesk.domain.errors import UnusableProject, UserError
from rmdesk.storage.errors import damaged
from rmdesk.storage.project_file import ProjectFile

_SYMPTOMS = (LookupError, TypeError, ValueError, ArithmeticError, AttributeError, sqlite3.Error)


def damage_behind(error: BaseException, file: ProjectFile) -> UnusableProject | None:
    # If the search fails too, the first error is the one to report.
    with suppress(UserError, *_SYMPTOMS):
        try:
            if isinstance(error, _SYMPTOMS):
                file.check_thoroughly()
                _check_names(file)
        except UnusableProject as damage:
            return damage
    return None


def _check_names(file: ProjectFile) -> None:
    """rmdesk saves no plant with errors, and takes no order that it has no routing for."""
    plant = file.plant
    try:
        check_plant(plant)
    except UserError as error:
        raise damaged(file.path, error.cause.splitlines()[0].removesuffix(".")) from error
    for line in (*(each.line for each in file.state.book.values()), *file.waiting()):
        if not plant.makes(line.product, line.order):
            raise damaged(file.path, f"order {line.key} has an unknown product")
