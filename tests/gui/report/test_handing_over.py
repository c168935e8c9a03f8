"""The pages that a manager and the people at the line get, on lines of a real size."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Goal, Line, Options, Task
from core.basics.tables import TableColumn
from core.model.comparison import compare
from core.model.output import ShiftPlan
from core.model.scenario import Scenario
from gui.report.comparison import ComparisonReport
from gui.report.contents import Report
from gui.report.launch_list import LaunchList
from gui.report.line_plan import LinePlan
from tests.core.formats.samples import kettles
from tests.gui.report.test_report import BALANCE, flat, sheets, texts_of

# 62 an hour at an efficiency of 65 %.
PLAN = ShiftPlan(*map(Decimal, (465, 1, 8, 30, 65, 0)))


def plant():
    """Seventy tasks in three models on 16 named stations. Every task moves."""
    draw = random.Random(1)
    tasks = [
        Task(
            f"WM{n:03}",
            0,
            name=f"Fit counterweight {n}",
            current_station=(n + 5) % 16 + 1,
            extra=(*(str(draw.randint(8, 25)) for _ in "ABC"), draw.choice("LR"), f"Operator {n}"),
        )
        for n in range(70)
    ]
    options = Options(mix={"A": 3, "B": 2, "C": 1}, peak=115, max_kinds={"Machine": 2})
    line = Line(
        tasks,
        "s",
        extra_columns=("A", "B", "C", "Machine", "Operator"),
        options=options,
        station_names=[f"ST{n:02}" for n in range(1, 17)],
    )
    return Balance.of(line, {task.id: n % 16 + 1 for n, task in enumerate(tasks)})


def test_seventy_tasks_take_three_pages_with_the_answer_first_and_every_task_by_name():
    balance = plant()
    pages = texts_of(Report(balance, takt=Decimal(200)))
    assert len(pages) <= 3
    assert pages[0][1] == "Demand is met"
    text = " ".join(flat(pages))
    assert all(f"{task.id} {task.name}" in text for task in balance.line.tasks)


def test_the_output_to_expect_stands_beside_the_ideal_one():
    balance = Balance(Line([Task("1", 40)], "s"), (("1",),))
    [page] = texts_of(Report(balance, takt=PLAN.takt("s"), plan=PLAN))
    assert page[1:3] == [
        "Demand is not met",
        "The demand is 465 a day, and the line can be expected to make 438.",
    ]
    titles = "Units per hour", "Expected per hour", "Units per shift", "Expected per shift"
    assert [page[page.index(title) + 1] for title in titles] == ["90.0", "58.5", "675", "438"]


def test_a_sheet_is_one_page_with_the_target_and_only_the_ticked_columns():
    balance = plant()
    plain, ticked = sheets(balance, takt=Decimal(200)), sheets(balance, "Operator")
    assert [page[0] for page in plain] == [f"ST{n:02}" for n in range(1, 17)]
    assert plain[0][plain[0].index("Target per hour") + 1] == "18.0"
    assert "NEW here, from station ST06" in plain[0]
    assert not any("Operator" in text for text in flat(plain))
    assert len(ticked) == 16 and "Operator: Operator 0" in ticked[0]


def test_a_full_station_gets_smaller_type_before_a_second_page():
    line = Line([Task(str(n), 1, name=f"Step {n}") for n in range(30)], "s")
    assert len(sheets(Balance.of(line, dict.fromkeys(line.index, 1)))) == 1


def test_the_plan_has_the_stations_in_order_with_their_machines_on_one_page():
    balance = plant()
    [page] = sheets(balance, kind=LinePlan)
    assert [text for text in page if text.startswith("ST")] == [s.name for s in balance.view]
    assert sum(text.startswith("Machine: ") for text in page) == 16
    assert {text.split()[0] for text in page} >= balance.line.index.keys()


def test_the_plan_of_a_u_has_the_legs_apart():
    [page] = sheets(kettles(), kind=LinePlan)
    assert page[-9:] == [
        *("1", "30 s", "Machine: Press", "A Fit base", "C Fit lid"),
        *("2", "30 s", "Machine: Welder", "B Weld body"),
    ]


@pytest.mark.parametrize(("model", "most"), [("Pro", 3), ("Professional 11 kg", 5)])
def test_a_launch_list_of_680_units_is_compact_and_in_order(model, most):
    models = [f"{model} {n % 7}" for n in range(680)]
    helps, stations = ([cell if n == 11 else "" for n in range(680)] for cell in (25, "3, 7"))
    cells = range(1, 681), models, helps, stations
    table = list(map(TableColumn, ("No.", "Model", "Help (s)", "Help at station"), cells))
    pages = texts_of(LaunchList("Line", "Launch list", table, ["A note."]))
    texts = flat(pages)
    assert len(pages) <= most and [text for text in texts if text.startswith(model)] == models
    at = texts.index("25 (3, 7)")
    assert texts[at - 2 : at] == models[10:12]
    assert [text for text in texts if "–" in text][-1].endswith("–680")


def test_a_task_with_no_station_is_on_every_printout():
    balance = replace(BALANCE, stations=(("A",), ("B",)))
    report = flat(texts_of(Report(balance, takt=Decimal(30))))
    assert report[1] == "Demand is open: 1 task has no station"
    assert report[report.index("No station") + 1] == "C Label"
    for page in (*sheets(balance), *sheets(balance, kind=LinePlan)):
        assert "! 1 task has no station yet." in page


def test_todays_line_is_not_compared_with_itself():
    page = flat(texts_of(Report(Balance.today(BALANCE.line), is_today=True)))
    assert page[1:3] == ["Today's balance", "New tasks, not in today's figures: 1."]
    assert "Proposed" not in page


@pytest.mark.parametrize(
    "row", ["Demand: Small|3|1", "Peak (%)|200|–", "Pins|–|A → 1", "Sum at a station: Strain|10|12"]
)
def test_a_comparison_has_what_differs_in_rows_and_the_tasks_by_name(row):
    one = kettles()
    options = replace(
        one.line.options,
        mix={"Small": 1, "Large, steel": 1},
        peak=None,
        max_sum={"Strain": 12},
        pins={"A": 1},
    )
    other = replace(one, line=one.line.with_options(options))
    scenarios = [Scenario(name="Now", balance=one), Scenario(name="Then", balance=other)]
    text = "|".join(flat(texts_of(ComparisonReport(compare(scenarios)))))
    assert row in text
    assert "Demand: Large" not in text and "Shape" not in text
    assert text.count("Tasks on the exit leg: C Fit lid") == 2


def test_a_comparison_names_the_move_limit():
    limits = (Goal(stations=3, max_moves=limit) for limit in (1, None))
    scenarios = [Scenario(name="S", balance=BALANCE, goal=goal) for goal in limits]
    assert "Max. moves|1|–" in "|".join(flat(texts_of(ComparisonReport(compare(scenarios)))))
