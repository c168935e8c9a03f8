"""Says where the window keeps its settings, its recovery files and its log."""

import os
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QSettings

_OVERRIDE = "EVENLINE_HOME"


def data_folder() -> Path:
    return Path(os.environ.get(_OVERRIDE) or user_data_path("Evenline", appauthor=False))


def use_settings_file() -> None:
    """Make `QSettings()` a plain file, in the folder that EVENLINE_HOME names if it is set."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    if home := os.environ.get(_OVERRIDE):
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
