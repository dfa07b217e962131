"""The archive and the .deb."""

from __future__ import annotations

import gzip
import hashlib
import os
import platform
import re
import shutil
import tarfile
from email.utils import formatdate
from pathlib import Path

from bundle import debian
from bundle.icons import DRAWING, save_icon
from bundle.places import DIST, FOLDER, HERE, NOTICES, SUMMARY, VERSION, WORK
from bundle.tools import BuildError, need, output_of, run
from rmdesk.cli.display import missing_libraries

_MAINTAINER = "The rmdesk authors"
_ICON_SIZES = (32, 48, 256)


def check_tools() -> None:
    need("dpkg-deb", "Build on Debian or Ubuntu; the archive also runs on other systems.")
    need("objdump", "Install it with: sudo apt install binutils")
    if missing := missing_libraries("xcb") or missing_libraries("wayland"):
        raise BuildError(missing)


def pack() -> list[Path]:
    _set_permissions(FOLDER)
    return [_archive(), _deb()]


def _archive() -> Path:
    def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = ""
        return member

    file = DIST / f"rmdesk-{VERSION}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(file, "w:gz", compresslevel=6) as archive:
        archive.add(FOLDER, f"rmdesk-{VERSION}", filter=anonymous)
    return file


def _deb() -> Path:
    root, file = WORK / "deb", DIST / f"rmdesk_{VERSION}_{debian.architecture()}.deb"
    shutil.copytree(FOLDER, root / "usr/lib/rmdesk", copy_function=os.link)
    add_to_desktop(root / "usr")
    _add_documents(root / "usr/share/doc/rmdesk")
    _describe(root)
    _set_permissions(root)
    # Even this low level takes a minute or two.
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", root, file)
    return file


def add_to_desktop(usr: Path) -> None:
    """The command, the menu entry, the file type and the icon. dpkg's triggers make the desktop see them."""
    _placed(usr / "bin/rmdesk").symlink_to("../lib/rmdesk/rmdesk")
    shutil.copyfile(HERE / "linux/rmdesk.desktop", _placed(usr / "share/applications/rmdesk.desktop"))
    shutil.copyfile(HERE / "linux/rmdesk.xml", _placed(usr / "share/mime/packages/rmdesk.xml"))
    shutil.copyfile(DRAWING, _placed(usr / "share/icons/hicolor/scalable/apps/rmdesk.svg"))
    for size in _ICON_SIZES:
        save_icon(usr / f"share/icons/hicolor/{size}x{size}/apps/rmdesk.png", size)


def _add_documents(folder: Path) -> None:
    others = f"\nThe licences of the software that comes with it are in /usr/lib/rmdesk/{NOTICES.name}.\n"
    _placed(folder / "copyright").write_text((FOLDER / "LICENSE").read_text("utf-8") + others, "utf-8")
    (folder / "manual").symlink_to("../../../lib/rmdesk/docs")
    entry = f"rmdesk ({VERSION}) stable; urgency=medium\n\n  * Release {VERSION}.\n\n"
    (folder / "changelog.gz").write_bytes(
        gzip.compress(f"{entry} -- {_MAINTAINER}  {formatdate(localtime=True)}\n".encode(), mtime=0)
    )


def _describe(root: Path) -> None:
    files = sorted(file for file in root.rglob("*") if file.is_file() and not file.is_symlink())
    fields = {
        "Package": "rmdesk",
        "Version": VERSION,
        "Architecture": debian.architecture(),
        "Maintainer": _MAINTAINER,
        "Installed-Size": sum(file.stat().st_size // 1024 + 1 for file in files),
        "Depends": ", ".join(depends(files)),
        "Recommends": "hicolor-icon-theme, shared-mime-info",
        "Section": "misc",
        "Priority": "optional",
        "Description": f"{SUMMARY}\n"
        " For each order it says whether to take it, what date to quote and when to\n"
        " release it. It brings its own Python, and opens no network connection.",
    }
    sums = (f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(root)}\n" for file in files)
    _placed(root / "DEBIAN/md5sums").write_text("".join(sums), "utf-8")
    (root / "DEBIAN/control").write_text("".join(f"{key}: {text}\n" for key, text in fields.items()), "utf-8")


def depends(files: list[Path]) -> list[str]:
    """The packages of the libraries that these files link to, and do not bring along."""
    binaries = [file for file in files if _is_binary(file)]
    linked = set(re.findall(r"NEEDED +(\S+)", output_of("objdump", "--private-headers", *binaries)))
    resolved = re.findall(r"(\S+) => (/\S+)", output_of("ldd", *binaries))
    outside = {name: Path(file) for name, file in resolved if not Path(file).is_relative_to(WORK)}
    # OR-Tools has a zlib of its own in .libs, which the others do not see.
    shared = {file.name for file in binaries if file.parent.name != ".libs"}
    packages = set()
    for name in sorted(linked - shared):
        if name in outside and (package := debian.package_of(outside[name])):
            packages.add(package)
        elif not name.startswith("ld-") and not any(file.name == name for file in binaries):
            raise BuildError(f"the bundle links to {name}, which no installed package has.")
    # Python and its libraries were linked against this C library, and may use all that it has.
    return [f"libc6 (>= {platform.libc_ver()[1]})", *sorted(packages - {"libc6"})]


def _is_binary(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) == b"\x7fELF"


def _set_permissions(root: Path) -> None:
    """Everyone may read it, whatever the umask of the one who builds."""
    for path in (root, *root.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or path.name == "rmdesk" else 0o644)


def _placed(file: Path) -> Path:
    file.parent.mkdir(parents=True, exist_ok=True)
    return file
