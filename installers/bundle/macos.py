"""The application and its disk image. Nobody has run this on macOS yet."""

from __future__ import annotations

import platform
from pathlib import Path

from bundle.places import DIST, FOLDER, VERSION, WORK
from bundle.tools import need, run

ICON = WORK / "rmdesk.icns"
IDENTIFIER = "app.rmdesk"
_PROJECT_TYPE = f"{IDENTIFIER}.project"
PROPERTIES = {
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.business",
    "LSBackgroundOnly": False,
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "rmdesk project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": ICON.name,
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": "rmdesk project",
            "UTTypeConformsTo": ["public.data", "public.database"],
            "UTTypeTagSpecification": {"public.filename-extension": ["rmdesk"]},
        }
    ],
}


def check_tools() -> None:
    for program in ("codesign", "ditto", "hdiutil", "install_name_tool"):
        need(program, "Install Apple's tools with: xcode-select --install")


def pack() -> list[Path]:
    disk, file = WORK / "disk", DIST / f"rmdesk-{VERSION}-macos-{platform.machine()}.dmg"
    disk.mkdir()
    # ditto keeps the links and the signature.
    run("ditto", FOLDER.with_suffix(".app"), disk / "rmdesk.app")
    run("ditto", FOLDER / "docs", disk / "docs")
    run("ditto", FOLDER / "LICENSE", disk / "LICENSE")
    (disk / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-format", "UDZO", "-volname", "rmdesk", "-srcfolder", disk, file)
    return [file]
