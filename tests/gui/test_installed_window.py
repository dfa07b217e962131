"""What the window does for those who got it from an installer."""

from PySide6.QtWidgets import QMessageBox
from watching import watched

from rmdesk.app import resources
from rmdesk.gui.commands import help
from rmdesk.gui.dialogs.licences import LicencesDialog
from rmdesk.gui.pages.listing import PAGES


def test_about_shows_the_licences_that_an_installer_brought(planner, monkeypatch):
    planner.start()
    planner.write("third-party-licences.txt", "<b>Qt</b> © its authors")
    monkeypatch.setattr(resources, "resources", lambda: planner.folder)
    planner.choose(help.ABOUT)
    planner.click("Third-party licences", planner.dialog(QMessageBox))
    assert planner.dialog(LicencesDialog).text.toPlainText() == "<b>Qt</b> © its authors"


def test_the_window_opens_no_socket_and_treats_files_as_windows_wants(planner):
    with watched() as noted:
        planner.start_with(policy="fcfs")
        for page in PAGES:
            planner.session.page_wanted.emit(page.title)
            planner.wait()
        planner.leave()
    assert noted == []
