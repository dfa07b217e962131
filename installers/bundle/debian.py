"""What the system's package manager knows of a library."""

from __future__ import annotations

from pathlib import Path

from bundle.tools import output_of


def package_of(file: Path) -> str | None:
    real = str(file.resolve())
    # A package may list under /lib what lies in /usr/lib.
    owners = output_of("dpkg-query", "--search", real, real.removeprefix("/usr")).splitlines()
    return next((line.partition(":")[0] for line in owners if not line.startswith("diversion")), None)


def version_of(package: str) -> str:
    return output_of("dpkg-query", "--show", "--showformat=${Version}", f"{package}:{architecture()}")


def architecture() -> str:
    return output_of("dpkg", "--print-architecture").strip()
