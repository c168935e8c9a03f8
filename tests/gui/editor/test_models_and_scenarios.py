"""The task table on a line with options, pins, kept scenarios and a balance."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core import Balance, Goal
from core.basics.options import Options
from core.basics.task import Column
from core.model.draft import Draft, Row
from core.model.scenario import Project, Scenario
from tests.gui.editor.test_table import THREE, choose_unit, cursor, headers

# The models stand beside Name.
A, B, TIME, STRAIN = 2, 3, 4, len(Column) + 2
DRAFT = Draft(
    (
        Row("1", extra=("30", "90", "4")),
        Row("2", time="60", predecessors="1", extra=("x", "-", "5")),
        Row("3", predecessors="2", extra=("6", "6", "1")),
    ),
    "s",
    extra_columns=("A", "B", "Strain"),
)
OPTIONS = Options(mix={"A": 2, "B": 1}, max_sum={"Strain": 9}, pins={"2": 1})
SUMMER = Scenario(name="Summer", goal=Goal(cycle_time=Decimal(120)), options=OPTIONS)


@pytest.fixture
def mixed(user):
    user.document.load(Project(DRAFT, Scenario(options=OPTIONS), kept=(SUMMER,)))
    return user


def texts(user, column):
    return [user.table.tasks.text(row, column) for row in range(len(user.document.draft.rows))]


def all_options(user):
    return [each.options for each in (user.document.scenario, *user.document.kept)]


def give_balance(user, *stations):
    balance = Balance.of(user.document.line, dict(zip(user.cells("id"), stations, strict=True)))
    user.document.set_balance("Balance", balance, None)


def test_models_columns_hold_times_and_an_empty_time_shows_their_mean(mixed):
    model = mixed.table.tasks
    mixed.table.go_to(2, B)
    mixed.type("1:00\n")
    assert (texts(mixed, B), texts(mixed, TIME)) == (["90", "-", "60"], ["50", "60", "24"])
    assert [model.is_faint(row, TIME) for row in range(3)] == [True, False, True]
    assert model.alignment(A) == model.alignment(TIME) != model.alignment(STRAIN)
    assert "Mean work 114 s" in mixed.window.totals.text()
    assert "B: 150 s" in mixed.window.totals.toolTip()
    mixed.press("Ctrl+2")
    assert mixed.window.editor.diagram.canvas.scene.time_texts(1) == ("40 s", "40")


def test_a_time_that_no_model_uses_is_struck_out(mixed):
    mixed.click_cell(0, Column.TIME)
    mixed.type("7\n")
    assert [mixed.table.tasks.is_overruled(row, TIME) for row in range(3)] == [True, False, False]


@pytest.mark.parametrize(("column", "title"), [(B, "B"), (STRAIN, "Strain")])
def test_a_wrong_cell_of_an_extra_column_is_marked_listed_and_reached(mixed, column, title):
    mixed.table.go_to(2, column)
    mixed.type("much\n")
    assert mixed.table.tasks.mark(2, column) is False
    assert f"Row 3, {title}: " in mixed.window.editor.problems.view.model().index(0, 0).data()
    mixed.press("F4")
    assert cursor(mixed) == (2, column)


def test_options_follow_a_column_in_every_scenario_in_one_step(mixed):
    mixed.table.go_to(0, A)
    mixed.will_answer("b", "Basic")
    mixed.choose("View", "Columns", "Rename")
    mixed.table.go_to(0, STRAIN)
    mixed.choose("View", "Columns", "Remove")
    assert all_options(mixed) == [replace(OPTIONS, mix={"Basic": 2, "B": 1}, max_sum=())] * 2
    mixed.press("Ctrl+Z", "Ctrl+Z")
    assert (mixed.document.draft, all_options(mixed)) == (DRAFT, [OPTIONS] * 2)


@pytest.mark.parametrize("ids", [["Fit"], ["3", "Fit"], [" ", "Fit"]])
def test_a_pin_follows_its_task_even_by_way_of_an_unusable_id(mixed, ids):
    for text in ids:
        mixed.click_cell(1, Column.ID)
        mixed.type(f"{text}\n")
    assert [options.pins for options in all_options(mixed)] == [(("Fit", 1),)] * 2


def test_a_pin_goes_with_a_task_that_is_written_over(mixed):
    mixed.click_cell(1, Column.ID)
    mixed.paste("9\tAnother\n")
    assert [options.pins for options in all_options(mixed)] == [()] * 2


def test_another_unit_converts_the_models_and_the_takt_of_every_scenario(mixed):
    mixed.document.set_options("Only A", Options(mix={"A": 1}))
    mixed.will_answer("Convert")
    choose_unit(mixed, "min")
    assert [(row.time, *row.extra) for row in mixed.document.draft.rows[:2]] == [
        *(("", "0.5", "1.5", "4"), ("1", "x", "-", "5"))
    ]
    assert mixed.document.kept[0].goal.cycle_time == 2


def test_tasks_added_below_without_models_are_needed_by_all(mixed):
    mixed.will_answer("Add below")
    mixed.paste("id\ttime (min)\tpredecessors\n4\t1\t3\n5\t2\t4\n")
    assert mixed.document.line.model_times[3:] == ((60, 60), (120, 120))


def test_a_table_in_place_of_the_line_inherits_no_options_by_position(mixed):
    mixed.will_answer("Update", "Replace")
    mixed.paste("id\ttime\tTool\tSide\tNote\nX\t1\ta\tb\tc\nY\t2\ta\tb\tc\nZ\t3\ta\tb\tc\n")
    assert (mixed.cells("id"), all_options(mixed)) == (["X", "Y", "Z"], [Options()] * 2)


def test_a_rules_column_comes_from_the_list_of_rules(user):
    user.load(*THREE)
    user.window.editor.columns.optional[Column.MAX_WORKERS].trigger()
    user.type("3\n")
    assert user.document.line.tasks[0].max_workers == 3


def test_the_proposed_station_is_shown_with_a_balance_and_sorts(user):
    user.load("1||10", "2||20", "3||30")
    give_balance(user, 2, 10, 1)
    proposed = user.table.tasks.proposed
    assert (headers(user)[-1], texts(user, proposed)) == ("Proposed station", ["2", "10", "1"])
    user.table.go_to(0, proposed)
    user.choose("Edit", "Sort", "By this column, ascending")
    assert (user.cells("id"), user.table.tasks.is_faint(0, proposed)) == (["3", "1", "2"], False)
    user.document.set_cells("Edit", {("1", Column.TIME): "11 kg"})
    assert user.table.tasks.is_faint(0, proposed)
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert "Proposed station" not in headers(user)


def test_nothing_writes_to_the_proposed_station_and_typing_passes_it(user):
    user.load(*THREE)
    give_balance(user, 1, 1, 2)
    draft = user.document.draft
    user.table.go_to(1, user.table.tasks.proposed)
    user.type("5")
    user.press("F2", "Backspace", "Del", "Ctrl+D", "Ctrl+X")
    user.paste("7\n8\n")
    assert user.document.draft == draft
    user.click_cell(0, Column.PREDECESSORS)
    user.type("\t")
    assert cursor(user) == (1, 0)


def test_a_paste_neither_loses_a_cell_to_the_proposed_station_nor_makes_a_column_of_it(user):
    user.load(*THREE)
    give_balance(user, 1, 1, 2)
    user.table.select([1])
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "2\tFit armrests\t20\t1\t1\n"
    user.click_cell(3, Column.ID, Qt.KeyboardModifier.NoModifier)
    user.press("Ctrl+V")
    assert (user.cells("name")[3], user.document.draft.extra_columns) == ("Fit armrests", ())
    user.paste("4\tBox\t5\t3\ttape\n")
    assert user.document.line.task("4").extra == ("tape",)
    assert headers(user)[-2:] == ["Column 1", "Proposed station"]


def test_the_table_with_its_headers_pastes_back_with_its_rules_and_options(mixed):
    mixed.document.set_cells("Edit", {("1", Column.MAX_WORKERS): "2"})
    line = mixed.document.line.with_options(replace(OPTIONS, pins=()))
    mixed.choose("Edit", "Copy table with headers")
    assert QApplication.clipboard().text().startswith("Id\tName\tA\tB\tTime (s)\t")
    mixed.document.load(Project(Draft(unit="s")))
    mixed.press("Ctrl+V")
    assert (mixed.document.line.options, mixed.document.line.times) == (line.options, line.times)
    assert mixed.cells("max_workers") == ["2", "", ""]
