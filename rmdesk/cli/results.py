"""The commands about what a project has earned, and what other policies would have."""

import click

COMMANDS: tuple[click.Command, ...] = ()
