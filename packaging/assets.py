"""Makes what a bundle holds besides the source: kernels, the icon, texts and licences."""

import json
import os
import shutil
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QImage, QPainter

import host
import installer_texts
from core.solver import kernel_cache
from gui.shell import licences
from gui.widgets import icons


@contextmanager
def compiling_kernels(cache: Path) -> Iterator[Path]:
    """Compile the kernels for any x86-64 processor in the background, and yield their folder.

    A second build compiles only what has changed.
    """
    settings = os.environ | kernel_cache.PORTABLE_CPU | {"EVENLINE_CACHE": str(cache)}
    program = [sys.executable, "-c", "from core.compiling import prepare; prepare()"]
    kernels = cache / kernel_cache.folder().name
    with (
        host.step("Compiling the kernels"),
        host.in_background(host.run, *program, cwd=host.ROOT, env=settings),
    ):
        yield kernels
    for folder in kernel_cache.outdated(kernels):
        shutil.rmtree(folder)


def write_icon(path: Path) -> None:
    """Write an .ico file with a PNG for each size. Qt would write only one size."""
    directory, pictures = struct.pack("<3H", 0, 1, len(icons.SIZES)), b""
    for size in icons.SIZES:
        picture = QBuffer()
        icons.icon_image(size).save(picture, "PNG")
        start = 6 + 16 * len(icons.SIZES) + len(pictures)
        side = size % 256
        directory += struct.pack("<4B2H2I", side, side, 0, 0, 1, 32, picture.size(), start)
        pictures += picture.data().data()
    path.write_bytes(directory + pictures)


def write_banner(path: Path) -> None:
    """Draw the side picture of the installer's first and last pages, at twice its size."""
    banner = QImage(328, 628, QImage.Format.Format_RGB32)
    banner.fill(QColor("#1c5bb4"))
    with QPainter(banner) as painter:
        painter.drawImage(36, 120, icons.icon_image(256))
    banner.save(str(path), "BMP")


def write_licences(folder: Path) -> None:
    """Write the licences as JSON for the About dialog, and as a text file."""
    texts = licences.resource_text("Rust-crates")
    if crates := [
        c for name in licences.PACKAGES for c in licences.crates_without_text(name, texts)
    ]:
        sys.exit(f"Add the licences of {', '.join(crates)} to resources/licences/Rust-crates.txt.")
    notices = licences.notices() | dict([licences.package_notice("pyinstaller")])
    if sys.platform == "win32":
        notices["NSIS"] = licences.resource_text("NSIS")
    (folder / Path(licences.BUNDLED).name).write_text(json.dumps(notices), "utf-8")
    rule = "=" * 79
    parts = (f"{rule}\n{title}\n{rule}\n\n{text}\n\n" for title, text in notices.items())
    (folder / "Licences.txt").write_text("".join(parts), "utf-8")


def make(folder: Path) -> list[tuple[str, str]]:
    """Write everything to `folder`, and return PyInstaller's list of data."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    write_icon(folder / "evenline.ico")
    write_banner(folder / "banner.bmp")
    write_licences(folder)
    (folder / "texts.nsh").write_text(installer_texts.script(), "utf-8-sig")
    root = host.ROOT
    resources = (p for p in (root / "resources").rglob("*.*") if p.suffix not in (".py", ".pyc"))
    return [
        *((str(path), str(path.parent.relative_to(root))) for path in resources),
        (str(folder / Path(licences.BUNDLED).name), "resources/licences"),
    ]
