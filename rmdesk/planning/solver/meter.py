"""Counts the solvers' work as the coefficients of all the programs that they are handed."""

from __future__ import annotations

from threading import Lock

_lock = Lock()
_coefficients = 0


def add(coefficients: int) -> None:
    global _coefficients
    with _lock:
        _coefficients += coefficients


def reading() -> int:
    """All of it since the process began. It is the same on every machine."""
    return _coefficients
