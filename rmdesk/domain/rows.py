"""One class for the rows of each of the plant's tables."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from rmdesk.domain.columns import Kind, Table, column

TEXT, NUMBER, WHOLE, DATE = Kind.TEXT, Kind.NUMBER, Kind.WHOLE, Kind.DATE
_ALWAYS = "Its orders are taken whatever they earn, and their dates are protected first."
RATE = "share of the margin per working day"

# Other headers for the columns that several tables have.
_GROUP = (
    *("machine group", "work center", "work centre", "resource", "arbpl", "gruppe"),
    *("maschinengruppe", "arbeitsplatz", "groupe", "poste de charge", "grupo", "centro de trabajo"),
)
_PRODUCT = (
    *("item", "item no", "item code", "product code", "product id", "product no", "product name"),
    *("part", "part no", "sku", "article", "article no", "artikel", "artikelnummer", "produkt"),
    *("produit", "référence", "producto", "artículo", "material", "matnr"),
)
_MATERIAL = (
    *("material no", "component", "part", "part no", "item", "matnr", "komponente", "matière"),
    *("composant", "componente"),
)
_QUANTITY = ("qty", "menge", "anzahl", "quantité", "qté", "cantidad")
_FROM = ("from date", "start", "start date", "valid from", "von", "ab", "du", "début", "desde")
_TO = ("to date", "until", "end", "end date", "valid to", "bis", "au", "fin", "hasta")
_MACHINES = ("number of machines", "machine count", "maschinen", "anzahl maschinen", "máquinas")
_HOURS = ("hours/day", "daily hours", "stunden pro tag", "heures par jour", "horas por día")
_STEP = (
    *("step no", "operation", "operation no", "op", "sequence", "seq", "vornr", "schritt"),
    *("vorgang", "arbeitsgang", "étape", "paso", "operación"),
)
_CV = ("variability", "coefficient of variation", "variationskoeffizient")
_MOST_CV = 5
CLASS_SPELLINGS = ("order class", "customer class", "klasse", "classe", "clase")
CUSTOMER_SPELLINGS = (
    *("customer name", "client", "customer no", "customer id", "sold-to party", "kunnr", "kunde"),
    *("kundenname", "auftraggeber", "cliente"),
)
MARGIN_SPELLINGS = (
    *("contribution", "contribution margin", "gross margin", "profit", "deckungsbeitrag", "db"),
    *("marge", "margen"),
)


@dataclass(frozen=True, kw_only=True)
class MachineGroup:
    group: str = column(TEXT, "A set of machines that can do the same work.", spellings=_GROUP)
    machines: float = column(NUMBER, "How many work side by side.", at_least=0, spellings=_MACHINES)
    hours_per_day: float = column(
        NUMBER, "What one machine works.", unit="hours", above=0, at_most=24, spellings=_HOURS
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
        spellings=_CV,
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


@dataclass(frozen=True, kw_only=True)
class CapacityChange:
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups", spellings=_GROUP)
    first: datetime.date = column(DATE, "The first day of the change.", name="from", spellings=_FROM)
    last: datetime.date = column(DATE, "Its last day.", name="to", spellings=_TO)
    machines: float | None = column(
        NUMBER, "Empty: unchanged.", default=None, at_least=0, spellings=_MACHINES
    )
    hours_per_day: float | None = column(
        NUMBER, "Empty: unchanged.", default=None, unit="hours", at_least=0, at_most=24, spellings=_HOURS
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
class Step:
    product: str = column(TEXT, "What is made.", spellings=_PRODUCT)
    step: float = column(NUMBER, "Steps run in the order of this number.", spellings=_STEP)
    group: str = column(
        TEXT, "Where it runs. Empty: a wait.", default="", refers_to="machine_groups", spellings=_GROUP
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
        spellings=_CV,
    )
    order: str = column(
        TEXT, "Marks the steps of a one-off: they replace the product's in this order.", default=""
    )


@dataclass(frozen=True, kw_only=True)
class Setup:
    group: str = column(TEXT, "The machine group.", refers_to="machine_groups", spellings=_GROUP)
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
    product: str = column(TEXT, "The product.", refers_to="routings", spellings=_PRODUCT)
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
    material: str = column(TEXT, "A part or raw material that can run short.", spellings=_MATERIAL)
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
    material: str = column(TEXT, "What comes.", refers_to="materials", spellings=_MATERIAL)
    date: datetime.date = column(
        DATE,
        "The first day on which it can be used.",
        spellings=("receipt date", "delivery date", "datum", "liefertermin", "fecha"),
    )
    quantity: float = column(NUMBER, "How much comes.", unit="units", at_least=0, spellings=_QUANTITY)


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
        "What it takes. One that is not in materials is unlimited.",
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
        NUMBER, "The step that takes it. Empty: the first.", default=None, spellings=_STEP
    )
    order: str = column(
        TEXT, "Marks the parts of a one-off: they replace the product's in this order.", default=""
    )


@dataclass(frozen=True, kw_only=True)
class OrderClass:
    order_class: str = column(TEXT, "A kind of customer or order.", name="class", spellings=CLASS_SPELLINGS)
    holding_rate: float | None = column(NUMBER, "Empty: the setting.", default=None, unit=RATE, at_least=0)
    lateness_rate: float | None = column(NUMBER, "Empty: the setting.", default=None, unit=RATE, at_least=0)
    max_delay: int | None = column(
        WHOLE, "Empty: the setting.", default=None, unit="working days", at_least=0
    )
    always_accept: bool = column(Kind.YES_NO, _ALWAYS, default=False)
    priority: int = column(WHOLE, "When not all dates can be kept, the higher goes first.", default=0)


@dataclass(frozen=True, kw_only=True)
class Customer:
    customer: str = column(TEXT, "The name that its orders give.", spellings=CUSTOMER_SPELLINGS)
    order_class: str = column(
        TEXT, "The class of its orders that name none.", default="", name="class", spellings=CLASS_SPELLINGS
    )
    always_accept: bool = column(Kind.YES_NO, _ALWAYS, default=False)


@dataclass(frozen=True, kw_only=True)
class ForecastRow:
    product: str = column(TEXT, "What will be asked for.", refers_to="routings", spellings=_PRODUCT)
    order_class: str = column(
        TEXT, "The class of those orders.", default="", name="class", spellings=CLASS_SPELLINGS
    )
    first: datetime.date = column(DATE, "The first day on which they arrive.", name="from", spellings=_FROM)
    last: datetime.date = column(DATE, "The last day on which they arrive.", name="to", spellings=_TO)
    orders_per_day: float = column(
        NUMBER,
        "The mean number on a working day.",
        at_least=0,
        spellings=("orders/day", "aufträge pro tag", "commandes par jour", "pedidos por día"),
    )
    cv: float | None = column(
        NUMBER,
        "How much that number swings: its standard deviation over its mean. Empty: by chance alone.",
        default=None,
        at_least=0,
    )
    quantity: float = column(NUMBER, "The size of one order.", unit="pieces", above=0, spellings=_QUANTITY)
    margin: float = column(NUMBER, "The margin of one order.", unit="money", spellings=MARGIN_SPELLINGS)
    due_in_days: int = column(WHOLE, "From arrival to due date.", unit="working days", at_least=0)


TABLES = (
    Table("machine_groups", MachineGroup, "The plant's machines.", required=True, unique=("group",)),
    Table(
        "capacity_changes", CapacityChange, "Other capacity for a time. Of overlapping rows the last wins."
    ),
    Table("holidays", Holiday, "Days off."),
    Table(
        "routings",
        Step,
        "The steps that make each product.",
        required=True,
        unique=("order", "product", "step"),
    ),
    Table("setups", Setup, "Changeovers between families.", unique=("group", "from_family", "to_family")),
    Table("products", Product, "Costs and lot sizes.", unique=("product",)),
    Table("materials", Material, "Stock, and what can be bought.", unique=("material",)),
    Table("receipts", Receipt, "Deliveries that are on their way."),
    Table("bom", Part, "The materials that each product takes."),
    Table("classes", OrderClass, "Terms that differ from the settings.", unique=("class",)),
    Table("customers", Customer, "Customers with terms of their own.", unique=("customer",)),
    Table("forecast", ForecastRow, "The demand that prices assume."),
)
"""Every table but `settings`. Each has an attribute of its name on `Plant`."""
