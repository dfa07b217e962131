"""Where the frozen program starts."""

import multiprocessing
import os
import sys
from pathlib import Path


def give_streams() -> None:
    """A program without a console, as the window is on Windows, has None for these."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115


def keep_libraries_private() -> None:
    """The loader has read the bundle's library path by now. Other programs must not inherit it."""
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ.pop("LD_LIBRARY_PATH_ORIG")
    else:
        os.environ.pop("LD_LIBRARY_PATH", None)
    # A study's workers are this same program, and so must set that path up anew.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


def cache_for_the_user() -> None:
    """Numba would write into the bundle if it could, which breaks its signature and outlasts its removal."""
    from platformdirs import user_cache_path

    os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("rmdesk", appauthor=False)))
    if sys.platform == "win32":
        # Numba's cache goes by the program's file, so the window and the commands would void each other's.
        sys.executable = str(Path(sys.executable).with_name("rmdesk.exe"))


if __name__ == "__main__":
    give_streams()
    cache_for_the_user()
    if sys.platform == "linux":
        keep_libraries_private()
    multiprocessing.freeze_support()

    from rmdesk.cli import main

    main()
