"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from rmdesk.domain.errors import UserError
from rmdesk.domain.settings import POLICY_NAMES

Command = Callable[..., None]

# The readers say more about a path that cannot be used than click would.
PATH = click.Path(path_type=Path, readable=False)


def typed_option(name: str, kind: str, help: str, required: bool = True) -> Callable[[Command], Command]:
    """A DATE or a NUMBER, in any spelling that an order file may have."""

    def parse(_ctx: click.Context, _param: click.Parameter, text: str | None) -> object:
        from rmdesk.exchange.values import parse_date_text, parse_number_text

        try:
            return (
                None if text is None else {"DATE": parse_date_text, "NUMBER": parse_number_text}[kind](text)
            )
        except UserError as error:
            raise click.BadParameter(error.cause) from error

    return click.option(name, metavar=kind, help=help, required=required, callback=parse)


def policy_options(command: Command) -> Command:
    policy = click.option(
        "--policy",
        type=click.Choice(POLICY_NAMES, case_sensitive=False),
        default=POLICY_NAMES[0],
        show_default=True,
        help="How orders are priced and released.",
    )
    seed = click.option(
        "--seed",
        type=click.IntRange(0, 2**32 - 1),
        metavar="N",
        default=0,
        help="Fixes the random draws of future demand. The default is 0.",
    )
    return policy(seed(command))


def reading_options(command: Command) -> Command:
    """Gives the command `options`, which say how to read an order file, and `strict`."""

    @click.option(
        "--map",
        "mapping",
        multiple=True,
        metavar="FIELD=COLUMN",
        callback=_mapping,
        help="The column that holds a field, such as due=Delivery. Repeatable.",
    )
    @click.option("--date-format", metavar="FORMAT", help="How dates are written, such as %d/%m/%Y.")
    @click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark of numbers.")
    @click.option("--sheet", metavar="NAME", help="The workbook's sheet that holds the orders.")
    @click.option("--strict", is_flag=True, help="Import nothing if any row cannot be used.")
    @wraps(command)
    def with_options(
        mapping: dict[str, str],
        date_format: str | None,
        decimal: str | None,
        sheet: str | None,
        **others: Any,
    ) -> None:
        from rmdesk.exchange.order_files import ReadOptions

        options = ReadOptions(mapping=mapping, date_format=date_format, decimal=decimal, sheet=sheet)
        command(options=options, **others)

    return with_options


def _mapping(_ctx: click.Context, _param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    mapping: dict[str, str] = {}
    for pair in pairs:
        name, _, column = (part.strip() for part in pair.partition("="))
        if not name or not column:
            raise click.BadParameter(f"{pair!r} is not FIELD=COLUMN, as in due=Delivery.")
        if mapping.setdefault(name.lower(), column) != column:
            raise click.BadParameter(f"{name!r} is given two columns.")
    return mapping
