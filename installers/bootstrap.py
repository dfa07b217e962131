"""Installs rmdesk from this checkout into .venv, if need be, and starts it.

python3 installers/bootstrap.py                  opens the window on an example
python3 installers/bootstrap.py test [ARGUMENTS] runs the tests; the arguments go to pytest
python3 installers/bootstrap.py ARGUMENTS        runs `rmdesk ARGUMENTS`
"""

# Only the standard library, and only syntax that an old Python can read far enough to say that it is too old.
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
STAMP = VENV / "installed-from"
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"rmdesk needs Python {OLDEST_PYTHON[0]}.{OLDEST_PYTHON[1]} or later, and this is {VERSION}.\n"
            "Get a newer one from https://www.python.org/downloads/ and run this script with it."
        )
    if not PYTHON.exists() or not STAMP.exists() or STAMP.read_text() != fingerprint():
        make_environment()
        install()
    if arguments[:1] == ["test"]:
        return run([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]], ROOT)
    return run([PROGRAMS / "rmdesk", *(arguments or ["--example", "machine-shop"])], Path.cwd())


def fingerprint() -> str:
    """An editable install follows the code, but not a change of dependencies or a move of the folder."""
    return hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()


def make_environment() -> None:
    if not succeeds("-c", f"import sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"):
        try:
            venv.create(VENV, clear=(VENV / "pyvenv.cfg").exists(), symlinks=os.name != "nt")
        except OSError as error:
            sys.exit(f"Cannot make {VENV}: {error}")
    if not succeeds("-m", "pip", "--version") and not succeeds("-m", "ensurepip"):
        sys.exit(
            "This Python cannot set up pip, because its ensurepip module is missing or disabled.\n"
            f"On Debian or Ubuntu: sudo apt install python{VERSION}-venv\n"
            "Then run this command again."
        )


def install() -> None:
    print(f"Installing rmdesk and its libraries into {VENV}. This takes a minute or two.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", ".[dev]"]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr) != 0:
        sys.exit("The installation failed; pip's message is above. Mend that, and run this command again.")
    STAMP.write_text(fingerprint())


def succeeds(*arguments: str) -> bool:
    try:
        return subprocess.run([PYTHON, *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def run(command: "list[str | Path]", folder: Path) -> int:
    program = subprocess.Popen(command, cwd=folder)
    while True:
        try:
            return program.wait()
        except KeyboardInterrupt:
            pass  # The program got the same Ctrl+C, and may still be saving.


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command to go on.")
