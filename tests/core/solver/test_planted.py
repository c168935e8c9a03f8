"""Each engine alone is asked about lines that are built around a valid balance."""

import math
from itertools import combinations

import pytest

from core import Parameters
from core.solver import auto
from core.solver.board import Board
from core.solver.instance import FAR, Instance
from core.solver.restricted import first_assignment
from core.solver.restricted.boards import PlainBoard
from core.solver.restricted.encoding import Encoding, Question
from core.solver.restricted.engines import Answer, Engines
from tests.planted_lines import DRAWN, planted_line


def check(seed, names=None):
    balance, max_moves = planted_line(seed, names)
    instance = Instance.of(balance.line, max_moves)
    people, cycle = balance.people, math.ceil(balance.exact_cycle_time / instance.tick)
    board = Board.of(instance, people, None)
    assert board.bound <= cycle
    first_assignment(board, steps=1e6)
    assert board.bound <= cycle
    if not instance.has_crews:
        board = Board.of(instance, people, None)
        auto.search(PlainBoard(board), Parameters(threads=1))
        assert board.bound <= cycle
    helpers = people - len(balance.stations) if seed % 2 else FAR
    question = Question(people, max(cycle, 1), FAR if max_moves is None else max_moves, helpers)
    engines = Engines(Encoding(instance), seed)
    assert not engines.repair(question, 10**5).refuted
    for backwards in (False, True):
        assert not engines.beam(question, 1, backwards).refuted
        search = engines.search(question, 0, backwards, 10**7)
        answer = search if isinstance(search, Answer) else engines.advance(search)
        assert answer.assignment is not None and engines.encoding.answers(question, answer[0])


@pytest.mark.parametrize("names", list(combinations(DRAWN, 2)), ids="+".join)
def test_no_engine_rules_out_a_valid_balance_under_a_pair_of_rules(names):
    for seed in range(30):
        check(seed, names)


def test_no_engine_rules_out_a_valid_balance_under_any_rules():
    for seed in range(600):
        check(seed)
