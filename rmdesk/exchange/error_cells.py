"""Finds the cells of an xlsx workbook that show an error, such as #N/A.

calamine gives them as empty, and an empty cell would silently take its column's default.
"""

from __future__ import annotations

import io
import re
from functools import reduce
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"


def error_cells(data: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """By sheet, then by row and column from 0. Other kinds of workbook give none."""
    if not data.startswith(b"PK"):
        return {}
    with ZipFile(io.BytesIO(data)) as archive:
        parts = set(archive.namelist())
        if not {_BOOK, _LINKS} <= parts:
            return {}
        targets = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read(_LINKS))}
        found = {}
        for sheet in fromstring(archive.read(_BOOK)).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            part = "xl/" + targets.get(link, "").removeprefix("/xl/")
            if part in parts:
                found[sheet.get("name", "")] = _errors_in(archive.read(part))
        return found


def _errors_in(xml: bytes) -> dict[tuple[int, int], str]:
    found = {}
    for cell in fromstring(xml).iterfind(".//{*}c[@t='e']") if b't="e"' in xml else ():
        if place := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "")):
            column = reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, place[1], 0)
            found[int(place[2]) - 1, column - 1] = cell.findtext("{*}v") or "#VALUE!"
    return found
