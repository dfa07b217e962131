"""A virtual environment with rmdesk's libraries, for bootstrap.py and build.py."""

# Only the standard library, and only syntax that an old Python can read far enough to say that it is too old.
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_OLDEST_PYTHON = (3, 11)
_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"


def check_python() -> None:
    if sys.version_info < _OLDEST_PYTHON:
        sys.exit(
            f"rmdesk needs Python {_OLDEST_PYTHON[0]}.{_OLDEST_PYTHON[1]} or later, and this is {_VERSION}.\n"
            "Get a newer one from https://www.python.org/downloads/ and run this script with it."
        )


class Environment:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.programs = folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = self.programs / ("python.exe" if os.name == "nt" else "python")

    def make(self) -> None:
        """Keeps one that works."""
        if not self._succeeds("-c", f"import sys; sys.exit(sys.version_info < {_OLDEST_PYTHON})"):
            try:
                venv.create(
                    self.folder, clear=(self.folder / "pyvenv.cfg").exists(), symlinks=os.name != "nt"
                )
            except OSError as error:
                sys.exit(f"Cannot make {self.folder}: {error}")
        if not self._succeeds("-m", "pip", "--version") and not self._succeeds("-m", "ensurepip"):
            sys.exit(
                "This Python cannot set up pip, because its ensurepip module is missing or disabled.\n"
                f"On Debian or Ubuntu: sudo apt install python{_VERSION}-venv\n"
                "Then run this command again."
            )

    def install(self, *arguments: str) -> None:
        print(
            f"Installing rmdesk and its libraries into {self.folder}. This takes a minute or two.",
            file=sys.stderr,
        )
        pip = [str(self.python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
        if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr) != 0:
            sys.exit(
                "The installation failed; pip's message is above. Mend that, and run this command again."
            )

    def _succeeds(self, *arguments: str) -> bool:
        try:
            return subprocess.run([self.python, *arguments], capture_output=True).returncode == 0
        except OSError:
            return False
