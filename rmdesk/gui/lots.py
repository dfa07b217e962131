"""The columns that describe a lot, in the release list and on the order card."""

from __future__ import annotations

from rmdesk.app.figures import Release
from rmdesk.domain.orders import LineKey
from rmdesk.gui.spelling import amount, full_date, natural
from rmdesk.gui.theme import colours
from rmdesk.gui.widgets.rows_model import Field


def lot_key(release: Release) -> tuple[LineKey, int]:
    return release.commitment.line.key, release.number


def lot_state(release: Release) -> tuple[str, str, str]:
    if release.released:
        return "Released", "play-circle", colours().good
    if release.commitment.held_until:
        return "Held", "timer-sand", colours().accent
    if release.lot.pinned:
        return "Pinned", "pin", colours().accent
    if release.lot.release:
        return "Planned", "calendar-blank-outline", colours().muted
    return "No date", "close-octagon", colours().bad


ORDER: Field[Release] = Field("Order", lambda release: str(release.commitment.line.key), order=natural)
LOT_NUMBER: Field[Release] = Field(
    "Lot", lambda release: (release.number, len(release.commitment.lots)), lambda lot: f"{lot[0]} of {lot[1]}"
)
STATUS: Field[Release] = Field(
    "Lot",
    lambda release: lot_state(release)[0],
    mark=lambda release: lot_state(release)[1:],
    help="A released lot is on the floor. A planned one may still move.",
)
LOT_QUANTITY: Field[Release] = Field("Qty", lambda release: release.lot.quantity, amount, number=True)
RELEASE: Field[Release] = Field(
    "Release", lambda release: release.lot.release, full_date, number=True, help="When it goes on the floor"
)
SEQUENCE: Field[Release] = Field("Sequence", lambda release: release.lot.sequence, number=True)
READY: Field[Release] = Field(
    "Ready",
    lambda release: release.lot.ready,
    full_date,
    number=True,
    help="The morning on which it is ready",
)
