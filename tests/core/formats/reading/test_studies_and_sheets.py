"""Stopwatch studies, and workbooks with a role for each sheet."""

from decimal import Decimal

import pytest

from core.formats.reading import ReadError, parse_recipe, read_text
from tests.reading import answers, answers_to, book, line_of, problems_of, read_rows, text_of

READINGS = [["Saw the tube", 9, 10, 11], ["Drill holes", 18, 20, 22], ["Pack it", 5, "", 5]]
HEADER = ["Element", "Obs 1", "Obs 2", "Obs 3"]


def times_and_deviations(imported):
    place = imported.draft.extra_columns.index("deviation")
    assert line_of(imported)
    return [(row.time, row.extra[place]) for row in imported.draft.rows]


@pytest.mark.parametrize(
    "header, factors",
    [
        ([*HEADER, "Rating", "Allowance"], ["1.1", "0.2"]),
        (
            ["Vorgang", "Messung 1", "Messung 2", "Messung 3", "Leistungsgrad", "Verteilzeit"],
            [110, 20],
        ),
        (["Elemento", 1, 2, 3, "Valoración", "Suplementos"], ["110%", "20 %"]),
        ([*HEADER, "Average", "Rating", "Allowance"], [10, "1.1", "1.2"]),
    ],
)
def test_the_time_is_the_mean_by_rating_and_allowance(header, factors):
    imported = read_rows([header, *(row + factors for row in READINGS)])
    assert times_and_deviations(imported) == [("13.2", "1.32"), ("26.4", "2.64"), ("6.6", "0")]
    assert (
        read_text(
            text_of([header, *(row + factors for row in READINGS)]), parse_recipe(imported.recipe)
        ).draft
        == imported.draft
    )


def test_an_allowance_above_the_table_holds_for_all():
    imported = read_rows([["Allowance:", "10%"], [], HEADER, *READINGS])
    assert times_and_deviations(imported)[0] == ("11", "1.1")


def test_a_standard_time_is_kept_and_gets_its_deviation():
    imported = read_rows([[*HEADER, "Standard time"], *([*row, row[1] + 6] for row in READINGS)])
    assert times_and_deviations(imported)[0] == ("15", "1.5")


def test_counted_columns_in_another_language_are_offered_as_readings():
    readings = answers_to([["Krok", "Pomiar 1", "Pomiar 2", "Pomiar 3"], *READINGS])
    assert [10, 20, 5] in [list(each.checked.times) for each in readings if not each.mix]


def test_a_running_clock_is_not_averaged():
    rows = [["Saw the tube", 9, 44, 80], ["Drill holes", 27, 64, 102], ["Pack it", 32, 69, 107]]
    assert read_rows([HEADER, *rows]).questions


@pytest.mark.parametrize("column, text", [(2, "slow"), (4, "fast"), (4, "0"), (5, "-3")])
def test_a_wrong_cell_of_a_study_is_named(column, text):
    rows = [[*row, 1, 0] for row in READINGS]
    rows[1][column] = text
    [problem] = problems_of(read_rows([[*HEADER, "Rating", "Allowance"], *rows]))
    assert problem.startswith("Row 3") and text in problem


def test_a_far_reading_is_marked_and_counts_until_it_is_left_out():
    text = text_of([[*HEADER, "Obs 4", "Obs 5"], ["A", 9, 10, 30, 11, 10], ["B", 5, 6, 5, 6, 5.5]])
    imported = read_text(text)
    assert (imported.far_readings, imported.checked.times[0]) == (((1, 3),), 14)
    assert any("D2 (30)" in note for note in imported.notes)
    without = read_text(text, parse_recipe("ignore=D2"))
    assert (without.far_readings, without.checked.times[0]) == ((), 10)


TASKS = [["Nr", "Task", "City", "Tour", "Predecessors", "Gerät"]]
TASKS += [[1, "Saw the tube", 10, 12, "", "Säge"], [2, "Drill holes", 20, "", 1, "Bohrer"]]
TASKS += [[3, "Pack it", 5, 6, 2, "Säge"], [4, "Trim it", 4, 4, 2, "Bohrer"]]


@pytest.mark.parametrize(
    "name, rows",
    [
        ("Plan", [["Model", "Units a day", "Last year"], ["Tour", 100, 7], ["City", 300, 8]]),
        ("Bedarf", [["", "City", "Tour"], ["Mai", 300, 100]]),
    ],
)
def test_each_sheet_has_a_role(tmp_path, name, rows):
    sheets = {
        "Leute": [["Wer", "Säge", "Bohrer"], ["Operator 01", 1, 2], ["Operator 02", 3, 1]],
        "Aufnahme": [["Nr", *HEADER], *([n, *row] for n, row in enumerate(READINGS, 1))],
        "Linie": TASKS,
        "Geräte": [["Was", "Da"], ["Säge", 2], ["Bohrer", 1]],
        "Extras": [["Option", "Take rate"], ["Bell", 0.3], ["Rack", 0.5]],
        name: rows,
    }
    imported = book(tmp_path, sheets)()
    assert (imported.mix, line_of(imported).link_count) == ((("City", 300), ("Tour", 100)), 3)
    assert list(imported.sheet_roles.values()) == [
        "skills",
        "study",
        "machines",
        "options",
        "demands",
    ]
    assert [row.extra[-1] for row in imported.draft.rows] == ["1", "2", "0", ""]


def test_figures_that_are_not_called_demands_are_a_question(tmp_path):
    read = book(
        tmp_path, {"Linia": TASKS, "Plan B": [["", "Maj", "Luty"], ["City", 3, 1], ["Tour", 1, 1]]}
    )
    may, february, none = (read(choice.options) for choice in read().questions[0].choices)
    assert [line_of(each).total_time for each in (may, february)] == [Decimal("34.75"), 30.5]
    assert (none.mix, none.sheet_roles) == ((), {})


def test_demands_for_models_that_have_rows_of_their_own(tmp_path):
    rows = [
        ["Model", "Id", "Time"],
        ["Eco", "A", 4],
        ["Eco", "B", 3],
        ["Lux", "A", 6],
        ["Lux", "B", 7],
    ]
    read = book(tmp_path, {"Line": rows, "Demand": [["Eco", 5], ["Lux", 2]]})
    assert dict(read().mix) == {"Eco": 5, "Lux": 2}
    assert len(answers(book(tmp_path, {"Line": rows}))) == 1


def test_a_demand_for_a_model_without_times_is_a_question(tmp_path):
    rows = [["Model", "Demand"], ["City", 3], ["Tour", 1], ["Cargo", 2], ["Total", 6]]
    read = book(tmp_path, {"Line": TASKS, "Plan": rows})
    [question] = read().questions
    assert 'no times for "Cargo",' in question.cause
    assert dict(read(question.choices[0].options).mix) == {"City": 3, "Tour": 1}
    with pytest.raises(ReadError, match="Plan!F hold no demands"):
        read(parse_recipe("demand=Plan!F"))
