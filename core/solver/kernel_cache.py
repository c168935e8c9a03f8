"""Where compiled kernels are kept. Importing this loads neither NumPy nor Numba.

A bundle ships its kernels in a folder that is only read. Any other install compiles them for its
own processor, into a folder of the user's that one stamp over all kernel sources names.
"""

import contextlib
import hashlib
import importlib.util
import os
import shutil
import sys
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import platformdirs

# What every x86-64 PC since 2013 has. Atoms, Celerons and Pentiums lack AVX and BMI.
PORTABLE_CPU = {
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_CPU_FEATURES": "+sse3,+ssse3,+sse4.1,+sse4.2,+popcnt",
}
_SOURCES = Path(__file__).with_name("kernels")
_SHIPPED = Path(__file__).with_name("compiled")
_PREFIX = "kernels-"
_KEEP_SECONDS = 30 * 24 * 3600


@dataclass
class History:
    """What has happened to the kernels in this process."""

    compiled: list[str] = field(default_factory=list)
    all_saved: bool = True
    all_loaded: bool = False


history = History()


@cache
def shipped() -> Path | None:
    return next(_SHIPPED.glob(f"{_PREFIX}*"), None)


@cache
def stamp() -> str:
    if bundled := shipped():
        return bundled.name.removeprefix(_PREFIX)
    digest = hashlib.sha256(repr((sys.version_info[:2], sys.platform)).encode())
    sources = sorted(_SOURCES.rglob("*.py"), key=Path.as_posix)
    for source in (*sources, *_version_file("numba"), *_version_file("llvmlite")):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def folder() -> Path:
    root = os.environ.get("EVENLINE_CACHE") or platformdirs.user_cache_dir("Evenline", False)
    return shipped() or Path(root, _PREFIX + stamp())


def is_complete() -> bool:
    return history.all_loaded or shipped() is not None or os.path.exists(_marker())


def mark_complete() -> None:
    """Record that every kernel is loaded, and drop the kernels of releases long gone."""
    history.all_loaded = True
    if shipped() or not history.all_saved:
        return
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        _marker().touch()
        os.utime(folder())
        for other in folder().parent.glob(_PREFIX + "[0-9a-f]" * 16):
            if time.time() - other.stat().st_mtime > _KEEP_SECONDS:
                shutil.rmtree(other, ignore_errors=True)


def _version_file(package: str) -> list[Path]:
    """Far quicker than importing the package, or asking for its metadata."""
    spec = importlib.util.find_spec(package)
    return list(Path(spec.origin).parent.glob("_version.py")) if spec and spec.origin else []


def _marker() -> Path:
    """One for each processor, as a profile may roam from one computer to another."""
    processor = [os.environ.get(name) for name in ("PROCESSOR_IDENTIFIER", *PORTABLE_CPU)]
    with contextlib.suppress(OSError), open("/proc/cpuinfo", encoding="latin-1") as lines:
        processor.append(next((line for line in lines if line.startswith("flags")), None))
    return folder() / f"complete-{hashlib.sha256(repr(processor).encode()).hexdigest()[:8]}"


if shipped():
    # Numba reads these when it is imported, and finds only the code that was made with them.
    os.environ.update(PORTABLE_CPU)
