"""Builds Evenline into dist/, and runs the self-test of what it has built.

On Windows, or with --wine: the installer and the portable zip. On Linux: a bundle for Linux.
"""

import argparse
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import host
import installer

MOST_INSTALLER_BYTES = 100_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wine", action="store_true", help="build for Windows, on Linux, as root")
    parser.add_argument("--quick", action="store_true", help="no archive; a loosely packed setup")
    arguments = parser.parse_args()
    if not arguments.wine and sys.platform != "win32":
        host.require_qt_libraries()
        host.require_programs({"objdump": "binutils"})
        self_test = bundle_here("linux", "\n".join([*host.dependencies(), "pyinstaller"]))
        self_test()
        if not arguments.quick:
            archive("linux", "gztar", "linux")
        return
    if arguments.wine:
        self_test = bundle_under_wine()
    else:
        installer.find_makensis()
        self_test = bundle_here("windows", host.WINDOWS_PINS.read_text("utf-8"))
    try:
        with host.in_background(pack_installer, arguments.quick):
            self_test()
            if not arguments.quick:
                archive("windows", "zip", "portable")
    except BaseException:
        installer.SETUP.unlink(missing_ok=True)
        raise
    if not arguments.quick and installer.SETUP.stat().st_size > MOST_INSTALLER_BYTES:
        sys.exit("The installer is too large: look for a new library in the bundle.")


def pack_installer(quick: bool) -> None:
    with host.step("Packing the installer"):
        installer.pack(quick=quick)
    report(installer.SETUP)


def pyinstaller(system: str) -> list[str]:
    folders = ["--distpath", f"dist/{system}", "--workpath", f"build/{system}"]
    return ["-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *folders, "build.spec"]


def bundle_here(system: str, requirements: str) -> Callable[[], object]:
    """Build the bundle on this system, and return a function that runs its self-test."""
    wanted = [line for line in requirements.splitlines() if not line.startswith("#")]
    python = host.environment(host.ROOT / ".venv-build", wanted)
    with host.step("Bundling"):
        host.run(python, *pyinstaller(system), cwd=host.ROOT)
    has_screen = system == "windows" or os.environ.get("DISPLAY")
    settings = os.environ | ({} if has_screen else {"QT_QPA_PLATFORM": "offscreen"})
    program = host.DIST / system / "Evenline/evenline-cli"
    return host.step("Self-test")(lambda: host.run(program, "--self-test", env=settings))


def bundle_under_wine() -> Callable[[], object]:
    import wine

    wine.enter()
    prefix = wine.Prefix("build")
    with host.step("Bundling"):
        prefix.run(wine.PYTHON, *pyinstaller("windows"))
    program = "dist/windows/Evenline/evenline-cli.exe"
    return host.step("Self-test")(lambda: prefix.run(program, "--self-test"))


def archive(system: str, kind: str, name: str) -> None:
    with host.step("Packing the archive"):
        stem = host.DIST / f"Evenline-{host.VERSION}-{name}"
        report(Path(shutil.make_archive(str(stem), kind, host.DIST / system, "Evenline")))


def report(path: Path) -> None:
    print(f"{path}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
