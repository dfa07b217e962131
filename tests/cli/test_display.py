import os
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from rmdesk.cli.display import check_display, has_display
from rmdesk.domain.errors import UserError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Other systems always have a display.")


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture
def dead_display():
    """A display whose port this test holds, with no server behind it."""
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{port.getsockname()[1] - 6000}"


def python(code, **variables):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env={**os.environ, **variables}, capture_output=True, text=True)


def window_refusal(folder, **variables):
    """What the command prints when it will not open the window."""
    result = python("from rmdesk.cli import main; main()", XDG_CONFIG_HOME=str(folder), **variables)
    assert result.returncode == 2, result.stderr
    assert "Traceback" not in result.stderr
    return result.stderr


def qt_that_needs(folder, renamed):
    """A copy of Qt's X11 plugin that asks the system for libraries under other names, of the same length."""
    qt = Path(find_spec("PySide6").origin).parent / "Qt"
    plugin = (qt / "plugins/platforms/libqxcb.so").read_bytes()
    for library, absent in renamed.items():
        assert library in plugin
        plugin = plugin.replace(library, absent)
    platforms = folder / "PySide6/Qt/plugins/platforms"
    platforms.mkdir(parents=True)
    (platforms / "libqxcb.so").write_bytes(plugin)
    (folder / "PySide6/__init__.py").touch()
    (folder / "PySide6/Qt/lib").symlink_to(qt / "lib")
    return str(folder)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, False),
        ({"DISPLAY": ""}, False),
        ({"DISPLAY": ":1"}, True),
        ({"WAYLAND_DISPLAY": "wayland-1"}, True),
        ({"QT_QPA_PLATFORM": "offscreen:size=800x600"}, True),
        ({"QT_QPA_PLATFORM": "wayland;xcb"}, False),
        ({"QT_QPA_PLATFORM": "wayland;xcb", "DISPLAY": ":1"}, True),
    ],
)
def test_the_environment_says_whether_there_is_a_display(monkeypatch, variables, expected):
    for variable, value in variables.items():
        monkeypatch.setenv(variable, value)
    assert has_display() is expected


def test_no_display_is_refused():
    with pytest.raises(UserError, match="DISPLAY is not set"):
        check_display()


def test_every_missing_library_is_named_with_its_package(tmp_path, dead_display):
    renamed = {b"libxcb-cursor.so.0": b"libxcb-cursor.so.9", b"libxcb-icccm.so.4": b"libxcb-icccm.so.9"}
    message = window_refusal(tmp_path, DISPLAY=dead_display, PYTHONPATH=qt_that_needs(tmp_path, renamed))
    debian, fedora = (
        set(message.split(f"{tool} install")[1].splitlines()[0].split()) for tool in ("apt", "dnf")
    )
    assert "libxcb-cursor.so.9" in message
    assert debian >= {"libxcb-cursor0", "libxcb-icccm4"}
    assert fedora >= {"xcb-util-cursor", "xcb-util-wm"}


def test_a_library_of_no_known_package_is_named_with_a_way_to_find_it(tmp_path, dead_display):
    qt = qt_that_needs(tmp_path, {b"libxcb-cursor.so.0": b"libnew-in-qt7.so.0"})
    assert "apt-file search libnew-in-qt7.so.0" in window_refusal(
        tmp_path, DISPLAY=dead_display, PYTHONPATH=qt
    )


@pytest.mark.usefixtures("x_display")
def test_a_display_with_no_server_is_named(tmp_path, dead_display):
    message = window_refusal(tmp_path, DISPLAY=dead_display)
    assert "cannot be reached" in message
    assert f"DISPLAY={dead_display}" in message


@pytest.mark.parametrize("wayland_is_gone", [False, True])
def test_qt_starts_on_a_display_that_passed_the_check(tmp_path, x_display, wayland_is_gone):
    code = """
import sys
from rmdesk.cli.display import check_display
check_display()
assert "PySide6" not in sys.modules
from PySide6.QtWidgets import QApplication
print(QApplication([]).platformName())
"""
    wayland = {"WAYLAND_DISPLAY": str(tmp_path / "gone")} if wayland_is_gone else {}
    result = python(code, DISPLAY=x_display, **wayland)
    assert (result.returncode, result.stdout) == (0, "xcb\n"), result.stderr
