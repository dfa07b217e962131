"""The menus. A new command needs only its place here."""

from __future__ import annotations

from rmdesk.gui.commands import exports, help, imports, layout, play, projects, view
from rmdesk.gui.commands.command import Command

MENUS: dict[str, tuple[tuple[Command, ...], ...]] = {
    "&File": (
        (projects.NEW, projects.OPEN, projects.CLOSE),
        (imports.IMPORT, imports.BY_COLUMNS),
        (exports.RELEASES, exports.WORKBOOK, exports.FOLDER),
        (projects.QUIT,),
    ),
    "&Decide": ((play.PLAY, play.PAUSE, play.STEP), (play.FOLLOW,)),
    "&View": (layout.PAGE_CHOICES, (view.ATTENTION,), view.LOOK_CHOICES, (layout.RESET,)),
    "&Help": ((help.GLOSSARY, help.KEYS), (help.ABOUT,)),
}
"""Each menu's sections, which lines divide."""
