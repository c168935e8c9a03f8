"""Any edit of a line that allows a new or a faster balance must end its proof."""

import random
from collections import Counter
from dataclasses import fields, replace
from decimal import Decimal

import pytest

from core import Goal, Line, LineError, Options, Task
from core.model import proof
from tests.core.rules.test_teams_against_definitions import OPTION_VALUES as TEAM_OPTION_VALUES
from tests.ruled_lines import ruled_line, valid_balances

OPTION_VALUES = {
    "mix": [(), {"A": 1, "B": 1}, {"A": 1, "B": 9}, {"A": 9, "B": 1}, {"B": 1, "A": 9}],
    "peak": [None, 100, 150],
    "max_workers": [1, 2, 3],
    "max_kinds": [(), {"Machine": 1}, {"Machine": 2}, {"Strain": 1}],
    "max_sum": [(), {"Strain": 4}, {"Strain": 6}, {"Strain": 20}, {"B": 6}],
    "no_machine": [(), ("press",), ("Drill",)],
    "layout": ["straight", "u"],
    "pins": [(), {"1": 1}, {"1": 2}, {"2": 1}],
}
TASK_VALUES = {
    "time": [Decimal(0), Decimal(1), Decimal(50)],
    "predecessors": [(), ("1",), ("3",)],
    "name": ["Renamed"],
    "current_station": [None, 1, 2],
    "current_workers": [2],
    "current_pieces": [((1, 1), (2, 1))],
    "allowed_stations": [(), (1,), (2,), (1, 2)],
    "together_with": [(), ("1",), ("3",)],
    "apart_from": [(), ("1",), ("3",)],
    "max_workers": [None, 1, 3],
}
CELL_VALUES = [("", "x", "1"), ("0", "30"), ("", "Press", "Drill", "Saw"), ("", "1", "6")]
GOALS = [Goal(stations=2), Goal(cycle_time=20), Goal(stations=2, max_moves=1)]


def edits(line, rng):
    """Yield the line with each single change of an option, of a task, or of the columns."""
    row = rng.randrange(len(line.tasks))
    task = line.tasks[row]
    tasks = [replace(task, **{name: v}) for name, values in TASK_VALUES.items() for v in values]
    for place, values in enumerate(CELL_VALUES):
        cells = task.extra
        tasks += [replace(task, extra=(*cells[:place], v, *cells[place + 1 :])) for v in values]
    changes = [{"tasks": (*line.tasks[:row], new, *line.tasks[row + 1 :])} for new in tasks]
    for name, values in OPTION_VALUES.items():
        changes += [{"options": replace(line.options, **{name: v})} for v in values]
    changes.append({"extra_columns": ("B", "A", "Strain", "Machine")})
    changes.append({"extra_columns": ("B", "A", "Machine", "Strain")})
    changes.append({"tasks": line.tasks[:-1]})
    changes.append({"tasks": (*line.tasks, Task("new", 0, extra=("",) * 4))})
    # Exchanges keep the total time, which is compared before any term.
    one, other, *rest = line.tasks
    for name in ("time", "extra"):
        values = {name: getattr(other, name)}, {name: getattr(one, name)}
        changes.append({"tasks": (replace(one, **values[0]), replace(other, **values[1]), *rest)})
    for change in changes:
        try:
            if (new := replace(line, **change)) != line:
                yield new
        except LineError:
            continue


def outcomes(line):
    return {
        (frozenset(b.station_of.items()), b.workers, b.exact_cycle_time): len(b.moves)
        for b in valid_balances(line, 2)
    }


def within(outcomes, goal):
    most = goal.max_moves
    return {outcome for outcome, moves in outcomes.items() if most is None or moves <= most}


@pytest.mark.parametrize("first_seed", [0, 15])
def test_a_proof_is_kept_only_where_no_new_balance_is_allowed(first_seed):
    seen = Counter()
    for seed in range(first_seed, first_seed + 15):
        rng, line = random.Random(seed), ruled_line(seed, 3)
        today = [replace(task, current_station=rng.randint(1, 2)) for task in line.tasks]
        line = replace(line, tasks=today)
        own = outcomes(line)
        for edited in edits(line, rng):
            other = outcomes(edited)
            if proof.is_same_problem(line, edited):
                assert own == other, (seed, edited)
                seen["same"] += 1
            for (old, before), (new, after) in (
                ((line, own), (edited, other)),
                ((edited, other), (line, own)),
            ):
                for goal in GOALS:
                    is_kept = proof.allows_no_more(old, new, goal)
                    assert not is_kept or within(after, goal) <= within(before, goal), (old, new)
                    seen[is_kept] += 1
    assert min(seen["same"], seen[True], seen[False]) > 50


def test_the_edits_reach_every_field_of_a_task():
    assert {field.name for field in fields(Task)} == {"id", "extra", "take_rate", *TASK_VALUES}


def test_the_edits_reach_every_option_that_has_a_term():
    assert set(vars(Options())) == {*OPTION_VALUES, *TEAM_OPTION_VALUES}


def two_tasks(first, second, unit="s", ids="ab", **options):
    """Make a line with the extra columns P and Q, from each task's two cells."""
    tasks = Task(ids[0], 5, extra=first), Task(ids[1], 5, extra=second)
    return Line(tasks, unit, extra_columns=("P", "Q"), options=Options(**options))


def test_values_that_move_to_another_limited_column_end_the_proof():
    limits = {"P": 5, "Q": 5}
    apart = two_tasks(("4", ""), ("4", ""), max_sum=limits)
    assert not proof.allows_no_more(
        apart, two_tasks(("4", ""), ("", "4"), max_sum=limits), GOALS[0]
    )


def test_another_unit_ends_the_proof_if_a_cell_states_its_own():
    # Q has no demand, so it leaves the total alone. Its time counts through the peak.
    cells, mix = (("5", "1 min"), ("5", "0")), {"P": 1, "Q": 0}
    in_seconds = two_tasks(*cells, "s", mix=mix, peak=100)
    in_minutes = two_tasks(*cells, "min", mix=mix, peak=100)
    assert in_seconds.total_time == in_minutes.total_time
    assert not proof.allows_no_more(in_seconds, in_minutes, GOALS[0])


def test_another_model_with_the_same_demand_and_total_ends_the_proof():
    cells = ("9", "5"), ("1", "5")
    uneven, even = (two_tasks(*cells, mix={model: 1}) for model in "PQ")
    assert not proof.allows_no_more(uneven, even, GOALS[0])


def test_a_renamed_task_keeps_the_proof_only_with_its_pin():
    cells = ("", ""), ("", "")
    line = two_tasks(*cells, pins={"a": 2})
    assert proof.is_same_problem(line, two_tasks(*cells, ids="cb", pins={"c": 2}))
    assert not proof.allows_no_more(line, two_tasks(*cells, ids="cb", pins={"a": 2}), GOALS[0])
    assert not proof.allows_no_more(line, two_tasks(*cells, ids="cd", pins={"c": 2}), GOALS[0])


def test_names_and_the_order_of_the_rows_keep_the_proof():
    line = ruled_line(1)
    tasks = [replace(task, name="Renamed") for task in reversed(line.tasks)]
    assert proof.is_same_problem(line, replace(line, tasks=tasks))
