# PyInstaller's recipe, for all three systems. build.py runs it.
import sys

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules, copy_metadata

from bundle import macos, windows
from bundle.contents import LATE_MODULES, UNUSED_MODULES, Entry, wanted
from bundle.icons import save_icon
from bundle.licences import notices_of
from bundle.places import HERE, NOTICES, VERSION, WORK
from bundle.tools import BuildError

found = Analysis(
    [str(HERE / "frozen" / "start.py"), str(HERE / "frozen" / "self_check.py")],
    # These import their own modules by name, when they are first used.
    hiddenimports=[
        *collect_submodules("rmdesk"),
        *collect_submodules("holidays"),
        *collect_submodules("rich._unicode_data"),
        *LATE_MODULES,
    ],
    # On Windows OR-Tools loads these by their paths in ortools/.libs, where PyInstaller does not look.
    binaries=collect_dynamic_libs("ortools", search_patterns=["*.dll"]),
    datas=[*collect_data_files("rmdesk"), *copy_metadata("rmdesk")],
    excludes=list(UNUSED_MODULES),
    # Numba's cache goes by these source files, and so does the kernel's own checksum.
    module_collection_mode={"rmdesk.planning.shops.scheduled.kernel": "py"},
)
if sys.platform == "linux":
    # This hook makes every command load Qt, to tell it of plugins that it finds by itself.
    found.scripts = [script for script in found.scripts if script[0] != "pyi_rth_pyside6"]
files = wanted(found.binaries + found.datas)

everything = [*files, *map(Entry._make, found.pure + found.scripts)]
try:
    notices = notices_of(each for each in everything if not str(each.source).startswith((str(HERE), str(WORK))))
except BuildError as error:
    sys.exit(str(error))
NOTICES.write_text(notices, encoding="utf-8")
files.append((f"rmdesk/resources/{NOTICES.name}", str(NOTICES), "DATA"))

modules = PYZ(found.pure)


def program(name, without, **options):
    scripts = [script for script in found.scripts if script[0] != without]
    return EXE(modules, scripts, name=name, exclude_binaries=True, upx=False, **options)


program("self-check", without="start")
if sys.platform == "win32":
    # On Windows a program has a console or it has none, so there is one of each.
    icon = str(save_icon(windows.ICON, 256))
    programs = [
        program("rmdesk", without="self_check", icon=icon),
        program("rmdesk-window", without="self_check", icon=icon, console=False),
    ]
else:
    programs = [program("rmdesk", without="self_check", console=sys.platform != "darwin")]
folder = COLLECT(*programs, files, name="rmdesk", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="rmdesk.app",
        icon=str(save_icon(macos.ICON, 512)),
        version=VERSION,
        bundle_identifier=macos.IDENTIFIER,
        info_plist=macos.PROPERTIES,
    )
