"""Translates texts for code that is not in a QObject."""

from PySide6.QtCore import QCoreApplication


def tr(text: str) -> str:
    # One catalogue serves all classes, so the context is not used.
    return QCoreApplication.translate("", text)
