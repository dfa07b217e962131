"""Builds rmdesk for people who have no Python, into dist/, for the system that it runs on.

python3 installers/build.py

docs/installing.md says what each system needs, and what comes out.
"""

import os
import subprocess
import sys

from environment import ROOT, Environment, check_python

_PYINSTALLER = "pyinstaller>=6.22,<7"


def main() -> int:
    if sys.argv[1:]:
        sys.exit(__doc__)
    check_python()
    # Whatever can be imported may end up in the bundle, so the build sees no other environment.
    os.environ.pop("PYTHONPATH", None)
    tools = Environment(ROOT / "build" / f"python-{sys.version.split()[0]}")
    tools.make()
    tools.install("--no-compile", ".", _PYINSTALLER)
    return subprocess.call([tools.python, "-m", "bundle"], cwd=ROOT / "installers")


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped.")
