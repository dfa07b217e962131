"""The menus. A new command needs only its place here."""

from __future__ import annotations

from rmdesk.gui.commands import (
    dispatch,
    exports,
    floor,
    help,
    imports,
    layout,
    orders,
    plant_files,
    play,
    projects,
    quotes,
    restoring,
    trouble,
    undoing,
    view,
)
from rmdesk.gui.commands.command import Command

MENUS: dict[str, tuple[tuple[Command, ...], ...]] = {
    "&File": (
        (projects.NEW, projects.FROM_EXPORTS, projects.OPEN, restoring.RESTORE, projects.CLOSE),
        (imports.IMPORT, imports.FOLDER),
        (exports.SHOWN, exports.PRINT, exports.RELEASES, exports.WORKBOOK, exports.FOLDER, exports.FOR_ERP),
        (dispatch.PRINT_LISTS, dispatch.PRINT_TRAVELLER, dispatch.PRINT_TODAYS_TRAVELLERS),
        (plant_files.EXPORT, plant_files.TEMPLATE, plant_files.EDIT_LETTERHEAD),
        (projects.QUIT,),
    ),
    "&Edit": ((undoing.UNDO, undoing.REDO), (view.FIND,)),
    "&Order": ((quotes.QUOTE, quotes.LIST_QUOTES), *orders.SECTIONS),
    "&Decide": (
        (play.PLAY, play.PAUSE, play.STEP),
        (play.FOLLOW,),
        (floor.UPDATE, floor.REPORT, orders.CLOSE_DAY),
        trouble.ALL,
        (floor.STRESS_TEST, floor.CORRECT),
    ),
    "&View": (layout.PAGE_CHOICES, (view.ATTENTION,), view.LOOK_CHOICES, (layout.RESET,)),
    "&Help": ((help.MANUAL, help.GLOSSARY, help.KEYS), (help.ABOUT,)),
}
"""Each menu's sections, which lines divide."""
