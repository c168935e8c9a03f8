"""Provides helpers for the set-up and build scripts, using only the standard library."""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import time
import tomllib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(os.path.abspath(__file__)).parents[1]
DIST = ROOT / "dist"
VERSION: str = runpy.run_path(str(ROOT / "core/version.py"))["VERSION"]
WINDOWS_PINS = ROOT / "packaging/requirements-windows.txt"


def run(*command: object, **options: Any) -> Any:
    """Run a command. If it fails, end the script with a line that names the command."""
    words = [str(word) for word in command]
    done = subprocess.run(words, **options)
    if done.returncode:
        sys.exit(f"Failed with exit code {done.returncode}: {' '.join(words)}")
    return done.stdout


@contextmanager
def step(title: str) -> Iterator[None]:
    print(f"== {title}", flush=True)
    began = time.perf_counter()
    yield
    print(f"== {title}: {time.perf_counter() - began:.0f} s", flush=True)


@contextmanager
def in_background(
    work: Callable[..., object], *arguments: object, **options: object
) -> Iterator[None]:
    """Run `work` on a thread while the block runs, and fail if either fails."""
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(work, *arguments, **options)
        yield
        outcome.result()


@contextmanager
def once(marker: Path, *inputs: object) -> Iterator[bool]:
    """Yield whether the block's work is due, because it was never finished for these inputs."""
    digest = hashlib.sha256(repr(inputs).encode()).hexdigest()
    is_due = not marker.exists() or marker.read_text() != digest
    if is_due:
        marker.unlink(missing_ok=True)
    yield is_due
    if is_due:
        marker.write_text(digest)


def dependencies(*extras: str) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    optional = project["optional-dependencies"]
    return [*project["dependencies"], *(name for extra in extras for name in optional[extra])]


def environment(folder: Path, requirements: Sequence[str], group: str = "all") -> Path:
    """Set up a virtual environment with these requirements, and return its Python."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not any(python.parent.glob("pip*")):
        if not _can_make_environments():
            install_system_packages(["python3-venv"])
        run(sys.executable, "-m", "venv", folder)
    with once(folder / f"installed-{group}", requirements) as is_due:
        if is_due and requirements:
            with step(f"Installing into {folder.name}"):
                run(python, "-m", "pip", "install", "--quiet", *requirements)
    return python


def _can_make_environments() -> bool:
    """Tell whether venv works. On Debian it needs one more package."""
    return not subprocess.run([sys.executable, "-c", "import ensurepip"]).returncode


def install_system_packages(packages: Sequence[str]) -> None:
    """Install packages with apt, through sudo unless the user is root."""
    if not packages:
        return
    print(f"These system packages are needed: {' '.join(packages)}", flush=True)
    sudo = [] if sys.platform == "win32" or os.geteuid() == 0 else ["sudo"]
    if not all(map(shutil.which, ["apt-get", *sudo])):
        sys.exit("Those are Debian's names. Install them or their equivalents, then try again.")
    # One unreachable source among several must not stop the install.
    subprocess.run([*sudo, "apt-get", "update", "-qq"])
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "-qq"]
    run(*sudo, *apt, "--no-install-recommends", *packages)


def require_programs(packages: dict[str, str]) -> None:
    """Install the programs that are missing. `packages` gives the Debian package of each."""
    install_system_packages([name for tool, name in packages.items() if not shutil.which(tool)])


def require_qt_libraries() -> None:
    if sys.platform == "linux":
        system = runpy.run_path(str(ROOT / "gui/shell/system.py"))
        install_system_packages(list(system["missing"](system["ALWAYS"] | system["X11"]).values()))
