"""Options that several commands share."""

from __future__ import annotations

import glob
import os
from collections.abc import Callable
from pathlib import Path

import click

from rmdesk.domain.errors import UserError
from rmdesk.domain.tables.settings import POLICY_NAMES

Command = Callable[..., None]

# The readers say more about a path that cannot be used than click would.
PATH = click.Path(path_type=Path, readable=False)

history_option = click.option(
    "--history", type=PATH, metavar="FILE", help="Orders from before the start, to learn demand from."
)


def with_wildcards(_: click.Context, __: click.Parameter, paths: tuple[Path, ...]) -> tuple[Path, ...]:
    """The files that * and ? stand for, which the shells of Windows leave to the program.

    No name there has those two. Brackets are common in names, and so stand for themselves.
    """
    files: list[Path] = []
    for path in paths:
        matches = [] if os.path.lexists(path) else glob.glob(str(path).replace("[", "[[]"))  # noqa: PTH207
        files += sorted(map(Path, matches)) or [path]
    return tuple(files)


def json_option(help: str = "Print it as JSON.") -> Callable[[Command], Command]:
    return click.option("--json", "as_json", is_flag=True, help=help)


def typed_option(
    name: str, kind: str, help: str, required: bool = True, multiple: bool = False
) -> Callable[[Command], Command]:
    """An option for a DATE or a NUMBER, in any spelling that an order file may have."""

    def parse(_ctx: click.Context, _param: click.Parameter, given: str | tuple[str, ...] | None) -> object:
        from rmdesk.exchange.reading.values import parse_date_text, parse_number_text

        read = {"DATE": parse_date_text, "NUMBER": parse_number_text}[kind]
        try:
            return None if given is None else read(given) if isinstance(given, str) else [*map(read, given)]
        except UserError as error:
            raise click.BadParameter(error.cause) from error

    return click.option(name, metavar=kind, help=help, required=required, multiple=multiple, callback=parse)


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
    return policy(seed(history_option(command)))
