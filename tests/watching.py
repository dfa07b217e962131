"""Notes what this process does that would reach the network, or fail on Windows."""

import os
import re
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

_FORBIDDEN_NAME = re.compile(r'[<>:"|?*\\]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)
_HANDLES = Path("/proc/self/fd")
_watches = []


@contextmanager
def watched():
    """Gives the list of what was noted."""
    if not _watches:
        sys.addaudithook(_hear)  # A hook cannot be removed again.
    noted = []
    _watches.append(noted)
    try:
        yield noted
    finally:
        _watches[-1] = None


def _hear(event, arguments):
    if not _watches or (noted := _watches[-1]) is None:
        return
    if event.startswith("socket.") and event != "socket.gethostname":
        noted.append(event)
    elif event in ("open", "os.mkdir", "sqlite3.connect", "os.rename", "os.remove"):
        for path in arguments[: 2 if event == "os.rename" else 1]:
            if isinstance(path, str | os.PathLike) and not os.fspath(path).startswith(("file:", ":memory:")):
                noted += _troubles(event, Path(path))


def _troubles(event, path):
    if _FORBIDDEN_NAME.search(path.name):
        yield f"Windows forbids the name {path.name}"
    # A lock tries this on purpose, and has another way for Windows.
    if event in ("os.rename", "os.remove") and not path.name.endswith("-lock") and _is_open(path):
        yield f"{event} of {path.name}, which is open"


def _is_open(path):
    for handle in _HANDLES.glob("*"):
        with suppress(OSError):
            if handle.readlink().is_relative_to(path.resolve()):
                return True
    return False
