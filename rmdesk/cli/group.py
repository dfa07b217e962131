"""Tells a command from a project file, and turns what goes wrong into a message and an exit status."""

from __future__ import annotations

from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click

from rmdesk.cli.window import open_window
from rmdesk.domain.errors import UnusableProject, UserError

INTERRUPTED = 130
"""The exit status that shells give to Ctrl+C."""


class BadInput(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        first, path = args[0], Path(args[0])
        if first in self.commands or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if len(args) == 1 and (path.is_file() or path.suffix.lower() == ".rmdesk"):
            return first, click.Command(first, callback=lambda: open_window(path, None)), []
        raise click.UsageError(self._what_was_meant(first, args[1:]), ctx)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UnusableProject as error:
            raise BadInput(f"{error}{_way_on(error)}") from error
        except UserError as error:
            raise BadInput(str(error)) from error
        except BrokenPipeError:
            raise  # click ends quietly when the reader of the output has gone.
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise BadInput(f"{place}{error.strerror or error}.") from error
        except KeyboardInterrupt:
            click.echo("Stopped.", err=True)
            ctx.exit(INTERRUPTED)

    def _what_was_meant(self, first: str, rest: list[str]) -> str:
        if Path(first).is_file():
            return f"A command comes before its project, as in: rmdesk decide {first}"
        inside = sorted(Path(first).glob("*.rmdesk")) if not rest else []
        if inside:
            return f"{first!r} is a folder. Did you mean {str(inside[-1])!r}?"
        close = get_close_matches(first.lower(), self.commands, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"The commands are {', '.join(self.commands)}."
        return f"{first!r} is neither a command nor a project file. {hint}"


def _way_on(error: UnusableProject) -> str:
    from rmdesk.storage.backups import backups_of

    if error.place and backups_of(Path(error.place.file)):
        return f"\nIt has backups. To list them: rmdesk restore {error.place.file}"
    return ""
