"""The uses of every profile, end to end, so that those of many lots can be gathered at once."""

from __future__ import annotations

import numpy as np

from rmdesk.domain.arrays import Floats, Indices


def spans(starts: Indices, lengths: Indices) -> tuple[Indices, Indices]:
    """Ranges laid end to end: for each element, the range that it belongs to, and its value."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(lengths) + lengths)[owner]


def runs(table: Floats, cells: Indices, first: int, end: int) -> Floats:
    """For each cell, a copy of the table's cells that lie from `first` up to `end` after it."""
    width, step = max(end - first, 0), table.itemsize
    windows = np.ndarray((table.size - width + 1, width), table.dtype, table, 0, (step, step))
    copied: Floats = windows[first if width else 0 :][cells]
    return copied


class Catalogue:
    """Numbers depend on what was looked at before, so nothing may be ordered by them."""

    def __init__(self) -> None:
        self._profiles = 0
        self._starts: Indices = np.zeros(2, dtype=np.intp)
        self._cells: Indices = np.zeros(0, dtype=np.intp)
        self._amounts: Floats = np.zeros(0)

    def add(self, cells: Indices, amounts: Floats) -> int:
        begin = int(self._starts[self._profiles])
        end = begin + len(cells)
        if end > len(self._cells):
            self._cells, self._amounts = np.resize(self._cells, 2 * end), np.resize(self._amounts, 2 * end)
        self._profiles += 1
        if self._profiles == len(self._starts):
            self._starts = np.resize(self._starts, 2 * self._profiles)
        self._cells[begin:end], self._amounts[begin:end], self._starts[self._profiles] = cells, amounts, end
        return self._profiles - 1

    def entries(self, profiles: Indices) -> tuple[Indices, Indices, Floats]:
        """For each use of these profiles: which of them it belongs to, its cell and its amount."""
        owner, entry = spans(self._starts[profiles], self._starts[profiles + 1] - self._starts[profiles])
        return owner, self._cells[entry], self._amounts[entry]
