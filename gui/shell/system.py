"""Checks that a Linux system has the libraries that Qt needs.

Qt aborts if one is missing, so this module runs first and does not import Qt.
"""

import ctypes
import os
import sys

# Qt's own libraries need these, each given with its package on Debian and Ubuntu.
ALWAYS = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
# Qt's plug-in for X11 also needs these.
X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def startup_problem() -> str | None:
    """Say why no window can open here and what to do about it, or return None if one can."""
    if sys.platform != "linux":
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    # A bundle has no plug-in for Wayland, and goes through its X11 server.
    if not platform and os.environ.get("WAYLAND_DISPLAY") and not getattr(sys, "frozen", False):
        platform = "wayland"
    uses_x11 = platform in ("", "xcb")
    if absent := missing(ALWAYS | X11 if uses_x11 else ALWAYS):
        return (
            "Evenline's window needs system libraries that are missing. On Debian or Ubuntu:\n\n"
            f"    sudo apt-get install {' '.join(absent.values())}\n\n"
            f"Elsewhere, install the packages that hold {', '.join(absent)}."
        )
    if uses_x11 and not os.environ.get("DISPLAY"):
        return (
            "Evenline's window needs a display, and DISPLAY is not set.\n"
            "The command line needs none (see --help), nor does --self-test with "
            "QT_QPA_PLATFORM=offscreen."
        )
    return None


def missing(needed: dict[str, str]) -> dict[str, str]:
    return {library: package for library, package in needed.items() if not _loads(library)}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
