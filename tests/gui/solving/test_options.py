from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale

from core import Method, Parameters
from core.basics.options import Options
from gui.solving.options_dialog import OptionsDialog
from gui.widgets import prompts
from tests.gui.harness import CHAIN, with_columns

LINE = with_columns(CHAIN, {"Tool": "aabbcc", "Strain": "123456"})


@pytest.fixture
def dialog(harness):
    harness.open(LINE)
    harness.bar.options.click()
    made = harness.findChild(OptionsDialog)
    yield made
    for each in harness.findChildren(OptionsDialog):
        each.reject()


def add(table, entry, column, text):
    table.menu.aboutToShow.emit()
    next(each for each in table.menu.actions() if each.text() == entry).trigger()
    table.values[column].setText(text)


def test_all_options_are_one_undo_step(harness, dialog, monkeypatch):
    before, fields = harness.document.project, dialog.fields
    for model, demand in (("Basic", "240"), ("Pro", "60")):
        monkeypatch.setattr(prompts, "ask_text", lambda *_, name=model: name)
        add(fields["mix"], "A new column…", model, demand)
    add(fields["max_kinds"], "Tool", "Tool", "2")
    add(fields["max_sum"], "Strain", "Strain", "12,5")
    fields["peak"].setText("110 %")
    fields["max_workers"].setText("2")
    fields["layout"].setCurrentIndex(1)
    dialog.accept()
    assert harness.document.options == Options(
        mix={"Basic": 240, "Pro": 60},
        peak=Decimal(110),
        max_workers=2,
        max_kinds={"Tool": 2},
        max_sum={"Strain": Decimal("12.5")},
        layout="u",
    )
    assert harness.document.line.times == CHAIN.times
    assert harness.bar.question.currentText() == "Best cycle time for the people"
    harness.document.undo()
    assert harness.document.project == before
    assert harness.bar.options.text() == "Line options…"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("max_workers", "13", "People at a station"),
        ("peak", "90", '"90"'),
        ("mix", "-5", 'Strain: "-5"'),
        ("mix", "0", "demand"),
        ("mix", "1,200", "1,200 may be 1200 or 1.2"),
        ("max_sum", "", "Strain has no number"),
    ],
)
def test_a_wrong_value_is_named_and_changes_nothing(harness, dialog, name, text, cause):
    if name in ("mix", "max_sum"):
        add(dialog.fields[name], "Strain", "Strain", text)
    else:
        dialog.fields[name].setText(text)
    dialog.accept()
    assert dialog.isVisible() and cause in dialog.fault.text()
    assert harness.document.undo_stack.count() == 0


def test_text_in_a_summed_column_is_a_question(harness, dialog, monkeypatch):
    asked = []
    monkeypatch.setattr(prompts, "ask", lambda _, __, detail, ___: asked.append(detail))
    add(dialog.fields["max_sum"], "Tool", "Tool", "5")
    dialog.accept()
    assert "Row 1" in asked[0] and "Tool" in asked[0]
    assert harness.document.options == Options()


def test_a_method_that_cannot_take_a_rule_says_so(harness):
    parameters = Parameters(method=Method.FILTER_AND_FAN)
    harness.document.change("Set", options=Options(layout="u"), parameters=parameters)
    harness.balance()
    assert harness.headline == "Can't balance yet"
    assert "cannot balance a line with a U shape" in harness.details


def test_a_decimal_comma_before_three_digits_reads_back_in_every_field(harness):
    QLocale.setDefault(QLocale("de_DE"))
    options = Options(max_sum={"Strain": Decimal("12.345")})
    harness.open(LINE)
    dialog = OptionsDialog(harness.document, options, harness)
    assert dialog.fields["max_sum"].values["Strain"].text() == "12,345"
    dialog.accept()
    harness.bar.takt.show()
    harness.type(harness.bar.takt, "45,125")
    harness.document.commit_edits()
    assert harness.document.options == options
    assert harness.document.scenario.takt_time == Decimal("45.125")


@pytest.mark.parametrize(("typed", "stations"), [("12", 12), ("1.5", 3), ("1,000", 3), ("4.0", 4)])
def test_a_box_for_whole_numbers_drops_no_mark(harness, typed, stations):
    harness.open(LINE, stations=3)
    harness.type(harness.bar.stations, typed)
    harness.document.commit_edits()
    assert harness.document.goal.stations == stations


def test_the_usual_words_for_no_machine_are_proposed_and_others_can_be_ticked(harness):
    harness.open(with_columns(CHAIN, {"Tool": ["Press", "Manual", "-", "Iron", "MANUAL", "Press"]}))
    harness.bar.options.click()
    dialog = harness.findChild(OptionsDialog)
    choice = dialog.fields["no_machine"]
    assert not choice.isVisible()
    add(dialog.fields["max_kinds"], "Tool", "Tool", "1")
    entries = {entry.text(): entry for entry in choice.menu().actions()}
    assert list(entries) == ["Manual", "Iron", "Press"] and choice.text() == "Manual"
    assert choice.isVisible()
    entries["Iron"].trigger()
    dialog.accept()
    assert harness.document.options == Options(max_kinds={"Tool": 1}, no_machine=("Manual", "Iron"))
