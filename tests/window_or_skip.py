"""A pytest plugin. Where Qt lacks system libraries, it skips the window's tests and says what to install.

The window's tests are those in tests/gui, and any that ask for the `x_display` fixture.
"""

import shutil
import subprocess
from pathlib import Path

import pytest

from rmdesk.cli.display import missing_libraries

WINDOW_TESTS = Path(__file__).parent / "gui"
MISSING = missing_libraries("offscreen")


def pytest_addoption(parser):
    parser.addoption("--require-window", action="store_true", help="Fail where a window's test would skip.")


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    if MISSING and config.option.require_window:
        raise pytest.UsageError(MISSING)
    if MISSING:
        # pytest-qt imports Qt when it is configured, which would end the whole run.
        config.pluginmanager.set_blocked("pytest-qt")


@pytest.hookimpl(tryfirst=True)
def pytest_make_collect_report(collector):
    """Skips the folder whole, since even its conftest.py cannot be imported."""
    if MISSING and collector.path == WINDOW_TESTS:
        reason = (str(WINDOW_TESTS), 1, "Skipped: Qt's system libraries are missing")
        return pytest.CollectReport(collector.nodeid, "skipped", reason, [])
    return None


def pytest_terminal_summary(terminalreporter):
    if MISSING:
        terminalreporter.section("the window's tests were skipped", yellow=True)
        terminalreporter.line(MISSING)


@pytest.fixture
def x_display(request):
    """The name of an X server that runs for this test alone."""
    if lack := missing_libraries("xcb") if shutil.which("Xvfb") else "Xvfb is not installed":
        (pytest.fail if request.config.option.require_window else pytest.skip)(lack)
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        number = server.stdout.readline().strip()
        assert number, "Xvfb did not start"
        yield f":{number}"
        server.terminate()
