"""Invented forms as plants draw them. Each reads right at once, or by one offered answer."""

from decimal import Decimal
from functools import partial

import pytest

from core.formats.reading import read_text
from core.model.draft import sections
from tests.reading import book, line_of, links_of, read_rows, settled, text_of

STEPS = ["Unpack the frame", "Press in bushes", "Fit the axle", "Mount wheels", "Route the cable"]
STEPS += ["Set the brake", "Clip on guard", "Check and pack"]
TIMES = [6, 14, 9, 21, 17, 4, 12, 8]


def table(text):
    return [line.strip().split("|") for line in text.strip().split("\n")]


def reading_with(times, rows, folder=None, offset=0, **more):
    """The reading in which the tasks have these times."""
    rows = [[]] * offset + [[""] * offset + list(row) for row in rows]
    read = book(folder, {"S": rows}, **more) if folder else partial(read_text, text_of(rows, ";"))
    times = [Decimal(str(time)) for time in times]
    found = [each for each in settled(read) if list(each.checked.times) == times]
    assert found, read().questions or read().draft
    return found[0]


def stations_of(imported):
    return [imported.draft.station_names.name(t.current_station) for t in line_of(imported).tasks]


@pytest.mark.parametrize("offset", [0, 2])
@pytest.mark.parametrize(
    "header, sizes, footer",
    [
        ("Tätigkeit|Platz 1|Platz 2", (5, 3), "Summe"),
        ("Czynność|Rama|Koła|Hamulec", (3, 2, 3), "Obciążenie"),
        ("Operación|Op 10|Op 20|Op 30|Op 40", (2, 2, 2, 2), ""),
    ],
)
def test_a_column_for_each_station(tmp_path, header, sizes, footer, offset):
    at = [station for station, size in enumerate(sizes) for _ in range(size)]
    rows = [[s, *[""] * n, t] for s, n, t in zip(STEPS, at, TIMES, strict=True)]
    loads = [sum(t for t, n in zip(TIMES, at, strict=True) if n == s) for s in range(len(sizes))]
    rows = [header.split("|"), *rows, *[[footer, *loads]] * bool(footer)]
    line = line_of(reading_with(TIMES, rows, tmp_path, offset))
    assert [(t.name, t.current_station - 1) for t in line.tasks] == list(
        zip(STEPS, at, strict=True)
    )


@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize(
    "above, header, sizes, gap",
    [
        ("", "N°|Poste {}|Temps (s)", (5, 3), 1),
        ("Station {}", "No.|Element|Time (s)", (3, 1, 4), 1),
        ("", "Lp.|Stanowisko {}|Czas", (2, 3, 1, 2), 0),
        ("Estación {}", "Nº|Tarea|Tiempo", (4, 4), 0),
    ],
)
def test_blocks_side_by_side(tmp_path, above, header, sizes, gap, offset):
    rows, tasks = [[] for _ in range(8)], iter(zip(STEPS, TIMES, strict=True))
    for station, size in enumerate(sizes, 1):
        block = [[above.format(station), "", ""], header.format(station).split("|")]
        block += [[n + 1, *(next(tasks) if n < size else ("", ""))] for n in range(6)]
        rows = [row + cells + [""] * gap for row, cells in zip(rows, block, strict=True)]
    line = line_of(reading_with(TIMES, rows, tmp_path, offset))
    assert [task.name for task in line.tasks] == STEPS
    at = [station for station, size in enumerate(sizes, 1) for _ in range(size)]
    assert [task.current_station for task in line.tasks] == at


@pytest.mark.parametrize("is_merged", [False, True])
@pytest.mark.parametrize(
    "header",
    ["Nr.|Vorgang|Zeit (s)|Schritt|Hand|Weg", "No|Operación|Tiempo|Paso|Tiempo VA|Tiempo NVA"],
)
def test_steps_inside_operations(tmp_path, header, is_merged):
    groups = {0: ("Build the frame", 29), 3: ("Add the drive", 42), 6: ("Finish off", 20)}
    rows = [
        [n + 1, *groups.get(n, ("", "")), step, time - n % 3, n % 3 or ""]
        for n, (step, time) in enumerate(zip(STEPS, TIMES, strict=True))
    ]
    merged = [f"{c}{a}:{c}{b}" for c in "BC" for a, b in ((2, 4), (5, 7), (8, 9))] * is_merged
    imported = reading_with(TIMES, [header.split("|"), *rows], tmp_path, merged=merged)
    assert [row.name for row in imported.draft.rows] == STEPS
    assert sections(imported.draft) == [[0, 1, 2], [3, 4, 5], [6, 7]]


@pytest.mark.parametrize(
    "header, scale, has_output",
    [
        ("Arbeitsgang|Vorgabezeit|VZ neu", 1, True),
        ("Operation|SAM|Zuteilung", Decimal("0.01"), False),
        ("Task|Time|Time 2026", 1, False),
    ],
)
def test_old_times_under_the_known_header(header, scale, has_output):
    old, new = [11, 9, 16, 13, 25, 7, 10, 5], [time * scale for time in TIMES]
    rows = [
        [step, before * scale, time, *[round(3600 / time)] * has_output]
        for step, before, time in zip(STEPS, old, new, strict=True)
    ]
    reading_with(new, [header.split("|") + ["Stück/h"] * has_output, *rows])


@pytest.mark.parametrize("label", ["Weight", "Ergo points", "Operators", "Cost"])
def test_other_numbers_beside_the_times_raise_no_question(label):
    rows = [
        [s, t + 0.5, t + n % 3 + 0.25] for n, (s, t) in enumerate(zip(STEPS, TIMES, strict=True))
    ]
    assert line_of(read_rows([["Task", "Time", label], *rows])).total_time == 95


@pytest.mark.parametrize("count", [1, 4, 9])
@pytest.mark.parametrize("header", ["Opération|Poste|Antériorités|Temps", "Task|Tag|After|Time"])
def test_leftover_rows(header, count):
    codes = [f"{step[:2]}-{step[-3:]}".upper() for step in STEPS]
    rows = list(zip(STEPS, codes, ["", *codes], TIMES, strict=False))
    leftovers = [["", "", "", 2.5 + n] for n in range(count)]
    line = line_of(reading_with(TIMES, [header.split("|"), *rows, *leftovers]))
    assert (line.link_count, line.tasks[1].predecessors) == (7, (codes[0],))


@pytest.mark.parametrize("has_links", [False, True])
@pytest.mark.parametrize("models", [("X1", "Z-40"), ("Alto", "Basso", "Largo")])
def test_a_model_whose_times_look_like_links(tmp_path, models, has_links):
    columns = [[4, 3, 6, 2, 5, 7, 3, 4], [0, 1, 7, 2, 3, 5, 4, 6], [3, 3, 0, 2, 5, 8, 3, 1]]
    rows = [["Task", *models], *zip(range(1, 9), *columns[: len(models)], strict=True)]
    links = {"Order": [["From", "To"], [1, 2], [2, 5]]} if has_links else {}
    [line] = [line_of(r) for r in settled(book(tmp_path, {"S": rows, **links})) if r.mix]
    assert (line.models, links_of(line)) == (models, {"1>2", "2>5"} if has_links else set())


@pytest.mark.parametrize(
    "header, headings",
    [
        ("Operasyon|Süre", {0: "1. Şasi hazırlık", 5: "2. Son işlem"}),
        ("Operazione|Tempo", {0: "TELAIO", 2: "RUOTE", 4: "FRENO", 7: "IMBALLO"}),
    ],
)
def test_headings_without_numbers_become_a_column(header, headings):
    rows = [header.split("|")]
    for n, task in enumerate(zip(STEPS, TIMES, strict=True)):
        rows += [[headings[n]], task] if n in headings else [task]
    draft = reading_with(TIMES, rows).draft
    assert {rows[0]: draft.rows[rows[0]].extra[0] for rows in sections(draft)} == headings


def test_the_column_of_sections_moves_none_of_the_files_own():
    rows = table(
        "No|Task|Tool|Time\n|FRAME\n1|Saw it|Saw|4\n|WHEELS\n2|Glue it|Gun|6\n3|Pack it||3"
    )
    assert line_of(read_rows(rows)).extra_columns == ("Tool", "Section")


def test_a_task_that_looks_like_a_heading_can_be_kept():
    text = "Task;Time\nFit the axle;4\nMount wheels;\nSet the brake;5\n"
    kept = read_text(text, read_text(text).questions[0].choices[1].options)
    assert [row.time for row in kept.draft.rows] == ["4", "", "5"]


def test_headings_that_are_stations_and_count_their_tasks_anew():
    rows = table("No|Task|Time\nST01\n1|Saw it|4\n2|Drill it|5\nST02\n1|Glue it|6\n2|Pack it|3")
    imported = reading_with([4, 5, 6, 3], rows)
    assert [row.id for row in imported.draft.rows] == ["1.1", "1.2", "2.1", "2.2"]
    assert stations_of(imported) == ["ST01", "ST01", "ST02", "ST02"]


@pytest.mark.parametrize(
    "cells, numbers, names",
    [
        ("ST01 ST03 ST01", "1 3 1", ("ST01", "ST02", "ST03")),
        ("Station_1 Station_2 Station_2", "1 2 2", ()),
        ("20 10 30", "2 1 3", ("10", "20", "30")),
        ("Weld Press weld", "1 2 1", ("Weld", "Press")),
        ("1 2 soon", "1 2 soon", ()),
    ],
)
def test_stations_keep_their_names(cells, numbers, names):
    cells = [cell.replace("_", " ") for cell in cells.split()]
    draft = read_rows(
        [["Id", "Time", "Current station"], *zip("ABC", "456", cells, strict=True)]
    ).draft
    assert ([row.current_station for row in draft.rows], draft.station_names) == (
        numbers.split(),
        names,
    )


@pytest.mark.parametrize("place", [0, 1, 9])
@pytest.mark.parametrize("demands", [("Prognoza", 90, 30), ("Q3", "75%", "25%"), ("Lot", 3, 1)])
def test_demands_under_another_label(place, demands):
    rows = [["Nr", "Task", "Mini (s)", "Maxi (s)"]]
    rows += [[n + 1, STEPS[n], time, time + 4] for n, time in enumerate(TIMES)]
    rows.insert(place, ["", *demands])
    (_, mini), (_, maxi) = reading_with([time + 1 for time in TIMES], rows).mix
    assert mini == 3 * maxi


@pytest.mark.parametrize(
    "header, remarks",
    [
        ("|m1|m2|m3|Mittel|Zeit je Stück|Zeit mit Zuschlag", {2}),
        ("Krok|a|b|c|Śr|Netto|Brutto", {1, 6}),
    ],
)
def test_a_remark_among_the_tasks(tmp_path, header, remarks):
    rows = [header.split("|")]
    for n, (step, t) in enumerate(zip(STEPS, TIMES, strict=True)):
        rows += [["Other worker from here"]] * (n in remarks)
        rows.append([step, 2 * t - 0.5, 2 * t + 0.5, 2 * t, 2 * t, t, t * 1.25])
    reading_with([time * 1.25 for time in TIMES], rows, tmp_path)


def blocks_of(heads, header, sizes=(2, 3, 3)):
    """Blocks of the steps, each under its `heads` and a header, in which {} is its number."""
    tasks = iter(zip(STEPS, TIMES, strict=True))
    for station, size in enumerate(sizes, 1):
        block = [line.format(station).split("|") for line in (*heads, header)]
        block += [[n + 1, *next(tasks)][-header.count("|") - 1 :] for n in range(size)]
        yield block + [[]] * (4 - size)


@pytest.mark.parametrize("across", [1, 2])
@pytest.mark.parametrize(
    "heads, header",
    [
        ((), "No|Station {}|Time (s)"),
        ((), "Poste {}|Temps"),
        (("Station {}",), "Task|Time"),
        (("Platz {}",), "Nr.|Vorgang|Zeit"),
    ],
)
def test_blocks_one_below_the_other_give_their_stations(tmp_path, heads, header, across):
    blocks, width, rows = list(blocks_of(heads, header)), header.count("|") + 2, []
    for start in range(0, len(blocks), across):
        for band in zip(*blocks[start : start + across], strict=True):
            rows.append([cell for part in band for cell in (part + [""] * width)[:width]])
    [reading] = settled(book(tmp_path, {"S": rows}))
    found = {t.name: (t.time, t.current_station) for t in line_of(reading).tasks}
    assert [found[step] for step in STEPS] == list(
        zip(TIMES, [1, 1, 2, 2, 2, 3, 3, 3], strict=True)
    )


def test_the_row_that_names_stations_heads_blocks_side_by_side():
    blocks = blocks_of(("Station {}|", "Operator 0{}|"), "Task|Time")
    rows = [
        [c for part in band for c in (part + [""] * 3)[:3]] for band in zip(*blocks, strict=True)
    ]
    assert [t.current_station for t in line_of(read_rows(rows)).tasks] == [1, 1, 2, 2, 2, 3, 3, 3]


def test_columns_of_stations_under_one_header():
    rows = [["No", "Description", "Workstation"], ["", "", "WS1", "WS2", "WS3"]]
    rows += [[n + 1, STEPS[n], *[""] * (n // 3), time] for n, time in enumerate(TIMES)]
    assert [t.current_station for t in line_of(reading_with(TIMES, rows)).tasks][::3] == [1, 2, 3]


def test_steps_whose_sums_stand_to_their_right(tmp_path):
    sums = {0: 29, 3: 42, 6: 20}
    rows = [[STEPS[n], t - n % 3, n % 3 or "", sums.get(n, "")] for n, t in enumerate(TIMES)]
    header = ["Work element", "Manual", "Walk", "Station sum"]
    reading_with(TIMES, [header, *rows], tmp_path, merged=["D2:D4", "D5:D7", "D8:D9"])
