"""Times, restrictions, and cells that a spreadsheet has changed."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from core.formats.reading import ImportOptions, read_file, read_text
from tests.reading import (
    HEADER,
    Text,
    assert_lamp,
    lamp_rows,
    line_of,
    problems_of,
    read_bytes,
    text_of,
    workbook_bytes,
)


def read_times(cells, label="Time", separator="\t", **options):
    rows = [["Task", label], *enumerate(cells, 1)]
    return read_text(text_of(rows, separator), ImportOptions(**options))


def times_of(imported):
    line = line_of(imported)
    return " ".join([*(str(task.time) for task in line.tasks), line.unit or "-"])


def read_sheet(folder, rows, **options):
    return read_bytes(folder, workbook_bytes({"Line": rows}), **options)


@pytest.mark.parametrize(
    "label, cells, expected",
    [
        ("Time", ["1:30", "0:12.5"], "90 12.5 s"),
        ("Time (min)", ["1:30", "1:20"], "90 80 s"),
        ("Time (h:mm)", ["1:30"], "5400 s"),
        ("Time (mm:ss)", ["01:30:00", "00:45:00"], "90 45 s"),
        ("Time", ["00:01:30", "00:02:00"], "90 120 s"),
        ("Time", ["90 s", "1,5 min"], "90 90 s"),
        ("Time", ["2 min", "1,5 min"], "2 1.5 min"),
        ("Time (min)", ["2", "90 s"], "2 1.5 min"),
        ("Time", ["45", "1:30"], "45 90 s"),
        ("Time", ["12.345", "1.250", "7"], "12.345 1.25 7 -"),
        ("Time", ["1.234", "850,5"], "1234 850.5 -"),
        ("Time", ["1,234", "0,125"], "1.234 0.125 -"),
        ("Time", ["1,234.5", "2,000"], "1234.5 2000 -"),
        ("Time", ["1.26E+01", "12,5"], "12.6 12.5 -"),
        ("Time", ["0.000145833333333", "0.000208333333333"], "12.6 18 s"),
    ],
)
def test_times(label, cells, expected):
    assert times_of(read_times(cells, label)) == expected


@pytest.mark.parametrize(
    "cells, flag, readings",
    [
        (
            ["1,200", "850"],
            "--decimal-mark comma or --decimal-mark point",
            ["1.2 850 -", "1200 850 -"],
        ),
        (["01:30:00", "00:45:00"], "--clock m:s or --clock h:m", ["90 45 s", "5400 2700 s"]),
        (["0:00:12.6", "0:18:00"], "--clock m:s or --clock h:m", ["12.6 18 s", "12.6 1080 s"]),
        (["2", "1.5 min"], "--unit s or --unit min", ["2 90 s", "2 1.5 min"]),
        (["7", "2031-06-12", "8"], '--cell "B3=12.6"', ["7 12.6 8 -"]),
    ],
)
def test_times_with_two_readings_are_a_question(cells, flag, readings):
    text = text_of([["Task", "Time"], *enumerate(cells, 1)], "\t")
    (question,) = read_text(text).questions
    assert question.flag == flag
    assert [times_of(read_text(text, choice.options)) for choice in question.choices] == readings


def test_a_column_of_units():
    assert times_of(read_text("Task,Time,Unit\n1,30,sec\n2,1.5,min\n")) == "30 90 s"


def test_a_time_that_does_not_fit_the_unit_is_rounded_with_a_warning():
    (warning,) = problems_of(read_times(["2", "20 s"], "Time (min)"))
    assert "20 s is rounded to 0.3333 min" in warning


def test_time_cells_of_a_workbook(tmp_path):
    cells = [time(0, 0, 12, 600_000), time(0, 1, 5), timedelta(seconds=30)]
    assert times_of(read_sheet(tmp_path, [["Task", "Time"], *enumerate(cells)])) == "12.6 65 30 s"
    typed = [["Task", "Time"], [1, time(1, 30)], [2, timedelta(hours=25, minutes=10)]]
    assert times_of(read_sheet(tmp_path, typed, clock="m:s")) == "90 1510 s"
    assert (
        times_of(read_sheet(tmp_path, [["Task", "Time"], [1, 0.1 + 0.2], [2, 1.234], [3, 900]]))
        == "0.3 1.234 900 -"
    )


@pytest.mark.parametrize("label", [str, "{}0".format])
def test_lists_stored_as_numbers(tmp_path, label):
    rows = lamp_rows(label, ",")
    for row in rows:
        row[3] = row[3].replace(",", ".") if row[3].count(",") == 1 else row[3]
    rows[10][3] = float(f"{label(10)}.{label(9)}")
    imported = read_sheet(tmp_path, [HEADER, *rows])
    assert_lamp(imported, label)
    assert "D6" in imported.notes[-1]


def test_a_list_stored_as_thousands(tmp_path):
    label = "{}00".format
    rows = lamp_rows(label)
    rows[8][3] = 200_600_700
    assert_lamp(read_sheet(tmp_path, [HEADER, *rows]), label)


def test_a_number_that_fits_two_lists_is_a_question(tmp_path):
    rows = lamp_rows()
    rows[10][3] = 9.1
    (question,) = read_sheet(tmp_path, [HEADER, *rows]).questions
    assert "D12" in question.cause
    assert [choice.label for choice in question.choices] == ["9; 1", "9; 10"]
    assert_lamp(read_file(tmp_path / "line.xlsx", question.choices[1].options))


def test_a_reading_that_closes_a_loop_does_not_fit(tmp_path):
    rows = lamp_rows()
    rows[5][3] = 5.1
    assert line_of(read_sheet(tmp_path, [HEADER, *rows])).task("6").predecessors == ("5", "1")


def test_a_number_that_fits_no_list_is_a_bad_cell(tmp_path):
    rows = lamp_rows()
    rows[5][3] = 5.77
    assert "there is no task 5.77" in problems_of(read_sheet(tmp_path, [HEADER, *rows]))[0]


def test_lists_stored_as_dates(tmp_path):
    rows = lamp_rows()
    rows[4][3], rows[8][3] = date(2031, 4, 3), date(2007, 2, 6)
    (question,) = read_sheet(tmp_path, [HEADER, *rows]).questions
    assert "D10" in question.cause
    (choice,) = [choice for choice in question.choices if choice.label == "2; 6; 7"]
    assert_lamp(read_file(tmp_path / "line.xlsx", choice.options))


def test_dotted_ids_stored_as_numbers(tmp_path):
    label = "1.{}".format
    imported = read_sheet(tmp_path, [HEADER, *lamp_rows(label)])
    assert [row.id for row in imported.draft.rows[8:11]] == ["1.9", "1.10", "1.11"]
    assert [choice.label for choice in imported.questions[0].choices] == ["1.1", "1.10"]
    rows = lamp_rows(lambda number: Text(label(number)))
    rows[11][3] = 1.1
    assert "1.10" in read_sheet(tmp_path, [HEADER, *rows]).questions[0].cause


def test_ids_stored_as_dates(tmp_path):
    rows = lamp_rows("1.{}".format)
    for row in rows:
        for column in (0, 3):
            if row[column] and "," not in row[column]:
                row[column] = date(2031, int(row[column][2:]), 1)
    assert_lamp(read_sheet(tmp_path, [HEADER, *rows]), "1.{}".format)


def test_an_error_value_is_a_bad_cell_and_not_an_empty_one(tmp_path):
    rows = lamp_rows()
    rows[1][3], rows[2][2] = ("=#REF!", "#REF!"), ("=20+1.6", 21.6)
    assert problems_of(read_sheet(tmp_path, [HEADER, *rows])) == [
        "Row 3, task 2, column predecessors: there is no task #REF!."
    ]


@pytest.mark.parametrize(
    "labels",
    [
        "current_station|allowed_stations|together_with|apart_from",
        "Station today|Permitted stations|Same station as|Not with",
        "Estación actual|Estaciones permitidas|Junto con|Separada de",
        "Aktuelle Station|Erlaubte Stationen|Zusammen mit|Getrennt von",
        "Poste actuel|Postes autorisés|Avec|Séparé de",
        "Posto atual|Estações permitidas|Junto com|Separado de",
        "Stazione attuale|Stazioni consentite|Insieme a|Separato da",
        "Mevcut istasyon|İzin verilen istasyonlar|Birlikte|Ayrı",
    ],
)
def test_restrictions(labels):
    rows = lamp_rows()
    rows[2] += ["WS 2", "1;3-4", "2", "6, 7"]
    task = assert_lamp(read_text(text_of([HEADER + labels.split("|"), *rows]))).task("3")
    assert (task.current_station, task.allowed_stations) == (2, (1, 3, 4))
    assert (task.together_with, task.apart_from) == (("2",), ("6", "7"))


@pytest.mark.parametrize(
    "cell, stations",
    [
        (date(2031, 2, 5), (2, 3, 4, 5)),
        (date(2031, 5, 2), (2, 3, 4, 5)),
        ("05. Feb", (2, 3, 4, 5)),
        ("2-May", (2, 3, 4, 5)),
        ("2/5/2031", (2, 3, 4, 5)),
        ("2..5", (2, 3, 4, 5)),
        ("2 to 3", (2, 3)),
        (1.3, (1, 3)),
        (4, (4,)),
        ("any", ()),
    ],
)
def test_allowed_stations_as_a_spreadsheet_leaves_them(tmp_path, cell, stations):
    rows = lamp_rows()
    rows[0].append(cell)
    line = assert_lamp(read_sheet(tmp_path, [[*HEADER, "Allowed stations"], *rows]))
    assert line.tasks[0].allowed_stations == stations


def test_a_plain_station_column_counts_only_if_it_holds_station_numbers():
    line = line_of(read_text("Station,Task,Time\n1,A,4\n2,B,5\n"))
    assert [(task.id, task.current_station) for task in line.tasks] == [("A", 1), ("B", 2)]
    line = line_of(read_text("Station,Task,Time\nPress,A,4\nBench,B,5\n"))
    assert (line.extra_columns, line.tasks[0].time) == (("Station",), Decimal(4))


def test_bad_restrictions_stay_in_the_draft():
    text = "Task,Time,Current station,Allowed stations,Apart from\nA,4,left,5-2,Q\n"
    assert len(problems_of(read_text(text))) == 3
