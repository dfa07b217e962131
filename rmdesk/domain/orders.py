"""What customers ask for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from rmdesk.domain.tables import other_headers as other
from rmdesk.domain.tables.columns import Kind, column


class Status(StrEnum):
    INQUIRY = "inquiry"
    CONFIRMED = "confirmed"
    ON_HOLD = "on hold"
    WON = "won"
    """Only of a past order. A line that is won is confirmed, and `was_quoted`."""
    LOST = "lost"
    CANCELLED = "cancelled"
    DONE = "done"


CLOSED = Status.LOST, Status.CANCELLED, Status.DONE


class LineKey(NamedTuple):
    """Names one line of one order. `line` is empty where a file has no lines."""

    order: str
    line: str = ""

    def __str__(self) -> str:
        return f"{self.order}/{self.line}" if self.line else self.order


@dataclass(frozen=True, kw_only=True, slots=True)
class OrderLine:
    order: str = column(
        Kind.TEXT,
        "The order's number.",
        spellings=(
            *("order no", "order id", "sales order", "sales order no", "sales order id", "sales document"),
            *("so no", "so", "vbeln", "auftrag", "auftragsnummer", "verkaufsbeleg", "commande"),
            *("n° commande", "n° de commande", "numéro de commande", "pedido", "nº pedido"),
            *("número de pedido", "order ref", "job", "job no", "po no", "bestellnummer", "id"),
        ),
    )
    line: str = column(
        Kind.TEXT,
        "The line's number within its order.",
        default="",
        spellings=(
            *("line no", "order line", "line id", "position", "pos", "sales order item"),
            *("sales document item", "posnr", "ligne", "línea", "posición", "item"),
        ),
    )
    product: str = column(
        Kind.TEXT,
        "What is asked for.",
        refers_to="routings",
        spellings=(
            *("product code", "product id", "product no", "item no", "item code", "part no", "sku"),
            *("material no", "matnr", "article no", "artikelnummer", "material", "item", "part", "article"),
            *("product name", "item name", "artikel", "produkt", "produit", "référence"),
            *("producto", "artículo"),
        ),
    )
    quantity: float = column(
        Kind.NUMBER,
        "How many.",
        default=1.0,
        unit="pieces",
        above=0,
        spellings=(
            *("qty", "order quantity", "order qty", "quantity ordered", "qty ordered", "ordered qty"),
            *("kwmeng", "menge", "auftragsmenge", "bestellmenge", "stückzahl", "anzahl", "quantité", "qté"),
            *("cantidad", "units", "pieces", "pcs"),
        ),
    )
    arrival: date = column(
        Kind.DATE,
        "When the order came.",
        spellings=(
            *("arrival date", "order date", "date ordered", "ordered on", "received", "received date"),
            *("date received", "inquiry date", "document date", "created on", "created at", "created"),
            *("entry date", "audat", "erdat", "auftragsdatum", "bestelldatum", "auftragseingang"),
            *("eingang", "eingangsdatum", "belegdatum", "date de commande", "date commande"),
            *("fecha de pedido", "fecha pedido", "fecha del pedido", "date", "datum", "fecha"),
        ),
    )
    due: date = column(
        Kind.DATE,
        "When the customer wants it.",
        spellings=(
            *("due date", "date due", "due on", "requested date", "requested delivery date"),
            *("required date", "need date", "deadline", "delivery date", "ship date", "vdatu"),
            *("wunschtermin", "wunschlieferdatum", "liefertermin", "lieferdatum", "termin", "fällig"),
            *("fälligkeit", "échéance", "date d'échéance", "date de livraison", "date livraison"),
            *("fecha de entrega", "fecha entrega", "vencimiento"),
        ),
    )
    margin: float = column(
        Kind.NUMBER, "The contribution of the whole line.", unit="money", spellings=other.MARGIN
    )
    customer: str = column(Kind.TEXT, "Who asks.", default="", spellings=other.CUSTOMER)
    order_class: str = column(
        Kind.TEXT, "Its class, for terms of its own.", default="", name="class", spellings=other.CLASS
    )
    promised: date | None = column(
        Kind.DATE,
        "Marks an order already taken, for this date.",
        default=None,
        spellings=(
            *("promised date", "promise date", "confirmed date", "zugesagt", "bestätigter termin"),
            *("date promise", "fecha prometida"),
        ),
    )
    released: date | None = column(
        Kind.DATE,
        "Marks an order on the floor since this date.",
        default=None,
        spellings=("released on", "released date", "freigegeben", "freigegeben am", "lancé le", "liberado"),
    )
    max_delay: int | None = column(
        Kind.WHOLE,
        "The most that this line may be quoted after its due date. Empty: as its class.",
        default=None,
        unit="working days",
        at_least=0,
    )
    late_cost_per_day: float | None = column(
        Kind.NUMBER,
        "What each working day after the due date costs this line. Empty: by its class's rate.",
        default=None,
        unit="money",
        at_least=0,
        spellings=("late cost", "penalty per day", "late penalty per day", "late fee per day"),
    )
    status: str = column(
        Kind.CHOICE,
        "An inquiry is held, and released only once confirmed. An order on hold keeps its promise and hours, "
        "but is not released. Empty: taken when accepted.",
        default="",
        choices=tuple(Status),
        spellings=(
            *("line status", "order status", "job status", "lifecycle status", "auftragsstatus"),
            *("statut", "estado"),
        ),
    )
    valid_until: date | None = column(
        Kind.DATE,
        "The last day on which an inquiry is held. Empty: by the setting inquiry_days.",
        default=None,
        spellings=("valid to", "valid through", "quote expiry", "expires on", "gültig bis", "válido hasta"),
    )
    unit_price: float | None = column(
        Kind.NUMBER,
        "The revenue of one piece, in place of the line's margin or beside it.",
        default=None,
        unit="money",
        spellings=(
            *("price per unit", "price each", "net price", "sales price", "selling price", "price", "netpr"),
            *("stückpreis", "einzelpreis", "preis", "prix unitaire", "prix", "precio unitario", "precio"),
            *("gross price", "gross unit price", "price incl tax", "price incl vat", "unit price incl vat"),
            *(
                "nettopreis",
                "prix unitaire ht",
                "bruttopreis",
                "prix ttc",
                "prix unitaire ttc",
                "precio con iva",
            ),
        ),
    )
    delivered: float = column(
        Kind.NUMBER,
        "What has been delivered of the quantity. Only the rest is made.",
        default=0.0,
        unit="pieces",
        at_least=0,
        spellings=(
            *("delivered qty", "qty delivered", "delivered quantity", "quantity delivered", "shipped qty"),
            *("qty shipped", "shipped quantity", "quantity shipped", "shipped", "gelieferte menge"),
            *("geliefert", "quantité livrée", "qté livrée", "livré", "cantidad entregada", "entregado"),
        ),
    )
    """Only what the project's own lots did not make. `quantity` and `margin` are those of the rest."""
    delivery: str = column(
        Kind.TEXT,
        "The number of a call-off, where one line has several dates.",
        default="",
        spellings=(
            *("delivery no", "schedule line", "schedule line no", "sched line", "etenr", "release no"),
            *("release", "call-off", "call-off no", "einteilung", "abruf", "abrufnummer", "teillieferung"),
            *("cadence", "n° échéance", "n° de livraison", "reparto", "nº entrega"),
        ),
    )
    ship_complete: bool = column(
        Kind.YES_NO,
        "All lines of the order get one date, or none is taken.",
        default=False,
        spellings=(
            *("complete delivery", "ship order complete", "deliver complete", "shipping advice", "autlf"),
            *("komplettlieferung", "livraison complète", "entrega completa"),
        ),
    )
    quote: str = column(
        Kind.TEXT,
        "The quote that this order came from, which it replaces.",
        default="",
        spellings=(
            *("quote no", "quote id", "quote ref", "quote reference", "from quote", "source quote"),
            *("quotation", "quotation no", "quotation id", "quotation ref", "offer no", "estimate no"),
            *("inquiry no", "rfq no", "prevdoc docname", "vgbel", "angebot", "angebotsnummer", "devis"),
            *("n° devis", "n° de devis", "nº oferta", "cotización", "preventivo", "orçamento"),
        ),
    )
    quote_line: str = column(
        Kind.TEXT,
        "That quote's line. Empty: the one with this product.",
        default="",
        spellings=("quote line no", "quotation line", "quote item", "vgpos", "angebotsposition"),
    )
    was_quoted: bool = column(
        Kind.YES_NO, "It was won as a quote, at its unit_price. The status won says the same.", default=False
    )
    first_due: date | None = column(
        Kind.DATE, "The date that was first asked for, where an offer for another is now due.", default=None
    )

    @property
    def key(self) -> LineKey:
        return LineKey(self.order, self.line)

    @property
    def own_line(self) -> str:
        """The line's number without that of its call-off, as the user's own system has it."""
        return self.line.removesuffix(f"/{self.delivery}")

    @property
    def shipment(self) -> tuple[str, str] | None:
        """Is the same for the lines that must ship together. Each call-off of an order is one shipment."""
        return (self.order, self.delivery.lstrip("0") or "1") if self.ship_complete else None

    @property
    def ordered(self) -> float:
        return self.quantity + self.delivered

    def resized(self, quantity: float) -> OrderLine:
        """With the same margin on each piece."""
        if quantity == self.quantity:
            return self
        return replace(self, quantity=quantity, margin=self.margin * quantity / self.quantity)

    def with_delivered(self, delivered: float) -> OrderLine:
        """The same order, of which another part is left to make. It stays as it is if none would be."""
        if delivered == self.delivered or delivered >= self.ordered:
            return self
        return replace(self.resized(self.ordered - delivered), delivered=delivered)

    @property
    def is_backlog(self) -> bool:
        return self.promised is not None or self.released is not None

    @property
    def is_closed(self) -> bool:
        """A line that is closed before its turn is never answered."""
        return self.status in CLOSED

    @property
    def is_confirmed(self) -> bool:
        """Whether it is an order already, which the desk dates but cannot refuse."""
        return self.status in (Status.CONFIRMED, Status.ON_HOLD)

    @property
    def is_taken_already(self) -> bool:
        return self.is_backlog or self.is_confirmed

    @property
    def earns(self) -> bool:
        """Whether its margin is booked once it is accepted."""
        return self.status not in (Status.INQUIRY, Status.LOST, Status.CANCELLED)


@dataclass(frozen=True)
class SkippedRow:
    """A row of an order file that was set aside: its line there, why, and its (header, text) cells."""

    file: str
    row: int
    cause: str
    cells: tuple[tuple[str, str], ...]


def in_turn(lines: Iterable[OrderLine]) -> list[OrderLine]:
    """The backlog first, and then by arrival. Lines of one date stay in the order given."""
    return sorted(lines, key=lambda line: (not line.is_backlog, line.arrival))
