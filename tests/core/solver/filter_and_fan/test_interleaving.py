import threading
from itertools import count, takewhile

import pytest

from core.solver.filter_and_fan.interleaving import ahead, in_turn


def test_sources_take_turns_until_the_last_has_ended():
    assert "".join(in_turn([iter("ab"), iter(""), iter("wxyz")])) == "awbxyz"


def test_leaving_early_ends_the_thread():
    over, threads = threading.Event(), threading.active_count()
    with ahead(takewhile(lambda _: not over.is_set(), count()), over.set) as numbers:
        assert [next(numbers) for _ in range(200)] == list(range(200))
    assert threading.active_count() == threads


def test_a_failure_on_the_thread_is_raised():
    with pytest.raises(ZeroDivisionError), ahead((1 / n for n in (1, 0)), lambda: None) as items:
        list(items)
