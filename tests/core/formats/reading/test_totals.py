"""Rows that add up others are skipped or asked about, and a stated total is compared."""

import random
from decimal import Decimal
from itertools import pairwise

import pytest

from tests.reading import (
    HEADER,
    TIMES,
    answers_to,
    assert_lamp,
    lamp_rows,
    line_of,
    read_rows,
)


def with_sums(rows, label, is_on_top, cuts=(0, 4, 9, 12)):
    table = []
    for number, (start, end) in enumerate(pairwise(cuts)):
        total = [*label(number), sum(TIMES[start:end]), ""]
        table += [total, *rows[start:end]] if is_on_top else [*rows[start:end], total]
    return table


@pytest.mark.parametrize("is_on_top", [True, False])
@pytest.mark.parametrize("cuts", [(0, 12), (0, 4, 9, 12)])
@pytest.mark.parametrize(
    "label",
    [lambda n: ("", f"Group {n}"), lambda n: (f"G{n}", ""), lambda n: (20 + n, f"Group {n}")],
    ids=["no id", "another id", "like a task"],
)
def test_sums_of_the_line_and_of_its_sections(label, cuts, is_on_top):
    imported = read_rows([HEADER, *with_sums(lamp_rows(), label, is_on_top, cuts)])
    assert_lamp(imported)
    assert "sum" in imported.notes[-1]


def test_sections_with_sums_on_top_and_a_total_below():
    rows = with_sums(lamp_rows(), lambda n: (f"G{n}", "Group"), True)
    imported = read_rows([HEADER, *rows, ["ALL", "Lamp", sum(TIMES)]])
    assert_lamp(imported)
    assert imported.stated_total == sum(TIMES)


@pytest.mark.parametrize("is_on_top", [True, False])
def test_without_links_a_sum_that_looks_like_a_task_is_a_question(is_on_top):
    rows = with_sums(lamp_rows(), lambda n: ("", f"Group {n}"), is_on_top)
    sums, tasks = answers_to([["Operation", "SAM"], *(row[1:3] for row in rows)])
    assert [line_of(each).total_time for each in (sums, tasks)] == [sum(TIMES), 2 * sum(TIMES)]


@pytest.mark.parametrize(
    "row",
    [
        ["ALL", "", 280, ""],
        [13, "Lamp", sum(TIMES), 12],
        [13, "Lamp", 268],
        [13, "Target a day", 4000],
    ],
)
def test_a_total_that_is_stale_or_linked_is_a_question(row):
    assert_lamp(answers_to([HEADER, *lamp_rows(), row])[0])


def test_times_that_add_up_by_chance_stay_tasks():
    rng = random.Random(1)
    for _ in range(80):
        count = rng.randint(3, 12)
        rows = [
            [n, rng.randint(1, 20), n - 1 if rng.random() < 0.7 else ""]
            for n in range(1, count + 1)
        ]
        assert len(line_of(read_rows([["id", "time", "pred"], *rows])).tasks) == count


@pytest.mark.parametrize(
    "above, below, stated, differs",
    [
        ([], [["Total", "", "266.4"]], "266.4", False),
        ([], [["Total", "", "266"]], "266", False),
        ([], [["Total", "", "4:26.4"]], "266.4", False),
        ([], [["", "Total time", "250"]], "250", True),
        ([["Total time (min):", "5"]], [], "300", True),
        ([["Total operators:", "5"]], [], None, False),
    ],
)
def test_the_total_that_the_file_states(above, below, stated, differs):
    imported = read_rows([*above, HEADER, *lamp_rows(), *below])
    assert (imported.stated_total, imported.total_differs) == (stated and Decimal(stated), differs)
    said = f" The file's own total is {stated} s." if differs else ""
    assert imported.summary == "Read 12 tasks, 14 links and 266.4 s of work." + said


@pytest.mark.parametrize(
    "unused", [[["", "", 0, ""]], [[13, 0, 0], [14, "", "0.00"]], [[0, 0, 0, 0]]]
)
def test_unused_rows_whose_formulas_give_0(unused):
    assert_lamp(read_rows([HEADER, *lamp_rows(), *unused]))


@pytest.mark.parametrize("label", ["Total for the frame", ""])
def test_a_rounded_sum_of_two_tasks_is_a_total_by_its_label(label):
    imported = read_rows(
        [["Operation", "Time"], ["Pack clip", 74.8], ["Fit arm", 24.7], [label, 100]]
    )
    assert line_of(imported).total_time == Decimal("99.5")
