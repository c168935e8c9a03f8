"""Recipes: their text, the ranges that they point at, and reading a changed table with one."""

import random
from contextlib import suppress
from decimal import Decimal
from functools import partial

import pytest

from core.formats.reading import ImportOptions, ReadError, Role, parse_recipe, read_text
from core.formats.reading.recipe import recipe_text
from tests.reading import (
    HEADER,
    LINKS,
    answers_to,
    assert_lamp,
    book,
    lamp_rows,
    line_of,
    problems_of,
    text_of,
)

BLOCKS = [
    ["Press", "", "", "", "Weld", "", ""],
    ["What", "Sec.", "Note", "", "How long", "Which", "Note"],
    ["Cut blank", 4, "", "", 9, "Tack seam", ""],
    ["Bend it", 6, "", "", 7, "Grind seam", ""],
    ["", "", "", "", 3, "Brush off", ""],
    ["Paint", "", "", "", "", "", ""],
    ["Spray on", 8, "", "", "", "", ""],
    ["Checked", 99, "", "", "", "", ""],
]
POINTED = "header-row=2 time=B3:B4,B7,E3:E5 name=A,F current_station=A1,A6,E1"


def read(rows, recipe=""):
    return read_text(text_of(rows, ";"), parse_recipe(recipe))


def tasks_of(imported):
    name = imported.draft.station_names.name
    return [(t.name, t.time, name(t.current_station)) for t in line_of(imported).tasks]


def test_the_text_holds_every_option():
    text = (
        "sheet='Bob''s line' links-sheet='' tasks=down header-row=3 skip-rows=4,9 unit=min "
        "separator=space decimal-mark=comma matrix=row-first time=E5:E,J5:K9 matrix=M:P "
        "demand='Plan, May!C2' cell='C14=3; 10' was=A3=a=b! models=A,B"
    )
    options = parse_recipe(text)
    assert (options.sheet, options.links_sheet, options.models) == ("Bob's line", "", ("A,B",))
    assert (options.ranges[1][1:5], options.landmarks) == ((4, 9, 8, 10), (("A3", "a=b!"),))
    assert recipe_text(options) == text


@pytest.mark.parametrize(
    "text",
    ["time", "time=5", "time=C9:C2", "tim=C", "unit=days", "sheet='open", "name=S!A", "was=x"],
)
def test_a_wrong_entry_is_named(text):
    with pytest.raises(ReadError, match=f'holds "{text}"'):
        parse_recipe(f"id=A {text}")


def test_cells_outside_the_sheet_are_refused():
    with pytest.raises(ReadError, match="Z3:Z9 are empty"):
        read(BLOCKS, "time=Z3:Z9")


def test_ranges_beside_and_below_each_other_with_their_headings():
    assert tasks_of(read(BLOCKS, POINTED)) == [
        ("Cut blank", 4, "Press"),
        ("Bend it", 6, "Press"),
        ("Tack seam", 9, "Weld"),
        ("Grind seam", 7, "Weld"),
        ("Brush off", 3, "Weld"),
        ("Spray on", 8, "Paint"),
    ]


def test_messages_and_changed_cells_name_the_cells_of_the_file():
    imported = read(BLOCKS, f"{POINTED} cell=E4=2024-06-12 cell=E5=soon")
    assert "E4 (2024-06-12)" in imported.questions[0].cause
    assert problems_of(imported)[0].startswith("Row 5, task")


def test_a_time_that_is_a_sum_of_ranges_without_a_row():
    rows = [
        ["Id", "Time", "a", "b"],
        ["A", 9, 1, 2],
        ["B", 9, 3, ""],
        ["C", 9, 5, 6],
        ["D", 9, 7, 7],
    ]
    assert read(rows, "part=C2:D4 skip-rows=3").checked.times == (3, 11)


def test_tasks_across_under_unknown_words():
    rows = [["Krok", "A", "B", "C"], ["Czas", 4, 5, 6]]
    assert read(rows, "tasks=across").checked.times == (4, 5, 6)


def test_rows_that_are_added_to_ranges_are_read():
    rows = [["Rev. B"], [], *(["", *row] for row in BLOCKS)]
    rows[6][1:3] = ["Deburr it", 2]
    rows.insert(4, ["", "Fetch coil", 1, "", "", 5, "Clamp it"])
    tasks = tasks_of(read(rows, read(BLOCKS, POINTED).recipe))
    added = [("Fetch coil", 1, "Press"), ("Deburr it", 2, "Press"), ("Clamp it", 5, "Weld")]
    assert sorted(tasks) == sorted(tasks_of(read(BLOCKS, POINTED)) + added)


@pytest.mark.parametrize("seed", range(12))
def test_a_recipe_follows_its_rows_and_columns(seed):
    draw = random.Random(seed)
    rows = [[*row[:2], 50, row[3], row[2]] for row in lamp_rows()]
    rows[2][4] = "soon"
    rows.insert(4, [77, "Rework if needed", 50, "", 40])
    header = [*HEADER, "Ours"]
    first = read(
        [header, *rows], "columns=id,name,extra,predecessors,time skip-rows=6 cell=E4=21.6"
    )
    assert_lamp(first)
    draw.shuffle(rows)
    order = draw.sample(range(5), 5)
    changed = [
        [row[column] for column in order] + [new]
        for row, new in [(header, "Tool")] + [(row, "Jig") for row in rows]
    ]
    again = read([["Lamp"]] * draw.randrange(3) + changed, first.recipe)
    assert sorted(assert_lamp(again).extra_columns) == ["Time (s)", "Tool"]


def test_answers_about_a_row_or_a_cell_hit_no_other():
    rows = lamp_rows()
    rows[2][2] = "soon"
    first = read([HEADER, *rows[:4], [77, "Rework", 40, ""], *rows[4:]], "skip-rows=6 cell=C4=1")
    assert_lamp(read([HEADER, *lamp_rows()], first.recipe))


def test_a_renamed_column_is_found_or_asked_about():
    recipe = read([HEADER, *lamp_rows()]).recipe
    found = read([["Task", "Description", "Duration (s)", "Pred"], *lamp_rows()], recipe)
    assert_lamp(found)
    assert 'Took the column "Pred" for the former "Predecessors".' in found.notes
    text = text_of(
        [
            [*HEADER[:2], "Kg", "Predecessors", "Rev C"],
            *([*r[:2], 1, r[3], r[2]] for r in lamp_rows()),
        ]
    )
    question = read_text(text, parse_recipe(recipe)).questions[0]
    assert question.cause == 'The table no longer has the column "Time (s)".'
    flag = question.flag.split(" or ")[1].removeprefix("--recipe ").strip('"')
    assert_lamp(read_text(text, parse_recipe(flag)))


def test_a_new_column_beside_several_ranges_of_times_is_a_question():
    rows = [
        ["Task", "Left", "Right", "Rear"],
        ["Saw it", 4],
        ["Glue it", "", 5],
        ["Pack it", "", "", 6],
    ]
    recipe = read([row[:3] for row in rows[:3]], "time=B,C").recipe
    again = partial(read_text, text_of(rows))
    question = again(parse_recipe(recipe)).questions[0]
    assert 'D ("Rear")' in question.cause
    assert question.choices[1].options == ImportOptions(tasks="down")


def test_the_recipe_of_another_table_is_refused():
    with pytest.raises(ReadError, match="does not have the headers"):
        read(BLOCKS, read([HEADER, *lamp_rows()]).recipe)


def test_any_ranges_are_read_or_refused_and_their_recipe_reads_them_again():
    draw, count = random.Random(1), 0

    def cells():
        left, right = sorted(draw.choices("ABCDEFG", k=2))
        top, bottom = sorted(draw.choices("12345678", k=2))
        forms = (
            left,
            f"{left}{top}",
            f"{left}{top}:{left}{bottom}",
            f"{left}{top}:{right}{bottom}",
        )
        return draw.choice(forms)

    for _ in range(300):
        roles = draw.choices([*Role, *[Role.TIME] * 6], k=draw.randrange(1, 4))
        recipe = " ".join(f"{role}={cells()},{cells()}" for role in roles)
        with suppress(ReadError):
            first = read(BLOCKS, recipe)
            if first.checked.line and not first.questions:
                count += 1
                assert read(BLOCKS, first.recipe).draft == first.draft, recipe
    assert count > 10


def side_by_side(margin, bad="7"):
    header, gap = ["Id", "Task", "Time", "Note"], [""] * margin
    left = [header, [1, "Saw it", 4, ""], [2, "Drill it", 5, ""], [3, "Glue it", 6, ""]]
    right = [header, [4, "Sand it", bad, ""], [5, "Paint it", 8, ""], [6, "Pack it", 9, ""]]
    return [[*gap, *one, "", *other] for one, other in zip(left, right, strict=True)]


@pytest.mark.parametrize("margin", [0, 2])
@pytest.mark.parametrize(
    "flags, times",
    [
        ("skip-rows=3", (4, 6, 7, 8, 9)),
        ("skip-rows=6", (4, 5, 6, 7, 9)),
        ("cell=C2=1 cell=C7=2", (1, 5, 6, 7, 8, 2)),
        ("columns=time,id,extra", (1, 2, 3, 4, 5, 6)),
    ],
)
def test_flags_count_in_the_stack_of_tables_side_by_side(margin, flags, times):
    first = read(side_by_side(margin), flags)
    assert line_of(first).times == times
    assert read(side_by_side(margin), first.recipe).draft == first.draft
    assert read_text(text_of(side_by_side(margin), ";"), first.options).draft == first.draft


@pytest.mark.parametrize("margin", [0, 2])
def test_answers_and_recipes_name_the_files_cells_of_tables_side_by_side(margin):
    rows, cell = side_by_side(margin, "2024-06-12"), f"{'HIJ'[margin]}2"
    assert [line_of(each).times[3] for each in answers_to(rows)] == [Decimal("12.6")]
    assert line_of(read(rows, f"cell={cell}=3")).times == (4, 5, 6, 3, 8, 9)
    assert line_of(read(rows, "tasks=down skip-rows=2")).times == (5, 6, 8, 9)


def matrix_rows(count):
    ids = range(1, count + 1)
    return [["", *ids], *([a, *("x" * ((a, b) in LINKS) for b in ids)] for a in ids)]


@pytest.mark.parametrize("is_matrix", [False, True])
def test_links_are_pointed_at_below_the_tasks_and_grow_with_them(is_matrix):
    def table(count):
        pairs = [["Od", "Do"], *(link for link in LINKS if max(link) <= count)]
        links = matrix_rows(count) if is_matrix else pairs
        tasks = [row[:3] for row in [HEADER, *lamp_rows()[:count]]]
        return [*tasks, *(["", "", "", "", *row] for row in [["Kolejność"], *links])]

    first = read(table(11), "links=E14:P25" if is_matrix else "links=E14:F27")
    assert line_of(first).link_count == len(LINKS) - 1
    assert first.cell_roles[14, 4] is Role.LINKS
    assert_lamp(read(table(12), first.recipe))


def test_a_range_of_links_names_the_cells_of_the_file():
    rows = [["Id", "Time", "Od", "Do"], ["A", 4, "A", "B"], ["B", 5, "B", "C"], ["C", 6]]
    assert line_of(read(rows, "links=C:D")).link_count == 2
    rows = [
        ["Id", "Time"],
        ["A", 4],
        ["B", 5],
        [],
        ["From", "To"],
        ["A", "B"],
        ["B", "A"],
        ["X", "Y"],
    ]
    with pytest.raises(ReadError, match='Row 8 links "X" to "Y"'):
        read(rows)
    with pytest.raises(ReadError, match="The table at B1 holds no links"):
        read(rows, "links=B1:B3")


@pytest.mark.parametrize("place", ["Links!B2", "Tasks!E2"])
def test_a_recipe_keeps_a_changed_cell_that_names_its_sheet(tmp_path, place):
    def read_book(recipe, first, shift=0):
        pairs = [["From", "To"], *LINKS[1 : 1 + shift], [1, first], *LINKS[1 + shift :]]
        tasks = [row[:3] for row in [HEADER, *lamp_rows()]]
        if place.startswith("Tasks"):
            sheets = {
                "Tasks": [[*a, *b] for a, b in zip([*tasks, *[[""] * 3] * 9], pairs, strict=False)]
            }
        else:
            sheets = {"Tasks": tasks, "Links": pairs}
        return book(tmp_path, sheets)(parse_recipe(recipe))

    first = read_book(f"cell={place}=2", "felt")
    assert_lamp(first)
    assert_lamp(read_book(first.recipe, "felt", 3 * place.startswith("Links")))
    # Once the workbook's cell has changed, it counts.
    assert line_of(read_book(first.recipe, 4)).task("4").predecessors == ("1",)
