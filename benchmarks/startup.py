"""Seconds from starting a built bundle until its window shows, and until its first balance.

    python benchmarks/startup.py [--wine] [--runs N]

The bundle opens the first example on a virtual screen, and F5 is pressed as soon as it has. The
balance counts once the solve has ended and the title shows unsaved work.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "packaging"))

import host
import screen
import wine

EXAMPLE = "resources/examples/cargo-bike.evenline"


def measure(start: Callable[[], subprocess.Popen[bytes]]) -> tuple[float, float]:
    began = time.perf_counter()
    program = start()
    screen.wait_until(lambda: screen.windows(" Evenline$"), "the window")
    shown = time.perf_counter() - began
    screen.focus("^cargo-bike")
    screen.press("F5")
    screen.wait_until(lambda: screen.windows(r"^cargo-bike.*\*"), "the balance")
    balanced = time.perf_counter() - began
    # With the balance undone there is nothing to save.
    screen.press("ctrl+z", "ctrl+q")
    screen.wait_until(lambda: program.poll() is not None, "the program to end")
    return shown, balanced


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wine", action="store_true", help="the Windows bundle; needs root")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        if arguments.wine:
            wine.enter()
            windows = wine.Prefix("build")
            # On Windows, the system is already up.
            windows.start("notepad")
            screen.focus("Notepad")
            start = partial(windows.start, "dist/windows/Evenline/Evenline.exe", EXAMPLE)
        else:
            host.require_programs(screen.PROGRAMS)
            screen.start()
            command = [host.DIST / "linux/Evenline/Evenline", host.ROOT / EXAMPLE]
            settings = os.environ | {"EVENLINE_HOME": home, "QT_QPA_PLATFORM": "xcb"}
            start = partial(subprocess.Popen, command, env=settings)
        runs = [measure(start) for _ in range(arguments.runs)]
    for what, seconds in zip(("window", "first balance"), zip(*runs, strict=True), strict=True):
        each = " ".join(f"{value:.2f}" for value in seconds)
        print(f"{what}: median {statistics.median(seconds):.2f} s (each run: {each})")


if __name__ == "__main__":
    main()
