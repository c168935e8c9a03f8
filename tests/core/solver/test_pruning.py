"""Each entry of the pruning list alone, under each pair of rules, against a valid balance."""

from itertools import combinations

import pytest

from core import Method, rules
from core.rules.rule import Rule
from core.solver import methods
from core.solver.general import GeneralSearcher
from core.solver.pruning import Pruning, sound_under
from tests.core.solver.planted_checks import check
from tests.planted_lines import ADDED, DRAWN, planted_line

UP_TO_PAIRS = [names for count in range(3) for names in combinations(DRAWN, count)]
each_pair = pytest.mark.parametrize("names", UP_TO_PAIRS, ids="+".join)


@each_pair
def test_no_entry_alone_rules_out_a_valid_balance(names):
    for seed in range(4 if names else 40):
        planted = planted_line(seed, names, most_tasks=9)
        for pruning in sound_under(planted.balance.line.rules):
            check(planted, seed, frozenset({pruning}))


@each_pair
def test_nor_do_all_together(names):
    assert all(check(planted_line(seed, names), seed) for seed in range(100, 130))


def test_nor_do_they_under_more_rules():
    assert all(check(planted_line(seed), seed) for seed in range(500))


def test_the_search_needs_no_entry_to_find_a_balance():
    assert all(check(planted_line(seed, most_tasks=6), seed, frozenset()) for seed in range(200))


@pytest.mark.parametrize(
    ("pruning", "names"),
    [
        (Pruning.PACKING_OF_TIMES, ("crews",)),
        (Pruning.PLAIN_RELAXATION, ("crews",)),
        (Pruning.MERGED_TASKS, ("together", "u")),
        (Pruning.REVERSAL, ("allowed", "u")),
    ],
)
def test_an_entry_is_caught_under_a_rule_that_it_does_not_name(pruning, names):
    assert DRAWN[names[-1]] not in pruning.holds_under
    with pytest.raises(AssertionError):
        for seed in range(300):
            check(planted_line(seed, names), seed, frozenset({pruning}))


def test_every_rule_that_an_entry_names_is_drawn():
    named = {rule for pruning in Pruning for rule in pruning.holds_under}
    assert named == {rules.TASK_TIMES, rules.PRECEDENCE, *DRAWN.values(), *ADDED.values()}


def test_a_new_rule_gets_no_pruning_and_no_search_that_relies_on_some(monkeypatch):
    new, line = Rule(), planted_line(0, ()).balance.line
    new.title = "a new rule"
    monkeypatch.setitem(vars(line), "rules", (*line.rules, new))
    monkeypatch.setattr(GeneralSearcher, "SUPPORTS", GeneralSearcher.SUPPORTS | {new})
    assert not sound_under(line.rules)
    with pytest.raises(ValueError, match="a new rule"):
        methods.searcher_for(line, Method.AUTO)
