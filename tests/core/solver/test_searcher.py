"""A method needs only balances and bounds to take part in a solve."""

from decimal import Decimal
from itertools import product

import pytest

from core import Balance, Goal, Method, Parameters, Status, rules, solve
from core.solver import methods
from core.solver.monitor import INFEASIBLE, Monitor
from core.solver.searcher import Searcher
from tests.lines import make_line

LINE = make_line([2, 3, 2], [(1, 2), (2, 3)])


class Exhaustive(Searcher):
    SUPPORTS, RELIES_ON = frozenset({rules.TASK_TIMES, rules.PRECEDENCE}), frozenset()

    @staticmethod
    def warm_up(tasks=0):
        pass

    def search(self, monitor):
        places = product(range(1, (monitor.workers or 3) + 1), repeat=3)
        ats = (dict(zip(self.line.index, place, strict=True)) for place in places)
        balances = (Balance.of(self.line, at, monitor.workers or 1) for at in ats)
        valid = [balance for balance in balances if not monitor.faults(balance)]

        def value(balance):
            return balance.exact_cycle_time if monitor.workers else balance.people

        if valid:
            monitor.offer(lambda: min(valid, key=value))
        monitor.raise_bound(min(map(value, valid), default=INFEASIBLE))


@pytest.fixture
def _exhaustive(monkeypatch):
    monkeypatch.setattr(methods, "_load", lambda name: Exhaustive)
    assert methods.searcher_for(LINE, Method.AUTO) is Exhaustive


@pytest.mark.usefixtures("_exhaustive")
@pytest.mark.parametrize(
    ("goal", "status", "value"),
    [
        (Goal(stations=2), Status.OPTIMAL, 5),
        (Goal(cycle_time=Decimal(4)), Status.OPTIMAL, 3),
        (Goal(cycle_time=Decimal(2)), Status.INFEASIBLE, None),
    ],
)
def test_a_method_with_a_state_of_its_own_answers_every_goal(goal, status, value):
    result = solve(LINE, goal, Parameters())
    assert (result.status, result.value) == (status, value)


def test_the_monitor_keeps_the_better_balance_and_the_later_of_equals():
    early, late, worse = (
        Balance(LINE, tuple(map(tuple, stations)))
        for stations in [("12", "3"), ("1", "23"), ("123", "")]
    )
    monitor = Monitor(LINE, Goal(stations=2), 2, best=early)
    for offered, kept in ((worse, early), (late, late)):
        monitor.offer(lambda offered=offered: offered)
        monitor.collect()
        assert monitor.best is kept


@pytest.mark.parametrize(
    ("stations", "goal", "fault"),
    [
        (("13", "2"), Goal(stations=2), "3"),
        (("1", "2", "3"), Goal(stations=2), "too many people"),
        (("12", "3"), Goal(cycle_time=Decimal(4)), "cycle time"),
    ],
)
def test_the_monitor_takes_no_balance_that_misses_the_goal(stations, goal, fault):
    monitor = Monitor(LINE, goal, goal.stations)
    monitor.offer(lambda: Balance(LINE, tuple(map(tuple, stations))))
    with pytest.raises(RuntimeError, match=fault):
        monitor.collect()


def test_a_search_that_begins_after_the_halt_is_halted_at_once():
    monitor, halts = Monitor(LINE, Goal(stations=2), 2), []
    monitor.on_halt(lambda: halts.append("early"))
    monitor.halt(is_stopped=True)
    monitor.on_halt(lambda: halts.append("late"))
    assert halts == ["early", "late"]
