"""Hides widgets that do not fit, so that none is cut on a small screen."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget


def width_of(widgets: Iterable[QWidget], gap: int = 0) -> int:
    return sum(min(each.sizeHint().width(), each.maximumWidth()) + gap for each in widgets)


def show_what_fits(widgets: Iterable[QWidget], room: float, gap: int = 0) -> None:
    """Show the widgets in order for as long as they fit into `room`, and hide the rest."""
    for widget in widgets:
        room -= width_of([widget], gap)
        widget.setVisible(room >= 0)
