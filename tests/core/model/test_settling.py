"""A found balance is fitted to the floor."""

import random
from dataclasses import replace

from core import Balance, Goal, Line, Options, Person, Task, Team, solve
from core.model.places import with_best_places
from core.model.settling import settled
from tests.staffed_lines import random_balance, staffed_line


def today(stations, **options):
    tasks = [Task(i, 1, current_station=n) for n, ids in enumerate(stations, 1) for i in ids]
    return Line(tasks, options=Options(open_or_close=True, **options))


def test_a_station_opens_only_to_save_more_moves_than_a_station_has_tasks():
    line = today(["abc", "def", "ghi"])
    small = Balance(line, (tuple("abcdef"), tuple("gh"), ("i",)), places=(1, 3, None))
    assert settled(small, None).places == (1, 2, 3)
    line = today(["ab", "cd", "ef", "gh", "ij"])
    stations = tuple("abcd"), tuple("ef"), tuple("gh"), ("i",), ("j",)
    large = with_best_places(Balance(line, stations))
    assert settled(large, None) == large and large.places.count(None) == 1


def test_under_a_move_limit_no_more_tasks_move():
    line = today(["abc", "def", "ghi"])
    balance = Balance(line, (tuple("abcdef"), tuple("gh"), ("i",)), places=(1, 3, None))
    assert settled(balance, 9) == balance


def test_in_a_free_layout_each_station_goes_to_its_own_place():
    team = Team([Person(f"P{n}", current_station=n) for n in (1, 2, 3)])
    line = replace(today(["ef", "ab", "cd"], layout="free"), team=team)
    stations = tuple("cd"), tuple("ab"), tuple("ef")
    balance = settled(with_best_places(Balance(line, stations, persons=("P3", "P2", "P1"))), 9)
    assert (balance.places, balance.moves, balance.person_moves) == ((1, 2, 3), (), ())


def test_a_solved_free_layout_follows_the_task_table():
    line = Line([Task(str(n), 5 + n % 3) for n in range(9)], options=Options(layout="free"))
    firsts = [min(ids) for ids in solve(line, Goal(stations=4)).balance.stations]
    assert firsts == sorted(firsts)


def test_who_does_what_stays_and_no_rule_breaks():
    def work(balance):
        return sorted(
            map(repr, zip(balance.stations, balance.persons, balance.pieces, strict=True))
        )

    changed = 0
    for seed in range(400):
        balance = random_balance(random.Random(seed), staffed_line(seed))
        if not balance.violations:
            after = settled(balance, len(balance.moves))
            assert work(after) == work(balance) and not after.violations, seed
            assert len(after.moves) <= len(balance.moves), seed
            changed += after != balance
    assert changed > 3
