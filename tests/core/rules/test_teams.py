"""Teams, bundles, places, a stock and take rates: worked examples, refusals and conflicts."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from core import Balance, Goal, Line, LineError, Options, Parameters, Person, Task, Team, solve
from core.basics.limits import MAX_BUNDLE, MAX_PEOPLE
from core.model import editing
from core.model.conflict import explain
from core.model.places import with_best_places
from core.rules import SETTINGS, restored_options, saved_options
from core.rules.take_rates import format_take_rate, read_take_rate
from tests.ruled_lines import ruled_line, valid_balances
from tests.staffed_lines import all_balances, staffed_line

TASKS = (
    Task("a", 10, extra=("Overlock",), current_station=1),
    Task("b", 30, ("a",), extra=("Lockstitch",), current_station=2),
    Task("c", 20, ("b",), extra=("overlock",), current_station=3),
)
ONE, TWO = Person("P1", (80, None), pace=90), Person("P2", (100, 125), current_station=2)
TEAM = Team((ONE, TWO), ("overlock", "LOCKSTITCH"), by="machine")


def sewing(team=TEAM, **options):
    return Line(TASKS, "s", extra_columns=("Machine",), team=team, options=Options(**options))


def test_a_load_is_at_its_persons_speed_for_their_pieces():
    loads = [{"a": 4, "c": 1}, {"b": 4, "c": 3}]
    balance = Balance.of_pieces(sewing(bundle=4, layout="free"), loads, persons=("P1", "P2"))
    # 10 s at 90 % and 80 % is 13.8889 s, and 20 s is 27.7778 s.
    assert [each.exact_load for each in balance.view] == [Fraction("20.83335"), 39]
    assert balance.pieces == ((("c", 1),), (("c", 3),)) and not balance.violations
    assert [move.task.id for move in balance.moves] == ["c"] and not balance.person_moves


@pytest.mark.parametrize(
    ("persons", "options", "message"),
    [
        (("P2", "P1"), {}, "P1 (station 2) cannot do b"),
        (("P1", "P2"), {"absent": "p1"}, "P1 is at station 1, but is absent"),
        (("P2", "P2"), {}, "P2 is at two stations"),
        ((None, "P2"), {}, "nobody is at station 1"),
        (("P9", "P2"), {}, "P9 is not in the team"),
        (("P1", "P2"), {"max_tasks": 1}, "station 2 has 2 tasks; the limit is 1"),
        (("P1", "P2"), {"reach": 0}, "b and c (station 2) lie 1 rows apart; the limit is 0"),
        (
            ("P1", "P2"),
            {"stock": {"machine": {"Overlock": 1}}},
            "2 × Overlock are needed, but the stock is 1",
        ),
    ],
)
def test_a_broken_rule_is_named(persons, options, message):
    balance = Balance(sewing(**options), (("a",), ("b", "c")), persons=persons)
    assert [each.message for each in balance.violations] == [message]


def test_pieces_must_add_up_to_a_bundle():
    line = sewing(None, bundle=4)
    short = Balance.of_pieces(line, [{"a": 4, "b": 1}, {"b": 2, "c": 4}])
    assert [each.message for each in short.violations] == [
        "3 pieces of b are done, but a bundle has 4"
    ]
    assert Balance(line, (("a", "b"), ("b", "c"))).violations[0].message == "b is assigned twice"
    assert not short.with_pieces("b", {1: 1, 2: 3}).violations


@pytest.mark.parametrize(
    ("team", "options", "cause"),
    [
        (TEAM, {"absent": "P7"}, "P7 is absent, but is not in the team"),
        (None, {"absent": "P7"}, "P7 is absent, but is not in the team"),
        (TEAM, {"absent": ("P1", "P2")}, "verybody in the team is absent"),
        (TEAM, {"max_workers": 2}, "one person at each station"),
        (TEAM, {"bundle": 0}, "not a whole number from 1"),
        (TEAM, {"bundle": MAX_BUNDLE + 1}, "from 1 to 1,000"),
        (TEAM, {"bundle": 2, "layout": "u"}, "on a U"),
        (TEAM, {"stock": {"tool": {"x": 1}}}, 'no column "tool"'),
        (TEAM, {"stock": {"Machine": {"Overlock": -1}}}, "Overlock: "),
        (TEAM, {"stock": {"Machine": [("x", 1), ("X", 2)]}}, '"X" is named twice'),
        (replace(TEAM, are_times=True), {"mix": {"Machine": 1}}, "cannot go with a model mix"),
        (replace(TEAM, by="tool"), {}, '"tool", but there is no such column'),
        (replace(TEAM, by=""), {}, '"overlock" and "LOCKSTITCH", but no task has that id'),
        (replace(TEAM, skills=("x", "y")), {}, "but no task has that machine"),
        (replace(TEAM, skills=("overlock", "Overlock")), {}, 'column "Overlock" twice'),
        (replace(TEAM, people=(ONE, replace(TWO, name="p1"))), {}, "1 stands twice"),
        (replace(TEAM, people=(replace(ONE, skills=(-5, 1)),)), {}, 'P1: -5 under "overlock"'),
        (replace(TEAM, people=(replace(ONE, pace=0),)), {}, 'P1: 0 under "pace"'),
        (replace(TEAM, people=(replace(ONE, skills=(5,)),)), {}, "number of skills"),
        (replace(TEAM, people=()), {}, "nobody in it"),
        (Team([Person(str(n)) for n in range(MAX_PEOPLE + 1)]), {}, "the limit is 500"),
    ],
)
def test_a_wrong_team_or_a_refused_combination_is_named(team, options, cause):
    with pytest.raises(LineError) as error:
        sewing(team, **options)
    assert cause in str(error.value)


def test_a_large_team_on_a_long_line_is_refused():
    tasks, people = [Task(str(n), 1) for n in range(5000)], [Person(str(n)) for n in range(301)]
    assert len(Line(tasks, team=Team(people[:300])).present) == 300
    with pytest.raises(LineError, match="with 5,000 tasks the limit is 300"):
        Line(tasks, team=Team(people))


def test_a_machine_that_no_task_needs_is_only_a_warning():
    team = replace(TEAM, skills=("overlock", "bartack"))
    line = sewing(team, stock={"Machine": {"Press": 1}})
    assert [problem.is_warning for problem in line.problems] == [True, True]


def test_the_new_options_are_read_from_flags_and_come_back_from_a_file():
    stock = next(setting for setting in SETTINGS if setting.name == "stock")
    flags = (*stock.read("machine:over, 5 thread=6,lock=12"), *stock.read("machine:bar=1"))
    assert Options(stock=flags).stock == (
        ("machine", (("over, 5 thread", 6), ("lock", 12), ("bar", 1))),
    )
    for options in (Options(stock=flags), *(staffed_line(seed).options for seed in range(30))):
        assert restored_options(saved_options(options)) == (options, [])


def test_closing_a_station_in_the_middle_moves_only_its_tasks():
    balance = with_best_places(Balance(sewing(None, open_or_close=True), (("a", "b"), ("c",))))
    assert len(balance.moves) == len(balance.closed_places) == 1 and balance.places[1] == 3
    assert balance.view[1].name == "3"


def test_a_station_that_opens_has_no_place_and_keeps_no_pin():
    line = sewing(None, open_or_close=True, pins={"b": 2})
    balance = with_best_places(Balance(line, (("a",), (), ("b",), ("c",))))
    assert [station.name for station in balance.view] == ["1", "New", "2", "3"]
    assert not balance.moves and not editing.moved(balance, {"b": 2}, None).line.options.pins
    assert editing.moved(balance, {"b": 4}, None).line.options.pins == (("b", 3),)


def test_a_balance_follows_a_new_bundle_a_lost_team_and_a_renamed_task():
    loads = [{"a": 10, "b": 3}, {"b": 7, "c": 10}]
    balance = Balance.of_pieces(sewing(bundle=10), loads, persons=("P1", "P2"))
    assert editing.on_line(balance, sewing(bundle=20)).shared == {"b": {1: 6, 2: 14}}
    plain = editing.on_line(balance, sewing(None))
    assert plain == Balance(sewing(None), (("a",), ("b", "c")))
    assert editing.relabelled(balance, {"b": "z"}).shared == {"z": {1: 3, 2: 7}}
    assert balance.with_person(1, "P2").persons == ("P2", "P1")


class ExhaustiveJudge:
    def is_over(self):
        return False

    def is_impossible(self, line, goal):
        stations = min(goal.stations or 3, len(line.present) or 3)
        balances = all_balances(line, stations)
        return not any(goal.stations or balance.meets(goal.cycle_time) for balance in balances)


@pytest.mark.parametrize(
    ("line", "clauses"),
    [
        (sewing(absent="P2"), ["nobody who is here can do b"]),
        (
            sewing(None, stock={"Machine": {"Overlock": 1}}, max_tasks=1),
            ["a and c need Overlock, of which the stock is 1", "at most 1 task a person"],
        ),
        (
            sewing(replace(TEAM, people=(replace(ONE, skills=(None, None)), TWO)), reach=1),
            ["only P2 can do a, b and c", "2 people are here", "a person's tasks within 1 row"],
        ),
    ],
)
def test_a_conflict_names_people_and_machines(line, clauses):
    assert list(explain(line, Goal(stations=3), ExhaustiveJudge())[0]) == clauses


@pytest.mark.parametrize(
    ("text", "rate", "written"),
    [
        ("30 %", "3/10", "30 %"),
        ("0,3", "3/10", "30 %"),
        ("0,125", "1/8", "12.5 %"),
        ("1/3", "1/3", "1/3"),
        ("1", "1", "100 %"),
        ("0%", "0", "0 %"),
    ],
)
def test_take_rates_are_read_and_written(text, rate, written):
    assert read_take_rate(text) == Fraction(rate) == read_take_rate(written)
    assert format_take_rate(Fraction(rate)) == written


@pytest.mark.parametrize("text", ["130 %", "30", "3/2", "-5 %", "1/0", "often"])
def test_a_wrong_take_rate_is_named(text):
    with pytest.raises(ValueError, match=text):
        read_take_rate(text)


def test_the_mean_counts_the_take_rate_and_a_peak_the_whole_time():
    line = Line((Task("a", 10), Task("b", 20, take_rate=0.3)))
    assert Balance(line, (("a", "b"),)).cycle_time == line.total_time == 16
    assert Balance(line.with_options(Options(peak=150)), (("a", "b"),)).cycle_time == 20


@pytest.mark.parametrize("seed", range(25))
def test_lines_with_take_rates_are_solved_as_by_exhaustion(seed):
    line, rates = ruled_line(seed, 4), (None, Fraction(1, 3), Decimal("0.25"), Fraction(6, 7))
    tasks = [replace(task, take_rate=rate) for task, rate in zip(line.tasks, rates, strict=True)]
    tasks = [replace(task, max_workers=None) for task in tasks]
    line = replace(line, tasks=tasks, options=replace(line.options, max_workers=1))
    best = min((balance.exact_cycle_time for balance in valid_balances(line)), default=None)
    result = solve(line, Goal(stations=3), Parameters(threads=1))
    assert (result.balance and result.balance.exact_cycle_time) == best
    assert result.optimal == (best is not None)


def test_a_persons_skills_are_numbers_in_a_row():
    with pytest.raises(TypeError, match="sequence of numbers"):
        Person("P1", {"10": 90})
    with pytest.raises(ValueError, match="P1: 'x' is not a number"):
        Person("P1", ["x"])
