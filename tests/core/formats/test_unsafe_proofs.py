"""Release 2.0.0 saved false bounds for some lines. They are dropped, and the balances stay."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Goal, Line, Options, Result, Status, Task, solve
from core.formats.migration import UNSAFE_PROOF
from core.formats.project import load_project, save_project
from core.model import proof
from core.model.draft import Draft
from core.model.scenario import Project, Scenario
from core.model.verdict import judge

MIX = {"mix": {"A": 1, "B": 1}}
GOAL = Goal(stations=4)


def line_with(machines=("p", "q", ""), **options):
    times = [("0", "8"), ("8", "0"), ("7", "7")]
    tasks = [Task(str(i), 0, extra=(*times[i], machines[i])) for i in range(3)]
    return Line(tuple(tasks), extra_columns=("A", "B", "M"), options=Options(**options))


def claimed_best(line):
    """A poor balance, with the claim that nothing is better."""
    balance = Balance(line, (("0", "2"), ("1",), (), ()))
    bounds = dict.fromkeys(("lower_bound", "cycle_time_bound"), balance.cycle_time)
    return Result(goal=GOAL, status=Status.OPTIMAL, balance=balance, seconds=0.0, **bounds)


def reopened(path, line, result, *, old):
    scenario = Scenario(goal=GOAL, options=line.options, balance=result.balance, result=result)
    save_project(path, Project(Draft.of(line), scenario, kept=(replace(scenario, name="kept"),)))
    if old:
        data = json.loads(path.read_text())
        data["version"] = 2
        path.write_text(json.dumps(data))
    return load_project(path)


def test_a_false_proof_is_dropped_in_every_scenario_and_stays_dropped(tmp_path):
    line = line_with(**MIX, peak=100, max_workers=3)
    false = claimed_best(line)
    project = reopened(tmp_path / "old.evenline", line, false, old=True)
    assert project.notes == (UNSAFE_PROOF,)
    for scenario in (project.scenario, *project.kept):
        assert scenario.balance == false.balance and not scenario.result.optimal
        assert scenario.result.least_cycle_time <= 4
    saved = project.scenario.result
    again = reopened(tmp_path / "new.evenline", line, saved, old=False)
    assert again.scenario.result == saved and again.scenario.result.notes[0] is UNSAFE_PROOF
    result = solve(line, GOAL, start=saved.balance, proof=saved)
    assert (result.value, result.optimal) == (4, True)


@pytest.mark.parametrize(
    ("line", "is_kept"),
    [
        (line_with(**MIX, peak=100), True),
        (line_with(**MIX, max_workers=3), True),
        (line_with(("p", "P ", ""), **MIX, max_kinds={"M": 1}), True),
        (line_with(("p", "-", ""), **MIX), True),
        (line_with(("p", "-", "p"), **MIX, max_kinds={"M": 1}), False),
        (line_with(("DİKİŞ", "dikiş", ""), **MIX, max_kinds={"M": 1}), False),
    ],
)
def test_only_unsafe_proofs_of_old_files_are_dropped(tmp_path, line, is_kept):
    result, path = claimed_best(line), tmp_path / "line.evenline"
    assert (reopened(path, line, result, old=True).scenario.result == result) == is_kept
    assert reopened(path, line, result, old=False).scenario.result == result


def test_an_unsafe_claim_that_no_balance_exists_is_dropped(tmp_path):
    line = line_with(**MIX, peak=100, max_workers=3)
    claim = replace(claimed_best(line), status=Status.INFEASIBLE, balance=None)
    project = reopened(tmp_path / "old.evenline", line, claim, old=True)
    assert project.scenario.result is None and project.notes == (UNSAFE_PROOF,)


def test_a_change_by_hand_that_beats_the_bound_is_told_so():
    line = line_with(**MIX, peak=100, max_workers=3)
    better = Balance(line, (("0", "1"), ("2",)), workers=(2, 2))
    verdict = judge(better, claimed_best(line))
    assert better.cycle_time == Decimal(4) and not verdict.proven
    assert proof.FALSE_BOUND in verdict.details
