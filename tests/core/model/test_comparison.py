from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core import Balance, Line, Task
from core.model.categories import categories
from core.model.comparison import compare, today_scenario
from core.model.scenario import Scenario
from core.model.verdict import Tone

TASKS = (
    Task("1", 30, current_station=1, extra=("Waste",)),
    Task("2", 30, current_station=1, extra=("",)),
    Task("3", 60, current_station=2, max_workers=2, extra=("waste ",)),
)
LINE = Line(TASKS, "s", extra_columns=("Kind",))
TODAY = Scenario(name="Today", balance=Balance.today(LINE))


def table(comparison):
    return {row.title: tuple(getattr(c, "value", c) for c in row.cells) for row in comparison.rows}


def test_scenarios_stand_beside_today():
    four = Balance(LINE, (("1",), ("2",), ("3",)), workers=(1, 1, 2))
    scenarios = [Scenario(name="Four", balance=four, takt=Decimal(75)), Scenario(name="Empty")]
    comparison = compare([TODAY, *scenarios], Decimal(24))
    assert [entry.name for entry in comparison.entries] == ["Today", "Four"]
    assert comparison.ceiling == 75
    assert table(comparison) == {
        "People": (2, 4),
        "Stations": (2, 3),
        "Cycle time (s)": (60, 30),
        "Takt time (s)": (None, 75),
        "Units per hour": (60, 120),
        "Demand met": (None, "yes"),
        "Efficiency (%)": (100, 100),
        "Labour minutes a unit": (2, 5),
        "Cost a unit": (Fraction(4, 5), 2),
        "Tasks moved": (0, 2),
    }


def test_a_line_that_is_paced_at_its_takt_pays_for_the_takt():
    """At their cycle times both would cost the same, though the second has twice the people."""
    four = Balance(LINE, (("1",), ("2",), ("3",)), workers=(1, 1, 2))

    def costs(takt):
        scenarios = [replace(TODAY, takt=takt), Scenario(name="Four", balance=four, takt=takt)]
        comparison = compare(scenarios, Decimal(36))
        return table(comparison)["Cost a unit"], " ".join(comparison.cost_basis)

    rate = " An hour of one person costs 36."
    assert costs(Decimal(100)) == ((2, 4), "Labour is paid for the takt time." + rate)
    assert costs(None) == ((Fraction(6, 5),) * 2, "Labour is paid for the cycle time." + rate)
    assert costs(Decimal(50)) == (
        (Fraction(6, 5), 2),
        "Labour is paid for the takt time, or for the cycle time where no takt is met (Today)."
        + rate,
    )


def test_a_scenario_in_an_earlier_unit_is_converted():
    old = Scenario(balance=Balance.today(replace(LINE, unit="min")))
    assert table(compare([TODAY, old]))["Cycle time (s)"] == (60, 3600)
    comparison = compare([TODAY, old])
    tops = [comparison.in_unit_of(entry, comparison.ceiling) for entry in comparison.entries]
    assert tops == [3600, 60]


def test_categories_ignore_letter_case():
    assert [(s.value, s.tasks, s.share) for s in categories(LINE, 0)] == [
        ("Waste", ("1", "3"), 0.75),
        ("", ("2",), 0.25),
    ]


def test_a_new_task_is_no_fault_of_today():
    line = replace(LINE, tasks=(*TASKS, Task("4", 10)))
    today = today_scenario(line, None)
    verdicts = [each.verdict for each in compare([today, replace(today, name="Today")]).entries]
    assert [verdict.tone for verdict in verdicts] == [Tone.OPEN, Tone.BAD]
