import ctypes
from dataclasses import replace
from decimal import Decimal
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QLocale, QObject, QSettings
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialogButtonBox

from core import Balance
from core.basics import languages
from core.basics.message import ENGLISH, Message, speak, translate
from core.basics.times import amount
from core.model.draft import Column
from gui.shell import app, language
from gui.shell.help import QuickStart
from gui.shell.window import MainWindow
from gui.solving.runner import Runner
from gui.solving.takt_dialog import TaktDialog
from gui.widgets import clipboard, numbers, places, prompts, theme
from tests.pseudo import PSEUDO, disguised


@pytest.fixture(autouse=True)
def _english_afterwards():
    yield
    language.apply(ENGLISH)
    speak(ENGLISH)


def on_system(monkeypatch, name):
    class Locale(QLocale):
        system = staticmethod(lambda: QLocale(name))

    monkeypatch.setattr(language, "QLocale", Locale)
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="linux"))


@pytest.mark.parametrize(
    ("system", "chosen", "code", "number"),
    [
        ("de_AT", "", "de", "1\xa0234,5"),
        ("pt_BR", "", "pt", "1.234,5"),
        ("zh_CN", "", "zh", "1,234.5"),
        ("it_IT", "", "en", "1.234,5"),
        ("it_IT", "no such", "en", "1.234,5"),
        ("en_US", "tr", "tr", "1,234.5"),
        ("en_US", "es", "es", "1,234.5"),
        ("de_DE", "zh", "zh", "1.234,5"),
        ("tr_TR", "en", "en", "1.234,5"),
    ],
)
def test_the_system_or_the_menu_chooses(monkeypatch, system, chosen, code, number):
    on_system(monkeypatch, system)
    QSettings().setValue("window/language", chosen)
    language.apply()
    assert language.preferred_code() == code
    assert translate(Message("{n:,}", n=Decimal("1234.5"))) == number
    assert translate(amount(Decimal("1234.50"), "s")).startswith(number)
    assert clipboard.as_text([[Decimal("1.5")]]) == f"1{number[-2]}5\n"


@pytest.mark.parametrize(
    ("display", "code"),
    [("en-US", "en"), ("de-DE\0en-US", "de"), ("it-IT\0fr-FR", "fr"), ("", "tr")],
)
def test_windows_is_asked_for_its_display_language(monkeypatch, display, code):
    def preferred_languages(flags, count, names, size):
        text = display + "\0\0"
        names[: len(text)] = text
        count._obj.value, size._obj.value = display.count("\0") + 1, len(text)
        return flags == 8 and bool(display)

    on_system(monkeypatch, "tr_TR")
    kernel32 = SimpleNamespace(GetUserPreferredUILanguages=preferred_languages)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="win32"))
    assert language.preferred_code() == code


@pytest.mark.parametrize(
    ("code", "keys"), [("tr", "Ctrl+Alt+Esc, Sol"), ("de", "Strg+Alt+Esc, Links")]
)
def test_keys_are_named_as_on_the_keyboard(code, keys):
    language.apply(languages.language(code))
    assert (
        QKeySequence("Ctrl+Alt+Esc, Left").toString(QKeySequence.SequenceFormat.NativeText) == keys
    )


def test_a_question_is_cancelled_in_the_users_language(user):
    language.apply(languages.language("tr"))
    user.will_answer("İptal")
    assert prompts.ask(user.window, "?", "", ["Evet"]) is None


def test_our_texts_come_from_the_catalogue_and_qts_from_qt(qtbot):
    language.apply(PSEUDO)
    qtbot.addWidget(buttons := QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel))
    assert buttons.buttons()[0].text().replace("&", "") == "Abbrechen"
    menu = language.LanguageMenu(buttons)
    assert menu.tr("Größe…") == disguised("Größe…")
    assert menu.title() == disguised("&Language") + " (Language)"
    language.apply(ENGLISH)
    assert menu.tr("Cancel") == QObject.tr("Cancel") == "Cancel"


def test_a_change_of_language_keeps_the_unsaved_work(user, monkeypatch, qtbot):
    monkeypatch.setattr(language, "language", lambda code: PSEUDO if code == "de" else ENGLISH)
    monkeypatch.setattr(Runner, "prepare", lambda _: None)
    user.load("1|Frame|5", "2|Wheel|7")
    user.click_cell(1, Column.NAME)
    user.type("Half typed")
    with qtbot.waitSignal(language.chosen):
        user.choose("View", "Language", "Deutsch")
    old = user._windows.pop()
    user._windows.append(new := app.reopen_window(old))
    assert new.isVisible() and not old.isVisible()
    assert [row.name for row in new.document.draft.rows] == ["Frame", "Half typed"]
    assert new.files.is_modified
    assert len(list(places.data_folder().glob("recovery/*.evenline"))) == 1
    assert new.menuBar().actions()[0].text() == disguised("&File")


@pytest.mark.parametrize("code", languages.LANGUAGES)
def test_all_seven_tabs_fit_the_smallest_window(user, monkeypatch, code):
    monkeypatch.setattr(Runner, "prepare", lambda _: None)
    language.apply(languages.language(code))
    user._windows.append(window := MainWindow())
    document, tabs = window.document, window.results.tabs
    window.files.open_example("heat-pump")
    document.change("", options=replace(document.options, layout="u"))
    document.change("", balance=Balance.today(document.line))
    document.keep()
    window.showNormal()
    window.resize(911, 450)
    window.splitter.setSizes([4300, 5700])
    user.qtbot.wait(20)
    assert window.width() == 911 and sum(map(tabs.isTabVisible, range(tabs.count()))) == 7
    assert tabs.tabBar().sizeHint().width() <= tabs.tabBar().width()


def test_the_quick_start_names_the_buttons_as_they_are_shown(user):
    language.apply(PSEUDO)
    user.choose("Help", "Quick start")
    page = user.window.findChild(QuickStart).browser.toPlainText()
    assert page.startswith("Schnellstart") and "{" not in page and "*" not in page
    assert disguised("&File").replace("&", "") + " > " in page


def test_turkish_has_its_own_units_and_its_percent_sign_first(monkeypatch, qtbot):
    on_system(monkeypatch, "tr_TR")
    language.apply()
    assert numbers.percent_text(0.869) == "%86,9"
    assert [theme.time_text(Decimal("1.5"), unit) for unit in ("min", "h")] == ["1,5 dk", "1,5 sa"]
    assert numbers.with_unit("Süre", "min") == "Süre (dk)"
    qtbot.addWidget(dialog := TaktDialog(None, "min"))
    assert (dialog.availability.text(), dialog.breaks.text(), dialog.takt) == ("%100", "30 dk", 1)
