"""Where compiled kernels are kept. One stamp over all kernel sources names the folder."""

import contextlib
import hashlib
import os
import sys
from functools import cache
from pathlib import Path

import platformdirs

_SOURCES = Path(__file__).with_name("kernels")


@cache
def stamp() -> str:
    digest = hashlib.sha256(repr(sys.version_info[:2]).encode())
    for source in sorted(_SOURCES.rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def folder() -> Path:
    root = os.environ.get("EVENLINE_CACHE") or platformdirs.user_cache_dir("Evenline", False)
    return Path(root, f"kernels-{stamp()}")


def is_complete() -> bool:
    return (folder() / "complete").exists()


def mark_complete() -> None:
    with contextlib.suppress(OSError):
        (folder() / "complete").touch()
