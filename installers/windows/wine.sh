#!/bin/sh
# Builds the Windows installer on Linux, into dist/. It needs Wine 10, NSIS, micromamba and a display.
set -eu
cd "$(dirname "$0")/../.."
python="$PWD/build/wine-python"
export WINEPREFIX="${WINEPREFIX:-$PWD/build/wine}" WINEDEBUG=-all
# No dialog may wait for a click, and Microsoft's runtimes are to be tried, not Wine's stand-ins.
runtimes=ucrtbase,msvcp140,msvcp140_1,msvcp140_2,vcruntime140,vcruntime140_1
export WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe=;$runtimes=n,b"

if [ ! -e "$python/python.exe" ]; then
    micromamba create --yes --quiet --prefix "$python" --platform win-64 --channel conda-forge python=3.11
    # micromamba puts pip where Linux would have it, and to Windows lib and Lib are one name.
    rm -rf "$python/lib"
fi
# NumPy needs more of the C library than Wine 10 has. conda-forge's Python comes with Microsoft's own.
wine wineboot
cp --remove-destination "$python/ucrtbase.dll" "$WINEPREFIX/drive_c/windows/system32"
# As in an activated conda environment, so that PyInstaller finds SQLite and the like.
export WINEPATH="Z:$python/Library/bin"
# The newest Qt needs the ICU library of Windows, which Wine 10 lacks.
echo "PySide6-Essentials<6.10" > build/wine-constraints.txt
PIP_CONSTRAINT=build/wine-constraints.txt wine "$python/python.exe" installers/build.py
makensis -V2 installers/windows/rmdesk.nsi
ls -l dist/*-setup.exe
