"""One class for the rows of each of the plant's tables."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from rmdesk.domain.columns import Kind, Table, column

TEXT, NUMBER, WHOLE, DATE = Kind.TEXT, Kind.NUMBER, Kind.WHOLE, Kind.DATE
RATE = "share of the margin per working day"


@dataclass(frozen=True, kw_only=True)
class MachineGroup:
    group: str = column(TEXT, "A set of machines that can do the same work.")
    machines: float = column(NUMBER, "How many work side by side.", at_least=0)
    hours_per_day: float = column(NUMBER, "What one machine works.", unit="hours", above=0, at_most=24)
    queue_days: float = column(
        NUMBER, "A wait before each step there.", default=0.0, unit="working days", at_least=0
    )


@dataclass(frozen=True, kw_only=True)
class CapacityChange:
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups")
    first: datetime.date = column(DATE, "The first day of the change.", name="from")
    last: datetime.date = column(DATE, "Its last day.", name="to")
    machines: float | None = column(NUMBER, "Empty: unchanged.", default=None, at_least=0)
    hours_per_day: float | None = column(
        NUMBER, "Empty: unchanged.", default=None, unit="hours", at_least=0, at_most=24
    )


@dataclass(frozen=True, kw_only=True)
class Holiday:
    date: datetime.date = column(DATE, "A day on which the plant is closed.")


@dataclass(frozen=True, kw_only=True)
class Step:
    product: str = column(TEXT, "What is made.")
    step: float = column(NUMBER, "Steps run in the order of this number.")
    group: str = column(TEXT, "Where it runs. Empty: a wait.", default="", refers_to="machine_groups")
    hours_per_unit: float = column(NUMBER, "Work for each piece.", default=0.0, unit="hours", at_least=0)
    hours_per_lot: float = column(NUMBER, "Work for each lot.", default=0.0, unit="hours", at_least=0)
    days: float | None = column(
        NUMBER,
        "A planned time, with the work spread over it. Empty: as long as one machine needs.",
        default=None,
        unit="working days",
        above=0,
    )
    family: str = column(TEXT, "The setup that the machine needs for it.", default="")


@dataclass(frozen=True, kw_only=True)
class Setup:
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups")
    from_family: str = column(TEXT, "The family that ran before.")
    to_family: str = column(TEXT, "The family that runs next.")
    hours: float = column(NUMBER, "How long the changeover takes.", unit="hours", at_least=0)


@dataclass(frozen=True, kw_only=True)
class Product:
    product: str = column(TEXT, "The product.", refers_to="routings")
    unit_cost: float = column(
        NUMBER, "Taken from an order's revenue to give its margin.", default=0.0, unit="money", at_least=0
    )
    max_lot: float | None = column(
        NUMBER, "The largest lot. Empty: an order is one lot.", default=None, unit="pieces", above=0
    )


@dataclass(frozen=True, kw_only=True)
class Material:
    material: str = column(TEXT, "A part or raw material that can run short.")
    on_hand: float = column(NUMBER, "The stock at the start.", unit="units", at_least=0)
    lead_days: int | None = column(
        WHOLE,
        "Any amount can be bought, and comes this much later. Empty: it cannot be bought.",
        default=None,
        unit="working days",
        at_least=0,
    )


@dataclass(frozen=True, kw_only=True)
class Receipt:
    material: str = column(TEXT, "What comes.", refers_to="materials")
    date: datetime.date = column(DATE, "The first day on which it can be used.")
    quantity: float = column(NUMBER, "How much comes.", unit="units", at_least=0)


@dataclass(frozen=True, kw_only=True)
class Part:
    product: str = column(TEXT, "What is made.", refers_to="routings")
    material: str = column(TEXT, "What it takes. One that is not in materials is unlimited.")
    quantity: float = column(NUMBER, "How much one piece takes.", unit="units", at_least=0)
    step: float | None = column(NUMBER, "The step that takes it. Empty: the first.", default=None)


@dataclass(frozen=True, kw_only=True)
class OrderClass:
    order_class: str = column(TEXT, "A kind of customer or order.", name="class")
    holding_rate: float | None = column(NUMBER, "Empty: the setting.", default=None, unit=RATE, at_least=0)
    lateness_rate: float | None = column(NUMBER, "Empty: the setting.", default=None, unit=RATE, at_least=0)
    max_delay: int | None = column(
        WHOLE, "Empty: the setting.", default=None, unit="working days", at_least=0
    )


@dataclass(frozen=True, kw_only=True)
class ForecastRow:
    product: str = column(TEXT, "What will be asked for.", refers_to="routings")
    order_class: str = column(TEXT, "The class of those orders.", default="", name="class")
    first: datetime.date = column(DATE, "The first day on which they arrive.", name="from")
    last: datetime.date = column(DATE, "The last day on which they arrive.", name="to")
    orders_per_day: float = column(NUMBER, "The mean number on a working day.", at_least=0)
    cv: float | None = column(
        NUMBER, "That number's standard deviation over its mean. Empty: Poisson.", default=None, at_least=0
    )
    quantity: float = column(NUMBER, "The size of one order.", unit="pieces", above=0)
    margin: float = column(NUMBER, "The margin of one order.", unit="money")
    due_in_days: int = column(WHOLE, "From arrival to due date.", unit="working days", at_least=0)


TABLES = (
    Table("machine_groups", MachineGroup, "The plant's machines.", required=True, unique=("group",)),
    Table(
        "capacity_changes", CapacityChange, "Other capacity for a time. Of overlapping rows the last wins."
    ),
    Table("holidays", Holiday, "Days off."),
    Table("routings", Step, "The steps that make each product.", required=True, unique=("product", "step")),
    Table("setups", Setup, "Changeovers between families.", unique=("group", "from_family", "to_family")),
    Table("products", Product, "Costs and lot sizes.", unique=("product",)),
    Table("materials", Material, "Stock, and what can be bought.", unique=("material",)),
    Table("receipts", Receipt, "Deliveries that are on their way."),
    Table("bom", Part, "The materials that each product takes."),
    Table("classes", OrderClass, "Terms that differ from the settings.", unique=("class",)),
    Table("forecast", ForecastRow, "The demand that prices assume."),
)
"""Every table but `settings`. Each has an attribute of its name on `Plant`."""
