"""Defines the light and the dark colours, and formats users' text and times for display."""

import html
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from PySide6.QtCore import QLocale, QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from core.basics.message import translate
from core.basics.times import amount, format_time


class ThemeChoice(StrEnum):
    """Names the theme that the user has chosen."""

    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


@dataclass(frozen=True)
class Colours:
    """Holds a theme's colours. Those from `text` on, but for `grid`, are readable as text."""

    window: QColor
    # This is the background of tables and charts.
    base: QColor
    alternate: QColor
    button: QColor
    text: QColor
    muted: QColor
    grid: QColor
    accent: QColor
    error: QColor
    warning: QColor
    success: QColor


def _colours(names: str) -> Colours:
    return Colours(*(QColor(f"#{name}") for name in names.split()))


LIGHT = _colours("f3f4f6 ffffff f7f8fa fafafb 1b1f24 5c6570 dadee3 1c64c8 c0272d 8f5a00 19743a")
DARK = _colours("26292e 1b1d21 212429 383c44 e6e8eb a3abb5 3d424a 6aaaf8 ff8582 edb54a 62cb86")

# Neighbouring stations' colours differ in lightness as well as in hue.
_STATIONS = (
    "#4e86c6 #f2a444 #4a9f6e #e58b8b #8b72c4 #7fcdd0 "
    "#c9694a #b9cb6a #c566a5 #e8d271 #6b8794 #b7b0ea"
).split()


class _Theme(QObject):
    """Holds the theme in use, and applies it to the application."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice: ThemeChoice | None = None
        self.colours = LIGHT

    def refresh(self) -> None:
        is_dark = self.choice is ThemeChoice.DARK or (
            self.choice is ThemeChoice.SYSTEM
            and QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        )
        self.colours = DARK if is_dark else LIGHT
        QApplication.setPalette(_palette(self.colours))
        # A dark menu's edge is hard to see, so the menu gets a lighter background.
        raised = replace(DARK, base=blend(DARK.button, DARK.window, 0.6)) if is_dark else LIGHT
        QApplication.setPalette(_palette(raised), "QMenu")  # type: ignore[arg-type]
        # A style sheet keeps the palette that was in use when it was set, so it is set again.
        for widget in QApplication.allWidgets():
            if sheet := widget.styleSheet():
                widget.setStyleSheet(sheet)
        self.changed.emit()


_theme = _Theme()
# Connect a method of a QObject, not a lambda, so that the connection ends with the object.
changed = _theme.changed


def apply(choice: ThemeChoice) -> None:
    """Give the application this theme. With SYSTEM it follows later changes too."""
    hints = QApplication.styleHints()
    if _theme.choice is None:
        QApplication.setStyle("Fusion")
        hints.colorSchemeChanged.connect(_theme.refresh)
    _theme.choice = choice
    # This colours the title bar, where the system allows it.
    schemes = {ThemeChoice.LIGHT: Qt.ColorScheme.Light, ThemeChoice.DARK: Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
    _theme.refresh()


def colours() -> Colours:
    """Return the colours of the theme in use. Printing always uses LIGHT instead."""
    return _theme.colours


def is_dark() -> bool:
    return _theme.colours is DARK


def station_colour(number: int) -> QColor:
    """Return the colour of a station, counted from 1. It is the same in every theme."""
    return QColor(_STATIONS[(number - 1) % len(_STATIONS)])


def text_on(colour: QColor) -> QColor:
    """Return near-black or white, whichever is easier to read on `colour`."""
    luminance = 0.2126 * colour.redF() ** 2.2 + 0.7152 * colour.greenF() ** 2.2
    return QColor("#101215" if luminance + 0.0722 * colour.blueF() ** 2.2 > 0.19 else "#ffffff")


def blend(colour: QColor, onto: QColor, share: float) -> QColor:
    """Mix a share of `colour` into `onto`."""
    return QColor.fromRgbF(
        colour.redF() * share + onto.redF() * (1 - share),
        colour.greenF() * share + onto.greenF() * (1 - share),
        colour.blueF() * share + onto.blueF() * (1 - share),
    )


def plain(text: str) -> str:
    """Escape `text`, so that a tooltip or a label shows it literally."""
    return f'<span style="white-space:pre-wrap">{html.escape(text)}</span>'


def time_text(time: Decimal, unit: str | None = None) -> str:
    """Format a time with the user's decimal mark, and with its unit if one is given."""
    text = format_time(time, decimal_mark=decimal_mark())
    return translate(amount(grouped(text), unit)) if unit else text


def grouped(number: str) -> str:
    """Put the user's group mark into a formatted number. A text to be edited must have none."""
    whole, mark, decimals = number.partition(decimal_mark())
    if len(whole) < 4 or not whole.isdecimal():
        return number
    return f"{int(whole):,}".replace(",", QLocale().groupSeparator()) + mark + decimals


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def _palette(c: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(c.button, c.window)
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), c.text),
        ((role.Base, role.ToolTipBase), c.base),
        ((role.AlternateBase,), c.alternate),
        ((role.PlaceholderText,), c.muted),
        ((role.Mid,), c.grid),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), c.accent),
        ((role.HighlightedText,), text_on(c.accent)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    disabled = QPalette.ColorGroup.Disabled
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(disabled, each, blend(c.text, c.window, 0.42))
    palette.setColor(disabled, role.Base, c.window)
    palette.setColor(disabled, role.Light, c.window)
    return palette
