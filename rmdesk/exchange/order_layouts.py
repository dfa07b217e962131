"""Finds the orders in a file: their sheet, their header and their columns."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from rmdesk.domain.checks import suggestion
from rmdesk.domain.columns import Kind, column, columns_of
from rmdesk.domain.errors import Place, UserError
from rmdesk.domain.orders import OrderLine
from rmdesk.exchange.cells import quoted
from rmdesk.exchange.errors import MissingColumns
from rmdesk.exchange.grids import read_grids
from rmdesk.exchange.headers import header_names
from rmdesk.exchange.layouts import Layout
from rmdesk.exchange.names import header_key, name_key


@dataclass(frozen=True, kw_only=True)
class _Revenue:
    value: float | None = column(
        Kind.NUMBER,
        "The revenue of the whole line, in place of its margin.",
        default=None,
        unit="money",
        spellings=(
            *("line value", "net value", "order value", "revenue", "line total", "line amount", "net amount"),
            *("total value", "total price", "total amount", "extended price", "netwr", "nettowert", "umsatz"),
            *("auftragswert", "wert", "betrag", "montant", "montant ht", "valeur", "importe", "valor"),
        ),
    )
    unit_price: float | None = column(
        Kind.NUMBER,
        "The revenue of one piece, in place of the line's margin.",
        default=None,
        unit="money",
        spellings=(
            *("price per unit", "price each", "net price", "sales price", "selling price", "price", "netpr"),
            *("stückpreis", "einzelpreis", "preis", "prix unitaire", "prix", "precio unitario", "precio"),
        ),
    )


MONEY = ("margin", "value", "unit_price")
"""A row needs one of these. The first that it has counts."""

ORDER_COLUMNS = tuple(
    replace(each, required=False) if each.name in MONEY else each
    for each in (*columns_of(OrderLine), *columns_of(_Revenue))
)


def find_orders(path: Path, names: Collection[str], mapping: Mapping[str, str], sheet: str | None) -> Layout:
    """Raises MissingColumns if the file lacks one. `names` are the plant's, and help with the code page."""
    mapping = {_field(name): header for name, header in mapping.items()}
    grids = read_grids(path, [*header_names(ORDER_COLUMNS), *mapping.values(), *names])
    if sheet is not None:
        sheets = ", ".join(quoted(grid.sheet) for grid in grids if grid.sheet)
        grids = [grid for grid in grids if name_key(grid.sheet) == name_key(sheet)]
        if not grids:
            others = f"The sheets are {sheets}" if sheets else "The file is not a workbook"
            raise UserError(f"there is no sheet {quoted(sheet)}. {others}", Place(str(path)))
    layouts = [Layout.find(grid, ORDER_COLUMNS, mapping) for grid in grids if grid.rows]
    if not layouts:
        raise UserError("the file is empty" if sheet is None else "the sheet is empty", Place(str(path)))
    layout = min(
        layouts, key=lambda each: (len(_missing(each, mapping)), header_key(each.grid.sheet) != "orders")
    )
    if missing := _missing(layout, mapping):
        wanted = [
            f"{name} (none is called {quoted(mapping[name])})" if name in mapping else name
            for name in missing
        ]
        instead = "; value or unit_price can stand in for margin" if "margin" in missing else ""
        cause = f'{layout.lacks(wanted)}. Name one with --map "{missing[0]}=COLUMN"{instead}'
        raise MissingColumns(cause, missing, tuple(filter(None, layout.headers)), layout.place())
    layout.check_repeats()
    rivals = [
        quoted(each.grid.sheet) for each in layouts if each is not layout and not _missing(each, mapping)
    ]
    if rivals:
        warning = (
            f"{layout.grid.source}: only this sheet is read. There are orders in {', '.join(rivals)} too"
        )
        layout = replace(layout, grid=replace(layout.grid, warnings=(warning,)))
    return _without_spare_money(layout, mapping)


def _field(name: str) -> str:
    fields = {header_key(each.name): each.name for each in ORDER_COLUMNS}
    if header_key(name) not in fields:
        known = fields.values()
        raise UserError(
            f"--map: {quoted(name)} is not a field{suggestion(name, known)}. They are {', '.join(known)}"
        )
    return fields[header_key(name)]


def _missing(layout: Layout, mapping: Mapping[str, str]) -> tuple[str, ...]:
    found = {each.name for each in layout.positions}
    money = ["margin"] if found.isdisjoint(MONEY) and mapping.keys().isdisjoint(MONEY) else []
    return tuple(dict.fromkeys([*layout.missing, *(name for name in mapping if name not in found), *money]))


def _without_spare_money(layout: Layout, mapping: Mapping[str, str]) -> Layout:
    """Leaves out the money columns that no row needs, so that their spelling cannot stop the import."""
    chosen = mapping.keys() & set(MONEY) or set(MONEY)
    positions, is_covered = dict(layout.positions), False
    for each, at in layout.positions.items():
        if each.name in MONEY:
            if is_covered or each.name not in chosen:
                del positions[each]
            elif sum(other.name in MONEY for other in positions) > 1:
                is_covered = all(row.cell(at) != "" for row in layout.rows)
    if len(positions) == len(layout.positions):
        return layout
    columns = [each for each in layout.columns if each in positions or each.name not in MONEY]
    return replace(layout, columns=columns, positions=positions)
