"""Fitted clearing functions, by a digest of all that they were fitted to."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict

from sqlite_utils import Database

from rmdesk.domain.floor import ClearingFunction
from rmdesk.storage.cells import cell


def save_curves(
    db: Database, key: str, curves: Mapping[str, ClearingFunction], most: int, spared: str
) -> None:
    by_group = {group: asdict(curve) for group, curve in curves.items()}
    db.execute("INSERT OR REPLACE INTO fits (fit_key, curves) VALUES (?, ?)", [key, cell(by_group)])
    db.execute(
        "DELETE FROM fits WHERE id NOT IN (SELECT id FROM fits ORDER BY fit_key = ? DESC, id DESC LIMIT ?)",
        [spared, most],
    )


def load_curves(db: Database, key: str) -> dict[str, ClearingFunction] | None:
    row = db.execute("SELECT curves FROM fits WHERE fit_key = ?", [key]).fetchone()
    if row is None:
        return None
    return {
        group: ClearingFunction(
            tuple(each["output"]), tuple(each["waiting"]), tuple(map(tuple, each["points"]))
        )
        for group, each in json.loads(row[0]).items()
    }
