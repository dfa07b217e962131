"""Pieces that a lot has lost."""

from __future__ import annotations

from rmdesk.domain.commitments import Lot, Position


def with_known_scrap(lot: Lot, position: Position) -> Position:
    """Scrap stays scrap though a later report leaves it out, and no more than the rest can be done."""
    scrapped = min(max(position.scrapped, lot.position.scrapped if lot.position else 0.0), lot.quantity)
    if not scrapped:
        return position
    return position._replace(
        quantity_done=min(position.quantity_done, lot.quantity - scrapped), scrapped=scrapped
    )


def has_new_scrap(lot: Lot, position: Position) -> bool:
    return position.scrapped > (lot.position.scrapped if lot.position else 0.0)
