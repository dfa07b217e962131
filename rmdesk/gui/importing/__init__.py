"""The import wizard."""

from rmdesk.gui.importing.starting import start_import

__all__ = ["start_import"]
