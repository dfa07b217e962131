"""The command about a project's backups."""

from __future__ import annotations

from pathlib import Path

import click

from rmdesk.cli.options import PATH
from rmdesk.cli.printing import table
from rmdesk.domain.errors import Place, UserError


@click.command()
@click.argument("project", type=PATH)
@click.argument("number", type=click.IntRange(1), required=False)
def restore(project: Path, number: int | None) -> None:
    """List the backups, or go back to the one with this NUMBER.

    The project as it is now becomes one more backup, so a restore can be taken back. It also works on a
    project that is damaged, or was deleted.

    \b
    Examples:
      rmdesk restore shop.rmdesk
      rmdesk restore shop.rmdesk 12
    """
    from rmdesk.storage import restoring

    if number:
        click.echo(restoring.restored_text(number, restoring.restore(project, number)))
    elif listed := restoring.list_backups(project):
        rows = [
            (backup.number, f"{backup.time:%Y-%m-%d %H:%M}", backup.occasion.words, *held)
            for backup, *held in listed
        ]
        table([("number", "made", "occasion", "project's day", "order lines", "last change"), *rows])
        click.echo(f"\nNothing has changed. To go back to one: rmdesk restore {project} NUMBER")
    elif project.is_file():
        click.echo(f"{project} {restoring.NO_BACKUPS}")
    else:
        raise UserError("there is no such project file, and no backup of one.", Place(str(project)))
