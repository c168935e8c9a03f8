"""Runs a virtual screen of 1366 × 768, and sends keys to its windows."""

import atexit
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import host

PROGRAMS = {"Xvfb": "xvfb", "xdotool": "xdotool", "openbox": "openbox", "import": "imagemagick"}
_TIMEOUT_SECONDS = 240

T = TypeVar("T")


def start() -> None:
    """Start Xvfb and set DISPLAY. Its only socket is abstract, so a chroot can reach it."""
    size = ["-screen", "0", "1366x768x24"]
    command = ["Xvfb", "-displayfd", "1", *size, "-nolisten", "unix", "-noreset"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    atexit.register(server.terminate)
    assert server.stdout is not None
    os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
    # The window manager ends when the server does.
    subprocess.Popen(["openbox"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    wait_until(lambda: _xdotool("get_num_desktops"), "the window manager")


def wait_until(probe: Callable[[], T], what: str) -> T:
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while not (seen := probe()):
        if time.monotonic() > deadline:
            screenshot(host.ROOT / "build/gave-up.png")
            sys.exit(f"Gave up waiting for {what}. The screen is in build/gave-up.png.")
        time.sleep(0.02)
    return seen


def windows(title: str) -> list[str]:
    """List the visible windows whose title matches this regular expression."""
    return _xdotool("search", "--onlyvisible", "--name", title).split()


def focus(title: str) -> None:
    """Wait for a window with a matching title, and give it the keyboard focus."""
    window = wait_until(lambda: windows(title), f'a window called "{title}"')[-1]
    _xdotool("windowactivate", "--sync", window)


def title() -> str:
    """Return the title of the window that has the keyboard focus."""
    return _xdotool("getactivewindow", "getwindowname").strip()


def press(*keys: str) -> None:
    _xdotool("key", *keys)


def enter(text: str) -> None:
    _xdotool("type", "--delay", "40", text)
    press("Return")


def screenshot(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    host.run("import", "-window", "root", path)


def _xdotool(*arguments: str) -> str:
    settings = os.environ | {"LC_ALL": "C.UTF-8"}
    done = subprocess.run(["xdotool", *arguments], capture_output=True, env=settings)
    return done.stdout.decode(errors="replace")
