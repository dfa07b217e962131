"""One class for the rows of each of the plant's tables."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from rmdesk.domain import other_headers as other
from rmdesk.domain.columns import Kind, Table, column
from rmdesk.domain.demand_rows import Campaign, ForecastRow, PastOrder
from rmdesk.domain.limits import MOST_FORECAST_ROWS, MOST_GROUPS, MOST_MATERIALS

TEXT, NUMBER, WHOLE, DATE = Kind.TEXT, Kind.NUMBER, Kind.WHOLE, Kind.DATE
_ALWAYS = "Its orders are taken whatever they earn, and their dates are protected first."
_ROUTE = "Names another way to make the product, and needs all its rows here. Empty: the usual way."
RATE = "share of the margin per working day"

_MOST_CV = 5


@dataclass(frozen=True, kw_only=True)
class MachineGroup:
    group: str = column(TEXT, "A set of machines that can do the same work.", spellings=other.GROUP)
    machines: float = column(NUMBER, "How many work side by side.", at_least=0, spellings=other.MACHINES)
    hours_per_day: float = column(
        NUMBER, "What one machine works.", unit="hours", above=0, at_most=24, spellings=other.HOURS
    )
    queue_days: float = column(
        NUMBER,
        "A wait before each step there.",
        default=0.0,
        unit="working days",
        at_least=0,
        spellings=("wait days", "liegetage", "jours d'attente", "días de espera"),
    )
    cv: float = column(
        NUMBER,
        "How much a lot's time swings here: its standard deviation over its mean.",
        default=0.0,
        at_least=0,
        at_most=_MOST_CV,
        spellings=other.CV,
    )
    hours_between_failures: float | None = column(
        NUMBER,
        "How long a machine works, on average, before it breaks down. Empty: it never does.",
        default=None,
        unit="hours",
        above=0,
        spellings=(
            "mtbf",
            "mttf",
            "time between failures",
            "mean time between failures",
            "mean time to failure",
        ),
    )
    repair_hours: float = column(
        NUMBER,
        "How long a repair takes, on average.",
        default=0.0,
        unit="hours",
        at_least=0,
        spellings=(
            "mttr",
            "mean time to repair",
            "repair time",
            "repair",
            "reparaturstunden",
            "reparaturzeit",
        ),
    )
    batch_size: float | None = column(
        NUMBER,
        "The pieces that a machine such as an oven treats at once, in a step's hours_per_lot.",
        default=None,
        unit="pieces",
        above=0,
        spellings=("batch capacity", "chargengröße"),
    )
    sublots: int = column(
        WHOLE,
        "A lot is split into this many equal parts here, which can run side by side.",
        default=1,
        at_least=1,
        at_most=1000,
        spellings=("sub lots", "splits", "teillose"),
    )
    overtime_hours: float = column(
        NUMBER,
        "What one machine can work on top, on any working day.",
        default=0.0,
        unit="hours",
        at_least=0,
        at_most=24,
    )
    overtime_cost: float = column(
        NUMBER, "What a machine hour of overtime costs on top.", default=0.0, unit="money", at_least=0
    )


@dataclass(frozen=True, kw_only=True)
class CapacityChange:
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups", spellings=other.GROUP)
    first: datetime.date = column(DATE, "The first day of the change.", name="from", spellings=other.FROM)
    last: datetime.date = column(DATE, "Its last day.", name="to", spellings=other.TO)
    machines: float | None = column(
        NUMBER, "Empty: unchanged.", default=None, at_least=0, spellings=other.MACHINES
    )
    hours_per_day: float | None = column(
        NUMBER, "Empty: unchanged.", default=None, unit="hours", at_least=0, at_most=24, spellings=other.HOURS
    )


@dataclass(frozen=True, kw_only=True)
class Holiday:
    date: datetime.date = column(
        DATE,
        "A day on which the plant is closed.",
        spellings=(
            *("holiday date", "datum", "fecha", "day", "holiday", "holidays", "tag", "feiertag"),
            *("jour", "día"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class ExtraWorkday:
    date: datetime.date = column(DATE, "The day of the shift.", spellings=("datum", "fecha", "day"))
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups", spellings=other.GROUP)
    hours: float = column(
        NUMBER,
        "The machine hours that it adds, for the whole group.",
        unit="hours",
        at_least=0,
        spellings=("stunden", "heures", "horas"),
    )


@dataclass(frozen=True, kw_only=True)
class Step:
    product: str = column(TEXT, "What is made.", spellings=other.PRODUCT)
    step: float = column(NUMBER, "Steps run in the order of this number.", spellings=other.STEP)
    group: str = column(
        TEXT, "Where it runs. Empty: a wait.", default="", refers_to="machine_groups", spellings=other.GROUP
    )
    hours_per_unit: float = column(
        NUMBER,
        "Work for each piece.",
        default=0.0,
        unit="hours",
        at_least=0,
        spellings=(
            *("hours/unit", "hours per piece", "run hours", "stunden pro stück"),
            *("heures par unité", "horas por unidad"),
        ),
    )
    hours_per_lot: float = column(
        NUMBER,
        "Work for each lot.",
        default=0.0,
        unit="hours",
        at_least=0,
        spellings=(
            *("hours/lot", "setup hours", "stunden pro los", "rüststunden"),
            *("heures par lot", "horas por lote"),
        ),
    )
    days: float | None = column(
        NUMBER,
        "A planned time, with the work spread over it. Empty: as long as one machine needs.",
        default=None,
        unit="working days",
        above=0,
        spellings=("duration days", "tage", "jours", "días"),
    )
    family: str = column(
        TEXT,
        "The setup that the machine needs for it.",
        default="",
        spellings=("setup family", "familie", "famille", "familia"),
    )
    cv: float | None = column(
        NUMBER,
        "How much a lot's time swings at this step. Empty: as its group.",
        default=None,
        at_least=0,
        at_most=_MOST_CV,
        spellings=other.CV,
    )
    order: str = column(
        TEXT, "Marks the steps of a one-off: they replace the product's in this order.", default=""
    )
    route: str = column(TEXT, _ROUTE, default="", spellings=("alternative", "alternative routing"))
    extra_cost: float = column(
        NUMBER, "What this step adds for each piece.", default=0.0, unit="money", at_least=0
    )
    after: str = column(
        TEXT,
        "The steps that must end first, as 10 20, or start for none. Empty: the step before.",
        default="",
        spellings=("after step", "after steps", "predecessor", "predecessors", "depends on", "vorgänger"),
    )


@dataclass(frozen=True, kw_only=True)
class Setup:
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups", spellings=other.GROUP)
    from_family: str = column(TEXT, "The family that ran before.", spellings=("from", "von", "de", "desde"))
    to_family: str = column(TEXT, "The family that runs next.", spellings=("to", "nach", "vers", "hasta"))
    hours: float = column(
        NUMBER,
        "How long the changeover takes.",
        unit="hours",
        at_least=0,
        spellings=("setup hours", "stunden", "heures", "horas"),
    )


@dataclass(frozen=True, kw_only=True)
class Product:
    product: str = column(TEXT, "The product.", refers_to="routings", spellings=other.PRODUCT)
    unit_cost: float = column(
        NUMBER,
        "Taken from an order's revenue to give its margin.",
        default=0.0,
        unit="money",
        at_least=0,
        spellings=(
            "cost per unit",
            "cost",
            "stückkosten",
            "coût unitaire",
            "coste unitario",
            "costo unitario",
        ),
    )
    max_lot: float | None = column(
        NUMBER,
        "The largest lot. Empty: an order is one lot.",
        default=None,
        unit="pieces",
        above=0,
        spellings=("max lot size", "maximum lot size", "maximale losgröße", "lot maximal", "lote máximo"),
    )


@dataclass(frozen=True, kw_only=True)
class Material:
    material: str = column(TEXT, "A part or raw material that can run short.", spellings=other.MATERIAL)
    on_hand: float = column(
        NUMBER,
        "The stock at the start.",
        unit="units",
        at_least=0,
        spellings=(
            *("stock", "in stock", "qty on hand", "inventory", "labst", "bestand"),
            *("lagerbestand", "existencias"),
        ),
    )
    lead_days: int | None = column(
        WHOLE,
        "Any amount can be bought, and comes this much later. Empty: it cannot be bought.",
        default=None,
        unit="working days",
        at_least=0,
        spellings=("lead time days", "lead time", "lieferzeit", "délai", "plazo"),
    )


@dataclass(frozen=True, kw_only=True)
class Receipt:
    material: str = column(TEXT, "What comes.", refers_to="materials", spellings=other.MATERIAL)
    date: datetime.date = column(
        DATE,
        "The first day on which it can be used.",
        spellings=("receipt date", "delivery date", "datum", "liefertermin", "fecha"),
    )
    quantity: float = column(NUMBER, "How much comes.", unit="units", at_least=0, spellings=other.QUANTITY)


@dataclass(frozen=True, kw_only=True)
class Part:
    product: str = column(
        TEXT,
        "What is made.",
        refers_to="routings",
        spellings=(
            *("parent", "parent item", "assembly", "product code", "item", "produkt", "artikel"),
            *("produit", "producto"),
        ),
    )
    material: str = column(
        TEXT,
        "What it takes: a material, or a product that is then made for the lot. Any other is unlimited.",
        spellings=(
            *("material no", "component", "part", "part no", "idnrk", "komponente", "matière"),
            *("composant", "componente"),
        ),
    )
    quantity: float = column(
        NUMBER,
        "How much one piece takes.",
        unit="units",
        at_least=0,
        spellings=("quantity per unit", "qty per", "qty", "menge", "anzahl", "quantité", "qté", "cantidad"),
    )
    step: float | None = column(
        NUMBER, "The step that takes it. Empty: the first.", default=None, spellings=other.STEP
    )
    order: str = column(
        TEXT, "Marks the parts of a one-off: they replace the product's in this order.", default=""
    )
    route: str = column(TEXT, _ROUTE, default="", spellings=("alternative", "alternative bom"))
    extra_cost: float = column(
        NUMBER, "What this row adds for each piece of the product.", default=0.0, unit="money", at_least=0
    )


@dataclass(frozen=True, kw_only=True)
class OrderClass:
    order_class: str = column(TEXT, "A kind of customer or order.", name="class", spellings=other.CLASS)
    holding_rate: float | None = column(NUMBER, "Empty: the setting.", default=None, unit=RATE, at_least=0)
    lateness_rate: float | None = column(NUMBER, "Empty: the setting.", default=None, unit=RATE, at_least=0)
    max_delay: int | None = column(
        WHOLE, "Empty: the setting.", default=None, unit="working days", at_least=0
    )
    always_accept: bool = column(Kind.YES_NO, _ALWAYS, default=False)
    priority: int = column(WHOLE, "When not all dates can be kept, the higher goes first.", default=0)
    win_rate: float | None = column(
        NUMBER,
        "The share of its inquiries that become orders. Empty: as they have so far.",
        default=None,
        unit="share",
        at_least=0,
        at_most=1,
    )


@dataclass(frozen=True, kw_only=True)
class Customer:
    customer: str = column(TEXT, "The name that its orders give.", spellings=other.CUSTOMER)
    order_class: str = column(
        TEXT, "The class of its orders that name none.", default="", name="class", spellings=other.CLASS
    )
    always_accept: bool = column(Kind.YES_NO, _ALWAYS, default=False)


TABLES = (
    Table(
        "machine_groups",
        MachineGroup,
        "The plant's machines.",
        required=True,
        unique=("group",),
        most_rows=MOST_GROUPS,
    ),
    Table(
        "capacity_changes", CapacityChange, "Other capacity for a time. Of overlapping rows the last wins."
    ),
    Table("holidays", Holiday, "Days off."),
    Table(
        "extra_workdays",
        ExtraWorkday,
        "Extra shifts. One on a day off counts with the working day before it.",
    ),
    Table(
        "routings",
        Step,
        "The steps that make each product.",
        required=True,
        unique=("order", "product", "route", "step"),
    ),
    Table("setups", Setup, "Changeovers between families.", unique=("group", "from_family", "to_family")),
    Table("products", Product, "Costs and lot sizes.", unique=("product",)),
    Table(
        "materials",
        Material,
        "Stock, and what can be bought.",
        unique=("material",),
        most_rows=MOST_MATERIALS,
    ),
    Table("receipts", Receipt, "Deliveries that are on their way."),
    Table("bom", Part, "The materials that each product takes."),
    Table("classes", OrderClass, "Terms that differ from the settings.", unique=("class",)),
    Table("customers", Customer, "Customers with terms of their own.", unique=("customer",)),
    Table(
        "forecast",
        ForecastRow,
        "The demand that prices assume, unless it is learnt from orders.",
        most_rows=MOST_FORECAST_ROWS,
    ),
    Table("campaigns", Campaign, "Times with more or fewer orders than usual."),
    Table("history", PastOrder, "Orders from before the start, to learn demand from."),
)
"""Every table but `settings`. Each has an attribute of its name on `Plant`."""
