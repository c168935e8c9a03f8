import random
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Goal
from core.basics.options import Options
from core.basics.task import Column
from core.model.draft import Draft
from gui.state.document import Document
from tests.gui.harness import CHAIN, at, result_for

EVEN, UNEVEN = (1, 1, 2, 2, 3, 3), (1, 1, 1, 2, 2, 3)


@pytest.fixture
def document():
    return Document(Draft.of(CHAIN))


def arrives(document, stations):
    balance = at(document.line, stations)
    document.change("Balance", balance=balance, result=result_for(balance, 10), is_result=True)
    document.undo_stack.end_search()


def name(document, text):
    document.set_cells("Name", {("1", Column.NAME): text})


def test_a_search_that_ends_after_undo_keeps_what_can_be_redone(document):
    name(document, "Cut")
    document.undo_stack.begin_search(joins=False)
    document.undo()
    arrives(document, EVEN)
    document.redo()
    assert document.draft.rows[0].name == "Cut"
    assert document.balance.loads == (10, 10, 10) and not document.is_stale


def test_a_result_does_not_replay_the_history_before_it(document):
    for text in "ABC":
        name(document, text)
    document.undo_stack.indexChanged.connect((indexes := []).append)
    arrives(document, EVEN)
    assert set(indexes) == {4}


def test_undo_during_a_search_passes_over_the_last_result(document):
    name(document, "Cut")
    arrives(document, UNEVEN)
    document.undo_stack.begin_search(joins=False)
    for _ in range(2):
        document.undo()
        assert document.draft.rows[0].name == CHAIN.tasks[0].name
        assert document.balance.loads == (15, 8, 7) and not document.is_stale


def test_an_edit_made_during_a_search_is_undone_before_its_result(document):
    arrives(document, UNEVEN)
    document.undo_stack.begin_search(joins=False)
    name(document, "Cut")
    arrives(document, EVEN)
    document.undo()
    assert (document.draft, document.balance.cycle_time) == (Draft.of(CHAIN), 10)
    document.undo()
    assert document.balance.cycle_time == 15 and not document.is_stale


@pytest.mark.parametrize("seed", range(5))
def test_every_change_is_undone_and_redone_exactly(document, seed):
    rng, states = random.Random(seed), [document.project]
    changes = (
        lambda: name(document, rng.choice("AB")),
        lambda: document.set_cells("Time", {("2", Column.TIME): rng.choice("45")}),
        lambda: document.set_goal(Goal(stations=rng.randint(2, 5))),
        lambda: document.set_pins("Pin", {rng.choice("12"): 1}),
        lambda: document.set_options("Crews", Options(max_workers=rng.randint(1, 2))),
        lambda: arrives(document, rng.choice([EVEN, UNEVEN])),
        document.keep,
    )
    for _ in range(30):
        rng.choice(changes)()
        if document.project is not states[-1]:
            states.append(document.project)
    for step, expected in ((document.undo, states[-2::-1]), (document.redo, states[1:])):
        for state in expected:
            step()
            assert document.project == state
            assert document.line.options == state.scenario.options


def test_all_scenarios_follow_renamed_columns_and_tasks(document):
    rows = tuple(replace(row, extra=("saw", "1")) for row in document.draft.rows)
    draft = replace(document.draft, rows=rows, extra_columns=("Tool", "Strain"))
    options = Options(max_kinds={"Tool": 1}, max_sum={"Strain": Decimal(9)}, pins={"6": 3})
    document.change("Set", draft=draft, options=options)
    arrives(document, EVEN)
    document.keep()
    document.edit("Rename", replace(draft, extra_columns=("Machine", "Strain")))
    document.set_cells("Id", {("6", Column.ID): "F"})
    for scenario in (document.scenario, *document.kept):
        assert scenario.options == replace(options, max_kinds={"Machine": 1}, pins={"F": 3})
        assert not scenario.is_stale(document.checked_for(scenario).line)


def test_a_change_of_unit_reaches_every_takt(document):
    document.set_goal(Goal(cycle_time=Decimal(12)))
    document.set_balance("Move", at(CHAIN, EVEN), None)
    document.keep()
    document.edit("Unit", replace(document.draft, unit="min"), times=lambda time: time / 60)
    assert document.goal.cycle_time == document.kept[0].goal.cycle_time == Decimal("0.2")


def test_a_kept_scenario_has_the_question_that_its_balance_answers(document):
    arrives(document, EVEN)
    document.set_goal(Goal(stations=5))
    document.keep()
    document.keep(result_for(at(CHAIN, (1, 1, 1, 2, 2, 2)), 15))
    document.keep()
    kept = [(each.name, each.goal.stations) for each in document.kept]
    assert kept == [("3 stations", 3), ("2 stations", 2), ("3 stations (2)", 3)]
