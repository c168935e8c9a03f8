"""The threads and the memory that a search may use."""

import contextlib
import ctypes
import os
import re
import sys
from pathlib import Path

from core.basics.goal import Parameters

_IF_UNKNOWN = 2 << 30


def thread_count(parameters: Parameters) -> int:
    if parameters.threads:
        return parameters.threads
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def free_memory() -> int:
    """In bytes, rounded down to a power of two so that it seldom differs between two runs."""
    return 1 << max(min(_limits(), default=_IF_UNKNOWN), 1).bit_length() - 1


def _limits() -> list[int]:
    limits = []
    if sys.platform == "win32":
        # MEMORYSTATUSEX: its own length, then the total and the free bytes of the physical
        # memory, and of what can be committed.
        status = (ctypes.c_uint64 * 8)(64)
        if ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            limits += [status[2], status[4]]
    for file, pattern, unit in (
        ("/proc/meminfo", r"MemAvailable: +(\d+)", 1024),
        ("/proc/self/limits", r"Max address space +(\d+)", 1),
        ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
    ):
        with contextlib.suppress(OSError):
            limits += [int(found) * unit for found in re.findall(pattern, Path(file).read_text())]
    return limits
