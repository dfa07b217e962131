"""The words that people and other systems use for the status of an order."""

from __future__ import annotations

from rmdesk.domain.orders import Status
from rmdesk.exchange.names import header_key

OPEN = "open"
"""The word for a line that has no status."""

_WORDS = {
    "": (
        OPEN,
        "new",
        "pending",
        "active",
        "entered",
        "none",
        "n/a",
        "null",
        "offen",
        "neu",
        "ouvert",
        "abierto",
    ),
    Status.INQUIRY: (
        *("enquiry", "quote", "quoted", "quotation", "rfq", "request for quote", "request for quotation"),
        *("offer", "offered", "estimate", "anfrage", "angebot", "devis", "offre", "oferta", "cotización"),
    ),
    Status.CONFIRMED: ("won", "firm", "booked", "bestätigt", "confirmé", "confirmée", "confirmado"),
    Status.LOST: ("declined", "rejected", "expired", "verloren", "abgelehnt", "perdu", "perdue", "perdido"),
    Status.CANCELLED: (
        *("canceled", "cancel", "void", "voided", "withdrawn", "deleted", "storniert", "storno"),
        *("annulé", "annulée", "cancelado", "anulado"),
    ),
    Status.DONE: (
        *("closed", "shipped", "delivered", "complete", "completed", "finished", "fulfilled", "invoiced"),
        *("dispatched", "erledigt", "geliefert", "abgeschlossen", "livré", "livrée", "terminé", "terminée"),
        *("entregado", "cerrado"),
    ),
}
_STATUSES = {header_key(word): str(status) for status, words in _WORDS.items() for word in (status, *words)}

STATUS_NAMES = (OPEN, *map(str, Status))


def status_named(word: str) -> str | None:
    """None for a word that could mean anything, as a code of one letter does."""
    return _STATUSES.get(header_key(word))
