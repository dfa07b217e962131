"""The icon, in the formats that the systems want."""

from __future__ import annotations

from pathlib import Path

from bundle.places import ROOT
from bundle.tools import BuildError

DRAWING = ROOT / "resources" / "icons" / "rmdesk.svg"


def save_icon(file: Path, pixels: int) -> Path:
    """As .png, .ico or .icns, by the file's suffix."""
    # Qt may lack a system library, which the build should get to say first.
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(DRAWING))
    reader.setScaledSize(QSize(pixels, pixels))
    file.parent.mkdir(parents=True, exist_ok=True)
    if not reader.read().save(str(file)):
        raise BuildError(f"Qt cannot write the icon {file}.")
    return file
