"""The plant's tables, and the class of each one's rows."""

from __future__ import annotations

from rmdesk.domain.limits import (
    MOST_ABSENCES,
    MOST_CURRENCIES,
    MOST_FORECAST_ROWS,
    MOST_GROUPS,
    MOST_MACHINES,
    MOST_MATERIALS,
    MOST_OPERATORS,
    MOST_SHIFTS,
    MOST_SKILLS,
    MOST_TOOLS,
)
from rmdesk.domain.tables.capacity_rows import CapacityChange, ExtraWorkday, Holiday, MachineGroup, Setup
from rmdesk.domain.tables.columns import Table
from rmdesk.domain.tables.crew_rows import Absence, Machine, Operator, Shift, Skill, Tool
from rmdesk.domain.tables.customer_rows import Currency, Customer, OrderClass
from rmdesk.domain.tables.demand_rows import Campaign, ForecastRow, PastOrder
from rmdesk.domain.tables.product_rows import Part, Product, Step
from rmdesk.domain.tables.stock_rows import Material, Receipt

__all__ = [
    "SCHEDULED_COLUMNS",
    "SCHEDULED_TABLES",
    "TABLES",
    "TABLE_NAMES",
    "Absence",
    "CapacityChange",
    "Currency",
    "Customer",
    "ExtraWorkday",
    "Holiday",
    "Machine",
    "MachineGroup",
    "Material",
    "Operator",
    "OrderClass",
    "Part",
    "Product",
    "Receipt",
    "Setup",
    "Shift",
    "Skill",
    "Step",
    "Tool",
]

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
        "capacity_changes",
        CapacityChange,
        "Other capacity for a time. Of overlapping rows the last wins: put a breakdown last.",
    ),
    Table("holidays", Holiday, "Days off."),
    Table(
        "extra_workdays",
        ExtraWorkday,
        "Extra shifts. One on a day off counts with the working day before it.",
    ),
    Table(
        "shifts",
        Shift,
        "Working times. A group's rows add up, and replace its hours_per_day.",
        most_rows=MOST_SHIFTS,
    ),
    Table(
        "machines",
        Machine,
        "Names for machines. Others are numbered, as in Mill 2.",
        unique=("machine",),
        most_rows=MOST_MACHINES,
    ),
    Table("operators", Operator, "The people on the floor.", unique=("operator",), most_rows=MOST_OPERATORS),
    Table(
        "skills",
        Skill,
        "Who can work where. A group with no row needs nobody.",
        unique=("operator", "group"),
        most_rows=MOST_SKILLS,
    ),
    Table("absences", Absence, "Whole days on which an operator is away.", most_rows=MOST_ABSENCES),
    Table("tools", Tool, "Moulds and fixtures that steps share.", unique=("tool",), most_rows=MOST_TOOLS),
    Table(
        "routings",
        Step,
        "The steps that make each product.",
        required=True,
        unique=("order", "product", "route", "step"),
    ),
    Table("setups", Setup, "Changeovers between families.", unique=("group", "from_family", "to_family")),
    Table("products", Product, "Costs and lot sizes.", unique=("product",)),
    Table("materials", Material, "Stock, and what can be bought.", most_rows=MOST_MATERIALS),
    Table("receipts", Receipt, "Deliveries that are on their way."),
    Table("bom", Part, "The materials that each product takes."),
    Table("classes", OrderClass, "Terms that differ from the settings.", unique=("class",)),
    Table("customers", Customer, "Customers with terms of their own.", unique=("customer",)),
    Table(
        "currencies",
        Currency,
        "Rates for orders in foreign currencies.",
        unique=("currency",),
        most_rows=MOST_CURRENCIES,
    ),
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

SCHEDULED_TABLES = tuple(table for table in TABLES if table.row_type.__module__ == Shift.__module__)
"""Those that only a scheduled shop plans."""
SCHEDULED_COLUMNS = {
    ("machine_groups", "attended"): "no operator is needed",
    ("routings", "machine"): "any machine of the group does the step",
    ("routings", "tool"): "tools are no limit",
    ("routings", "transfer"): "lots move on whole",
    ("capacity_changes", "from_time"): "the change holds for whole days",
    ("capacity_changes", "to_time"): "the change holds for whole days",
}
"""The same by table and column, with what any other shop assumes."""
TABLE_NAMES = ("settings", *(table.name for table in TABLES))
