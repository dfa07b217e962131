"""Uses, from inside the bundle, each part that loads late or by name, which PyInstaller may have missed.

Its arguments are a project, and then modules that must load.
"""

import io
import pkgutil
import sys
from datetime import date
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication
from rich.console import Console
from rich.progress import track

import rmdesk
from rmdesk.app.public_holidays import countries, public_holidays
from rmdesk.app.resources import third_party_licences
from rmdesk.exchange.reading.grids import detect_encoding
from rmdesk.exchange.writing.table_writers import CsvStyle
from rmdesk.gui.launch import open_window
from rmdesk.gui.manual.sections import all_sections
from rmdesk.gui.pages.listing import PAGES
from rmdesk.gui.theme import application_icon


def check_libraries(late_modules: list[str]) -> None:
    for module in pkgutil.walk_packages(rmdesk.__path__, "rmdesk."):
        if module.name != "rmdesk.__main__":
            import_module(module.name)
    for name in late_modules:
        import_module(name)
    today = date(2027, 1, 1)
    holidays = {country: public_holidays(country, "", today) for country in countries()}
    assert date(2027, 10, 3) in holidays["DE"]
    names = "Заказчик;Корпус насоса;Шестерня ведущая"
    assert detect_encoding(names.encode("cp1251")) == "cp1251"
    assert CsvStyle.of_locale("de_DE") != CsvStyle.of_locale("en_US")
    terminal = io.StringIO()
    list(track(range(3), "Deciding", console=Console(file=terminal, force_terminal=True)))
    assert "Deciding" in terminal.getvalue()
    assert third_party_licences()
    assert all_sections()


def check_window(project: Path) -> None:
    app = QApplication([])
    assert not application_icon().pixmap(32).isNull()
    window = open_window(project)
    for page in PAGES:
        while window.session.jobs:
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        assert window.session.figures
        window.session.page_wanted.emit(page.title)
        app.processEvents()
        assert not window.grab().isNull()
    window.close()
    window.session.close()


check_libraries(sys.argv[2:])
check_window(Path(sys.argv[1]))
print("All parts work.")
