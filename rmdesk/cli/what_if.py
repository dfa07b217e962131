"""The commands about changes that are tried on a copy."""

import click

COMMANDS: tuple[click.Command, ...] = ()
