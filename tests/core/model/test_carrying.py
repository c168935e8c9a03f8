"""A balance keeps its placements through every edit, and new tasks get a station of their own."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

from core import Balance, Goal, Line, Options, Result, Status, Task
from core.basics.times import rounded
from core.formats.project import load_project, save_project
from core.model.carrying import with_draft, worked_out
from core.model.draft import Draft, Row, check
from core.model.editing import unplaced, without
from core.model.placing import with_all_placed
from core.model.scenario import Project, Scenario
from core.model.verdict import judge
from core.rules import ID_LIST_COLUMNS
from tests.lines import make_line
from tests.ruled_lines import ruled_line, valid_balances

OPTIONS = {
    "mix": [(), {"A": 1, "B": 1}, {"A": 9, "B": 1}],
    "peak": [None, 100, 150],
    "max_workers": [1, 2],
    "max_kinds": [(), {"Machine": 1}],
    "max_sum": [(), {"Strain": 4}],
    "layout": ["straight", "u"],
}
FIGURES = "cycle_time loads idle_times efficiency smoothness violations totals moves view".split()


def proven(balance):
    """A scenario whose result claims that nothing beats the balance."""
    exact = balance.exact_cycle_time
    result = Result(
        goal=Goal(stations=balance.people),
        status=Status.OPTIMAL,
        balance=balance,
        lower_bound=rounded(exact),
        cycle_time_bound=rounded(exact),
        exact_bound=exact,
        seconds=0,
    )
    return Scenario(goal=result.goal, options=balance.line.options, balance=balance, result=result)


def best_of(line, people):
    """The best balance on three stations, or None. Exhaustion gives each its largest crews."""
    crews = (
        replace(balance, workers=workers)
        for balance in valid_balances(line)
        for workers in product(*(range(1, most + 1) for most in balance.workers))
        if sum(workers) <= people
    )
    return min(crews, key=lambda balance: balance.exact_cycle_time, default=None)


def with_ids(rows, ids):
    def listed(cell):
        return "; ".join(filter(None, (ids.get(i, i) for i in cell.split("; "))))

    return [
        replace(row, id=new, **{c.value: listed(getattr(row, c)) for c in ID_LIST_COLUMNS})
        for row in rows
        if (new := ids.get(row.id, row.id))
    ]


def random_edit(rng, project, step):
    """Return the project after one edit, with the ids that it changed."""
    rows, ids = list(project.draft.rows), {}
    at, other = rng.sample(range(len(rows)), 2)
    kind = rng.choice("time cell link name swap rename remove add order option wrong".split())
    if kind == "option":
        name = rng.choice(list(OPTIONS))
        options = replace(project.scenario.options, **{name: rng.choice(OPTIONS[name])})
        project = replace(project, scenario=replace(project.scenario, options=options))
    elif kind in ("time", "wrong"):
        rows = [replace(row, time="5") if row.time == "?" else row for row in rows]
        rows[at] = replace(rows[at], time="?" if kind == "wrong" else str(rng.randint(1, 20)))
    elif kind == "cell":
        rows[at] = replace(rows[at], extra=("x", str(rng.randint(0, 20)), "Saw", "2"))
    elif kind == "link":
        rows[at] = replace(rows[at], predecessors=rng.choice(["", "", rows[other].id]))
    elif kind == "name":
        rows[at] = replace(rows[at], name=f"Name {step}")
    elif kind == "swap":
        ids = {rows[at].id: rows[other].id, rows[other].id: rows[at].id}
    elif kind == "rename":
        ids = {rows[at].id: f"R{step}", rows[other].id: f"S{step}"}
    elif kind == "remove" and len(rows) > 4:
        # The next task takes over the id, as where ids are row numbers.
        ids = {rows[at].id: None, rows[other].id: rows[at].id}
    elif kind == "add" and len(rows) < 6:
        rows.append(Row(f"N{step}", time="3", predecessors=rows[at].id, extra=("x", "2", "", "")))
    else:
        rng.shuffle(rows)
    draft = replace(project.draft, rows=tuple(with_ids(rows, ids)))
    return worked_out(with_draft(project, draft, ids)), ids


def test_after_any_edit_the_figures_are_those_of_a_new_balance_with_the_same_placements(tmp_path):
    seen = Counter()
    for seed in range(40):
        rng, line = random.Random(seed), ruled_line(seed)
        if not (best := best_of(line, 3 + line.has_crews)):
            continue
        project = Project(Draft.of(line), proven(best), kept=(proven(best),))
        station_of, exit_leg, was_u = best.station_of, best.exit_leg, line.is_u
        for step in range(8):
            project, ids = random_edit(rng, project, step)
            station_of = {new: n for i, n in station_of.items() if (new := ids.get(i, i))}
            exit_leg = {new for i in exit_leg if (new := ids.get(i, i))}
            scenario, (kept,) = project.scenario, project.kept
            if (line := check(project.draft, options=scenario.options).line) is None:
                seen["wrong"] += 1
                continue
            legs = exit_leg if line.is_u == was_u else None
            new = Balance.of(line, station_of, 3, workers=best.workers, exit_leg=legs)
            exit_leg, was_u = new.exit_leg, line.is_u
            for name in FIGURES:
                assert getattr(scenario.balance, name) == getattr(new, name), (seed, step, name)
            assert kept.balance.station_of == station_of
            assert kept.balance.line == check(project.draft, options=kept.options).line
            seen["new"] += bool(unplaced(new))
            if judge(scenario.balance, scenario.result).proven:
                seen["proven"] += 1
                assert best_of(line, new.people).exact_cycle_time == new.exact_cycle_time
        save_project(tmp_path / "line.evenline", project)
        assert load_project(tmp_path / "line.evenline") == project
    assert min(seen[each] for each in ("wrong", "new", "proven")) >= 10


CHAIN = make_line([6, 4, 5, 5], [(1, 2), (2, 3), (3, 4)])
SOLVED = Project(Draft.of(CHAIN), proven(Balance(CHAIN, (("1", "2"), ("3", "4")))))


def edited(project, rows, ids=None):
    return worked_out(with_draft(project, replace(project.draft, rows=tuple(rows)), ids))


def test_a_proof_follows_any_number_of_new_ids():
    ids = {"1": "2", "2": "3", "3": "4", "4": "5"}
    scenario = edited(SOLVED, with_ids(SOLVED.draft.rows, ids), ids).scenario
    assert scenario.balance.stations == (("2", "3"), ("4", "5"))
    assert judge(scenario.balance, scenario.result).headline == "Proven best"


def test_a_new_task_with_the_id_of_a_removed_one_has_no_station():
    scenario = edited(SOLVED, SOLVED.draft.rows, {"4": None}).scenario
    verdict = judge(scenario.balance, scenario.result)
    assert (verdict.headline, verdict.proven) == ("1 task has no station", False)
    assert verdict.details == ("The figures leave out 4.",)


def test_a_removed_task_is_no_change_by_hand():
    scenario = edited(SOLVED, SOLVED.draft.rows[:3]).scenario
    assert scenario.balance.loads == (10, 5) and scenario.current_result is None
    details = judge(scenario.balance, scenario.result).details
    assert details == ("The line has changed since the search.",)


def test_a_balance_that_has_none_of_the_tasks_stays_with_its_own_line():
    assert edited(SOLVED, [Row("A", time="1")]).scenario == SOLVED.scenario


def test_a_u_made_straight_keeps_its_stations_and_gets_its_legs_back():
    u = CHAIN.with_options(Options(layout="u"))
    scenario = Scenario(balance=Balance.of(u, {"1": 1, "2": 2, "3": 2, "4": 1}))
    straight = scenario.on_line(CHAIN)
    assert [each.tasks for each in straight.balance.violations] == [("4", "3")]
    assert straight.on_line(u) == scenario


def test_one_new_task_goes_to_the_best_station_that_breaks_no_rule():
    placed = 0
    for seed in range(60):
        rng, line = random.Random(seed), ruled_line(seed)
        if not (balances := list(valid_balances(line))):
            continue
        task_id = rng.choice(list(line.index))
        rest = without(rng.choice(balances), {task_id})
        if len(rest.violations) > 1:
            # The task had allowed its station's crew.
            continue
        tries = (
            rest.with_task_at(task_id, n, on_exit_leg=leg)
            for n in (1, 2, 3)
            for leg in (False, True)
        )
        least = min(each.exact_cycle_time for each in tries if not each.violations)
        balance, placed = with_all_placed(rest), placed + 1
        assert not balance.violations and balance.exact_cycle_time == least, seed
        assert without(balance, {task_id}) == rest
    assert placed > 30


def test_a_chain_of_new_tasks_leaves_room_for_its_last_one():
    line = make_line([9, 1, 1, 9, 1], [(1, 2), (2, 3), (3, 4)])
    balance = with_all_placed(Balance.of(line, {"1": 1, "4": 2, "5": 3}))
    assert balance.stations == (("1", "2"), ("3", "4"), ("5",))


def test_a_new_task_takes_its_current_station_if_that_costs_nothing():
    line = Line((Task("1", 9), Task("2", 5), Task("3", 1), Task("4", 2, current_station=2)))
    assert with_all_placed(Balance.of(line, {"1": 1, "2": 2, "3": 3})).station_of["4"] == 2
