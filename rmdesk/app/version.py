"""Which rmdesk this is."""

from __future__ import annotations

from importlib.metadata import PackageNotFoundError, version


def release() -> str:
    try:
        return f"rmdesk {version('rmdesk')}"
    except PackageNotFoundError:
        return "rmdesk (run from its source)"
