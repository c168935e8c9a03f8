from decimal import Decimal

import pytest

from core import Goal, Line, LineError, Parameters, Task
from core.basics.task import Column
from core.model.draft import Draft, Row, check
from tests.lines import make_line, random_line


def problems(*rows):
    checked = check(Draft(tuple(Row(i, "", time, before) for i, time, before in rows), "s"))
    return checked.line, [problem.describe() for problem in checked.problems]


def test_every_problem_is_reported_with_its_row():
    line, found = problems(("A", "x", ""), ("", "", ""), ("B", "-1", "Z"), ("A", "", ""))
    assert line is None
    assert found == [
        'Row 1, task A, column time: "x" is not a time; write it like 12.5, 1:30 or 90 s.',
        "Row 1, task A, column id: the id A is also used in row 4.",
        "Row 3, task B, column time: the time -1 is negative.",
        "Row 3, task B, column predecessors: there is no task Z.",
        "Row 4, task A, column time: the time is missing.",
        "Row 4, task A, column id: the id A is also used in row 1.",
    ]


def test_a_loop_is_spelt_out_at_its_own_tasks_only():
    _, found = problems(("A", "1", "C"), ("B", "1", "A"), ("C", "1", "B"), ("D", "1", "C"))
    assert [text[:13] for text in found] == ["Row 1, task A", "Row 2, task B", "Row 3, task C"]
    assert all("A → B → C → A" in text for text in found)


def test_a_task_cannot_precede_itself():
    assert "A → A" in problems(("A", "1", "A"))[1][0]


def test_fine_times_are_rounded_and_the_user_is_told():
    line, found = problems(("A", "12.333333", ""))
    assert line.tasks[0].time == Decimal("12.3333")
    assert "rounded to 12.3333 s" in found[0]


@pytest.mark.parametrize("time", ["-1", "NaN", "Infinity", "0.00001", "1e9"])
def test_a_line_refuses_a_bad_time(time):
    with pytest.raises(LineError) as error:
        Line((Task("A", Decimal(time)),))
    assert error.value.problems[0].column is Column.TIME


def test_a_line_needs_a_task():
    with pytest.raises(LineError, match="no tasks"):
        Line(())


def test_times_add_up_as_on_paper():
    assert make_line([0.1, 0.2]).total_time == Decimal("0.3")


def test_a_line_survives_its_draft():
    for seed in range(30):
        line = random_line(seed, 12)
        assert check(Draft.of(line)).line == line


@pytest.mark.parametrize(
    "make",
    [
        Goal,
        lambda: Goal(stations=0),
        lambda: Goal(stations=2.5),
        lambda: Goal(cycle_time=Decimal(0)),
        lambda: Goal(stations=2, max_moves=-1),
        lambda: Parameters(time_limit=float("nan")),
        lambda: Parameters(threads=0),
        lambda: Parameters(method="magic"),
    ],
)
def test_goals_and_parameters_check_themselves(make):
    with pytest.raises(ValueError, match=r"must be|give the|not a valid"):
        make()
