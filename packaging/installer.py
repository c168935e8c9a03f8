"""Packs a Windows bundle as the installer, with NSIS."""

import os
import shutil
import sys
import tempfile
from pathlib import Path, PureWindowsPath

import host

BUNDLE = host.DIST / "windows/Evenline"
ASSETS = host.ROOT / "build/windows/build/assets"
SETUP = host.DIST / f"Evenline-{host.VERSION}-setup.exe"


def find_makensis() -> str:
    usual = os.path.join(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=usual)
    return found or sys.exit("The installer needs NSIS 3. Get it with: winget install NSIS.NSIS")


def pack(
    bundle: Path = BUNDLE, output: Path = SETUP, version: str = host.VERSION, quick: bool = False
) -> None:
    # In reverse order, a folder comes after all that it holds.
    paths = sorted(bundle.rglob("*"), reverse=True)
    with tempfile.TemporaryDirectory() as folder:
        removals = Path(folder, "removals.nsh")
        removals.write_text("".join(_removal(path, bundle) for path in paths), "utf-8-sig")
        values = {
            "VERSION": version,
            "OUTPUT": output,
            "BUNDLE": bundle,
            "ASSETS": ASSETS,
            "SIZE_KB": sum(path.stat().st_size for path in paths) // 1024,
            "REMOVALS": removals,
            **({"QUICK": 1} if quick else {}),
        }
        defines = (f"-D{name}={value}" for name, value in values.items())
        host.run(find_makensis(), "-V2", *defines, Path(__file__).with_suffix(".nsi"))


def _removal(path: Path, bundle: Path) -> str:
    name = str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$")
    return f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n'
