"""The project file: one SQLite database."""

import importlib
import sys

# sqlite-utils loads pandas if it can, only to learn a type name, which adds a second to every command.
# A None in sys.modules is Python's way to say that a module is absent.
if "pandas" not in sys.modules:
    sys.modules["pandas"] = None  # type: ignore[assignment]
    try:
        importlib.import_module("sqlite_utils")
    finally:
        del sys.modules["pandas"]
