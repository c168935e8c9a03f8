"""What is said to help is true, and is the least change of its rule that does."""

from dataclasses import replace

import pytest

from core import Goal, Line, Options, Parameters, Person, Status, Task, Team, solve
from core.basics.message import Sentence
from core.model.remedies import advice, find_improvements, find_remedies, may_have_remedy
from core.model.verdict import judge
from core.rules.current_station import CURRENT_STATION
from tests.mornings import B, morning
from tests.ruled_lines import ruled_line, valid_balances

PARAMETERS = Parameters(threads=1)


def chain(times, columns=None, fields=None, **options):
    """Make a chain of tasks "1" to "n". `fields` holds fields of Task by task number."""
    columns = columns or {}
    tasks = [
        Task(
            str(n),
            time,
            (str(n - 1),) * (n > 1),
            extra=tuple(str(cells[n - 1]) for cells in columns.values()),
            **(fields or {}).get(n, {}),
        )
        for n, time in enumerate(times, 1)
    ]
    return Line(tasks, "s", extra_columns=tuple(columns), options=Options(**options))


def remedies_for(line, **goal):
    return find_remedies(line, solve(line, Goal(**goal), PARAMETERS), PARAMETERS, solve)


SEWING = chain([5, 5, 5, 1, 1, 1], {"Machine": "AAABCD"}, max_kinds={"Machine": 1})
STRAIN = chain([5, 5, 5, 5], {"Strain": [1, 1, 10, 10]}, max_sum={"Strain": 12})
AT_FIRST = chain([4] * 6, fields={n: {"current_station": 1} for n in range(1, 7)})
MODELS = chain([5, 5], {"A": [9, 1], "B": [1, 9]}, mix={"A": 1, "B": 1}, peak=100)
TWO_KINDS = "With at most 2 kinds of Machine at a station"


@pytest.mark.parametrize(
    ("line", "goal", "texts"),
    [
        (SEWING, {"stations": 4}, [f"{TWO_KINDS}, the cycle time falls from 15 s to 6 s."]),
        (
            SEWING,
            {"stations": 3},
            [
                "This needs 4 stations.",
                f"{TWO_KINDS}, there is a balance with a cycle time of 10 s.",
            ],
        ),
        (SEWING, {"cycle_time": 6}, [f"{TWO_KINDS}, the takt is met by 4 stations instead of 6."]),
        (
            SEWING,
            {"stations": 4, "cycle_time": 6},
            ["This needs 6 stations.", f"{TWO_KINDS}, the takt is met by 4 stations."],
        ),
        (SEWING, {"stations": 6}, []),
        (
            STRAIN,
            {"stations": 2},
            ["With a limit of 20 on Strain at a station, the cycle time falls from 15 s to 10 s."],
        ),
        (
            chain([5, 5, 5, 5], pins={"3": 1}),
            {"stations": 2},
            ["With 3 unpinned, the cycle time falls from 15 s to 10 s."],
        ),
        (
            chain([5, 5, 5], fields={1: {"allowed_stations": (2,)}, 2: {"allowed_stations": (1,)}}),
            {"stations": 3},
            [
                'With "Allowed stations" cleared for 1 and 2, '
                "there is a balance with a cycle time of 5 s."
            ],
        ),
        (
            AT_FIRST,
            {"stations": 2, "cycle_time": 12, "max_moves": 1},
            ["With up to 3 moves, the takt is met by 2 stations."],
        ),
        (
            MODELS,
            {"stations": 2},
            ["With a peak of 120 %, the cycle time falls from 9 s to 7.5 s."],
        ),
        (
            chain([30, 10], max_workers=2),
            {"stations": 4},
            ["With at most 3 people at a station, the cycle time falls from 15 s to 10 s."],
        ),
        (chain([30, 10]), {"stations": 4}, []),
    ],
)
def test_each_rule_names_its_least_relaxation_that_helps(line, goal, texts):
    assert [remedy.text for remedy in remedies_for(line, **goal)] == texts


def test_each_remedy_comes_with_a_valid_balance_and_true_bounds():
    relaxed = more_stations = 0
    for seed in range(60):
        line = ruled_line(seed, 4)
        if line.has_crews:
            continue
        for remedy in remedies_for(line, stations=2):
            result = remedy.result
            balance, stations = result.balance, result.goal.stations
            assert not balance.violations and balance.people <= stations, seed
            best = min(each.exact_cycle_time for each in valid_balances(balance.line, stations))
            assert result.least_cycle_time <= best, seed
            if remedy.relaxation:
                relaxed += 1
            else:
                assert balance.line == line and not any(valid_balances(line, stations - 1)), seed
                more_stations += 1
    assert relaxed > 3 and more_stations > 1


def test_a_search_that_was_stopped_blames_no_rule():
    result = solve(SEWING, Goal(stations=4), PARAMETERS)
    assert may_have_remedy(SEWING, result)
    assert not may_have_remedy(SEWING, replace(result, status=Status.STOPPED))


def test_no_trial_follows_one_that_was_stopped():
    result, trials = solve(SEWING, Goal(stations=3), PARAMETERS), []

    def stopped(line, goal, parameters, start):
        trials.append(parameters.time_limit)
        return replace(result, status=Status.STOPPED)

    assert find_remedies(SEWING, result, Parameters(time_limit=0.5), stopped) == ()
    assert len(trials) == 1 and trials[0] <= 0.5


def improvements_for(line, **goal):
    result = solve(line, Goal(**goal), PARAMETERS)
    return find_improvements(line, result, PARAMETERS, solve)


def two_people(**options):
    """Only Alpha can work the overlock, which has three quarters of the work."""
    team = Team((Person("Alpha", (100, 80)), Person("Beta", (100, None))), ("Lock", "Over"), by="M")
    line = chain([4, 4, 4, 4], {"M": ["Lock", "Over", "Over", "Over"]})
    return replace(line, team=team, options=Options(**options))


def test_the_training_that_gains_is_named_at_the_speed_of_those_who_have_the_skill():
    line = two_people()
    assert advice(line, improvements_for(line, stations=2)) == [
        "With Beta trained for Over (at 80 %), the cycle time falls from 15 s to 10 s.",
        "Only Alpha can do tasks 2, 3 and 4.",
    ]


def test_a_training_is_found_for_a_task_that_nobody_here_can_do():
    [found] = improvements_for(two_people(absent="Alpha"), stations=1)
    assert found.text.startswith("With Beta trained for Over") and found.result.balance.loads == (
        19,
    )


def test_one_more_machine_is_named_only_where_it_gains():
    line = chain([4, 4, 4, 4], {"M": "ABBB"}, stock={"M": {"A": 1, "B": 1}})
    texts = [each.text for each in improvements_for(line, stations=2)]
    assert texts == ["With 1 more B, the cycle time falls from 12 s to 8 s."]


def test_what_a_longer_search_gains_is_not_put_down_to_a_change():
    line = chain([4, 4, 4, 4], {"M": "AAAB"}, stock={"M": {"B": 1}})
    best = solve(line, Goal(stations=2), PARAMETERS)
    poor = replace(best, balance=best.balance.with_task_at("3", 1))
    assert not find_improvements(line, poor, PARAMETERS, solve)


def test_a_proof_names_the_peak_among_its_limits():
    result = solve(MODELS, Goal(stations=2), PARAMETERS)
    verdict = judge(result.balance, result)
    assert verdict.headline == "Proven best, given the peak"
    assert "no model may take over 100 %" in verdict.assumptions[0]


def test_no_more_moves_are_offered_than_there_are_tasks():
    line = chain([4] * 70, fields={n: {"current_station": 1} for n in range(1, 71)})
    (steps,) = CURRENT_STATION.relaxations(line, Goal(stations=9, max_moves=0), line.tasks)
    assert steps[-1].goal == {"max_moves": 70}


def test_a_remedy_asks_for_no_more_than_its_balance_needs_when_the_time_runs_out():
    line, trials = chain([4, 4], {"M": "AA"}, stock={"M": {"A": 0}}), []

    def once(line, goal, parameters, start):
        found = solve(line, goal, parameters)
        trials.extend([goal] * bool(goal.stations))
        return replace(found, balance=None, status=Status.STOPPED) if trials[1:] else found

    result = solve(line, Goal(stations=2), PARAMETERS)
    assert Sentence(result.conflict[0]).endswith("needs A, of which the stock is 0.")
    assert Sentence(result.conflict[0]).startswith("Task ")
    [found] = find_remedies(line, result, PARAMETERS, once)
    assert found.text == "With 2 more of A, there is a balance with a cycle time of 4 s."
    assert found.result.balance.line.options == Options(stock={"M": {"A": 2}})


def test_one_who_comes_back_works_beside_the_others():
    [found] = remedies_for(two_people(absent="Alpha"), stations=1)
    assert found.text == "With Alpha here, there is a balance with a cycle time of 15 s."
    assert found.result.goal == Goal(stations=2)


def test_too_few_people_for_todays_stations_is_said_in_three_clauses():
    line = replace(morning().line, options=Options(absent=B, open_or_close=True))
    result = solve(line, Goal(stations=3, max_moves=0), PARAMETERS)
    assert result.conflict == (
        "the tasks are at 4 stations today",
        "no task may move",
        "the line has only 3 people",
    )
    goals = {each.result.goal for each in find_remedies(line, result, PARAMETERS, solve)}
    assert goals == {Goal(stations=3, max_moves=1), Goal(stations=4, max_moves=0)}
