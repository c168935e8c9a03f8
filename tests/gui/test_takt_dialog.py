from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Options
from core.model.output import takt_time
from gui.solving.takt_dialog import TaktDialog, ask_plan, mix_demand


def filled(dialog, **texts):
    for name, text in texts.items():
        box = getattr(dialog, name)
        box.selectAll()
        QTest.keyClicks(box, text)
    return dialog


@pytest.fixture
def dialog(qtbot):
    made = TaktDialog(None, "s")
    qtbot.addWidget(made)
    return made


@pytest.mark.parametrize(
    ("minutes", "demand", "unit", "takt"),
    [
        (450, 450, "s", "60"),
        (450, 700, "s", "38.57"),
        (400, 600, "min", "0.6666"),
        (450, 640, "s", "42.1875"),
        (450, 7, "TMU", "107142"),
        (450, 900, "h", "0.0083"),
    ],
)
def test_the_takt_is_rounded_down_in_the_unit(minutes, demand, unit, takt):
    assert takt_time(Decimal(minutes), Decimal(demand), unit) == Decimal(takt)


@pytest.mark.parametrize("locale", ["en_US", "de_DE"])
@pytest.mark.parametrize("length", ["7.5", "7,5"])
def test_the_answer_follows_the_typing(dialog, locale, length):
    QLocale.setDefault(QLocale(locale))
    filled(dialog, demand="1000", shifts="2", length=length, breaks="45")
    assert dialog.takt == Decimal("48.6")
    assert ("48.6 s" if locale == "en_US" else "48,6 s") in dialog.answer.text()


def test_losses_shorten_the_takt(dialog):
    filled(dialog, availability="85", scrap="2")
    assert dialog.takt == Decimal("49.98")
    assert "450 min" in dialog.working.text() and "98 % good units" in dialog.working.text()


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"demand": "0"}, "above 0"),
        ({"demand": "1,200"}, "thousands"),
        ({"breaks": "480"}, "whole shift"),
        ({"shifts": "4"}, "24 hours"),
        ({"availability": "0"}, "Availability"),
        ({"scrap": "100"}, "scrap"),
    ],
)
def test_impossible_figures_are_explained(dialog, texts, cause):
    filled(dialog, **texts)
    assert cause in dialog.working.text()
    assert not dialog.use.isEnabled()


def test_enter_takes_the_takt_and_the_figures_are_remembered(qtbot):
    def answer(key, **texts):
        dialog = filled(QApplication.activeModalWidget(), **texts)
        QTest.keyClick(dialog.demand, key)

    QTimer.singleShot(0, lambda: answer(Qt.Key.Key_Return, demand="300"))
    assert ask_plan(None, "min").takt("min") == Decimal("1.5")
    QTimer.singleShot(0, lambda: answer(Qt.Key.Key_Escape, demand="5"))
    assert ask_plan(None, "min") is None
    QTimer.singleShot(0, lambda: answer(Qt.Key.Key_Return))
    assert ask_plan(None, None).takt("s") == 90


@pytest.mark.parametrize(
    ("mix", "demand"), [({"A": 240, "B": 60}, 300), ({"A": 1, "B": 1}, 450), ({}, 450)]
)
def test_the_demand_is_the_total_of_the_mix(qtbot, mix, demand):
    qtbot.addWidget(dialog := TaktDialog(None, "s", mix_demand(Options(mix=mix))))
    assert dialog.takt == 450 * 60 / demand


def test_a_corrected_demand_stays_until_the_mix_changes(qtbot):
    def opened(mix):
        qtbot.addWidget(dialog := TaktDialog(None, "s", Decimal(mix)))
        return dialog

    filled(opened(8), demand="900").accept()
    assert (opened(8).takt, opened(450).takt) == (30, 60)
