"""Changes to lines that are answered, and what each calls for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Enum, auto

from rmdesk.domain.commitments import Commitment
from rmdesk.domain.decisions import Decision
from rmdesk.domain.orders import OrderLine, Status


class Need(Enum):
    """A line is only `NOTED` in the book, wants a new `DATE`, or has no full place and wants an `ANSWER`."""

    NOTED = auto()
    DATE = auto()
    ANSWER = auto()


@dataclass(frozen=True)
class Revision:
    """A line that has its `decision` already, as it was `before` a changed row and as it is now."""

    before: OrderLine
    line: OrderLine
    decision: Decision
    taken: Commitment | None
    refused_with: tuple[OrderLine, ...] = ()
    """All the lines of its shipment, itself among them, if they were refused as one."""

    def as_of(self, taken: Commitment | None) -> Revision:
        """By its commitment as it stands. What was delivered from its own lots leaves the line as it was."""
        more = self.line.delivered - self.before.delivered
        own = min(more, taken.on_the_floor) if taken and more > 0 else 0.0
        line = self.line.with_delivered(self.line.delivered - own)
        is_same = own and math.isclose(line.quantity, self.before.quantity)
        if is_same and math.isclose(line.margin, self.before.margin):
            line = replace(
                line, **{name: getattr(self.before, name) for name in ("quantity", "margin", "delivered")}
            )
        return replace(self, line=line, taken=taken)

    @property
    def grows(self) -> bool:
        return self.line.quantity > self.before.quantity or self.line.product != self.before.product

    @property
    def confirms(self) -> bool:
        return self.before.status == Status.INQUIRY and self.line.status in ("", Status.CONFIRMED)

    @property
    def shipped_from_stock(self) -> float:
        """The pieces by which a delivery makes the line smaller, as far as the shelf had them for it."""
        delivered = self.line.delivered - self.before.delivered
        return min(self.taken.from_stock, max(delivered, 0.0)) if self.taken else 0.0

    @property
    def need(self) -> Need:
        before, line = self.before, self.line
        if line.is_closed:
            return Need.NOTED
        if self.taken is None:
            # An inquiry that ran out and is now an order on hold needs its hours again.
            has_expired = before.status == Status.INQUIRY and self.decision.accepted
            is_hold = Status.ON_HOLD in (before.status, line.status) and not (before.is_closed or has_expired)
            status = before.status if is_hold else line.status
            same = replace(line, customer=before.customer, unit_price=before.unit_price, status=status)
            same = replace(same, quote=before.quote, quote_line=before.quote_line)
            return Need.NOTED if same == before else Need.ANSWER
        if self.taken.is_by_chance and line.status != Status.INQUIRY:
            return Need.ANSWER
        is_wanted_sooner = line.due < min(before.due, self.taken.promised) and not line.promised
        is_on_the_floor = bool(self.taken.lots) and all(lot.released for lot in self.taken.lots)
        return Need.DATE if self.grows or (is_wanted_sooner and not is_on_the_floor) else Need.NOTED
