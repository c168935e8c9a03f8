"""Asks for a file, starting in the folder that was used last."""

import os
import re
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QSettings, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from gui.widgets import prompts

_FOLDER = "files/folder"


def file_to_open(
    parent: QWidget, title: str, filters: str, proposed: Path | None = None
) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(proposed or _folder()), filters)
    return Path(name) if name else None


def file_to_write(parent: QWidget, title: str, kind: str, stem: str, suffix: str) -> Path | None:
    """Ask for a path that ends in `suffix`, and that may be replaced if it exists."""
    proposed = _folder() / (re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", stem)[:120] + suffix)
    name, _ = QFileDialog.getSaveFileName(parent, title, str(proposed), f"{kind} (*{suffix})")
    if not name:
        return None
    path = Path(name if name.lower().endswith(suffix) else name + suffix)
    if path != Path(name) and os.path.exists(path):
        question = QCoreApplication.translate("Files", "{0} exists already.").format(path.name)
        if (
            prompts.ask(parent, question, "", [QCoreApplication.translate("Files", "&Replace it")])
            is None
        ):
            return None
    remember_folder(path)
    return path


def remember_folder(path: Path) -> None:
    QSettings().setValue(_FOLDER, str(path.parent))


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    known = (str(QSettings().value(_FOLDER, "")), documents)
    return Path(next(filter(os.path.isdir, known), Path.home()))
