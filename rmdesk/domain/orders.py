"""What customers ask for."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from rmdesk.domain.columns import Kind, column


class LineKey(NamedTuple):
    """Names one line of one order. `line` is empty where a file has no lines."""

    order: str
    line: str = ""

    def __str__(self) -> str:
        return f"{self.order}/{self.line}" if self.line else self.order


@dataclass(frozen=True, kw_only=True, slots=True)
class OrderLine:
    order: str = column(Kind.TEXT, "The order's number.")
    line: str = column(Kind.TEXT, "The line's number within its order.", default="")
    product: str = column(Kind.TEXT, "What is asked for.", refers_to="routings")
    quantity: float = column(Kind.NUMBER, "How many.", default=1.0, unit="pieces", above=0)
    arrival: date = column(Kind.DATE, "When the order came.")
    due: date = column(Kind.DATE, "When the customer wants it.")
    margin: float = column(Kind.NUMBER, "The contribution of the whole line.", unit="money")
    customer: str = column(Kind.TEXT, "Who asks.", default="")
    order_class: str = column(Kind.TEXT, "Its class, for terms of its own.", default="", name="class")
    promised: date | None = column(Kind.DATE, "Marks an order already taken, for this date.", default=None)
    released: date | None = column(Kind.DATE, "Marks an order on the floor since this date.", default=None)

    @property
    def key(self) -> LineKey:
        return LineKey(self.order, self.line)

    @property
    def is_backlog(self) -> bool:
        return self.promised is not None or self.released is not None


@dataclass(frozen=True)
class SkippedRow:
    """A row of an order file that was set aside: its line there, why, and its (header, text) cells."""

    file: str
    row: int
    cause: str
    cells: tuple[tuple[str, str], ...]
