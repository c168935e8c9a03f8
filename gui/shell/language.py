"""Chooses the window's language, and applies it to Qt and to `core`."""

import ctypes
import re
import sys
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLibraryInfo, QLocale, QObject, QSettings, QTranslator, Signal
from PySide6.QtGui import QActionGroup, QFont
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from core.basics.languages import LANGUAGES, language
from core.basics.message import Language, speak, spoken
from gui.widgets.actions import action

_KEY = "window/language"
_QT_CLASS = re.compile("Q[A-Z]")
_MUI_LANGUAGE_NAME = 8
# These keyboards have the English names on their keys, but Qt translates them: Alt is "Seçenek".
_ENGLISH_KEYS = {"tr"}
_UNLABELLED_KEYS = {"Left", "Right", "Up", "Down", "Space"}
# By default Qt takes each character from the first font that has it, often a Japanese one.
_CHINESE_FONTS = ["Microsoft YaHei UI", "Microsoft YaHei", "Noto Sans CJK SC", "PingFang SC"]


class _Translator(QTranslator):
    """Answers `tr` from the catalogue, and leaves the texts of Qt's classes to Qt."""

    def isEmpty(self) -> bool:
        return False

    def translate(  # type: ignore[override]
        self, context: str, text: str, disambiguation: str | None = None, count: int = -1
    ) -> str | None:
        if (
            context == "QShortcut"
            and spoken().code in _ENGLISH_KEYS
            and text not in _UNLABELLED_KEYS
        ):
            return text
        is_qt_text = _QT_CLASS.match(context or "")
        return None if is_qt_text else spoken().catalogue.pgettext(disambiguation or "", text)


class _LanguageSignals(QObject):
    """Owns the module's signal."""

    chosen = Signal()


_signals = _LanguageSignals()
# This is emitted when the user chooses another language. The window must then be made anew.
chosen = _signals.chosen


def preferred_code() -> str:
    """Return the code of the user's chosen language, or else of the system's, or else "en"."""
    system = (name.partition("-")[0] for name in _display_languages())
    return next(code for code in (_stored(), *system, "en") if code in LANGUAGES)


def _display_languages() -> list[str]:
    """Return the system's display languages, such as "en-US", with the preferred one first.

    Qt 6.8 puts the language of the regional format before them, so Windows is asked directly.
    """
    if sys.platform == "win32":
        names = ctypes.create_unicode_buffer(1024)
        count, size = ctypes.c_ulong(), ctypes.c_ulong(len(names))
        if ctypes.windll.kernel32.GetUserPreferredUILanguages(
            _MUI_LANGUAGE_NAME, ctypes.byref(count), names, ctypes.byref(size)
        ):
            return "".join(names[: size.value]).split("\0")[: count.value]
    return QLocale.system().uiLanguages()


def apply(given: Language | None = None) -> None:
    """Use this language, or else the preferred one, for all widgets made from now on."""
    new, application = given or language(preferred_code()), QApplication.instance()
    assert application is not None
    home = QLocale(LANGUAGES[new.code].locale)
    # Numbers follow the regional settings in every language, as the user's spreadsheet does.
    locale = QLocale.system()
    QLocale.setDefault(locale)
    mark = "," if locale.decimalPoint() == "," else "."
    speak(replace(new, decimal_mark=mark, group_mark=locale.groupSeparator(), groups_times=True))
    for old in application.findChildren(QTranslator):
        application.removeTranslator(old)
        old.setParent(None)
    if new is not language("en"):
        qt = QTranslator(application)
        qt.load(home, "qtbase", "_", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
        application.installTranslator(qt)
        application.installTranslator(_Translator(application))
    family = QApplication.font().family()
    QFont.removeSubstitutions(family)
    if new.code == "zh":
        QFont.insertSubstitutions(family, _CHINESE_FONTS)


def _stored() -> str:
    code = str(QSettings().value(_KEY))
    return code if code in LANGUAGES else ""


class LanguageMenu(QMenu):
    """Lists the languages, each by its own name."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        # The English word helps a user who cannot read the present language.
        hint = "" if spoken().code == "en" else " (Language)"
        self.setTitle(self.tr("&Language") + hint)
        names = {code: info.own_name for code, info in LANGUAGES.items()}
        group = QActionGroup(self)
        for code, name in {"": self.tr("As the &system"), **names}.items():
            entry = action(group, name, partial(choose, code))
            entry.setCheckable(True)
            entry.setChecked(code == _stored())
            self.addAction(entry)


def choose(code: str) -> None:
    """Store the user's choice. The empty code stands for the system's language."""
    if code != _stored():
        QSettings().setValue(_KEY, code)
        chosen.emit()
