"""Whatever is done, in whatever order, the pane claims no more than is true."""

import random
from functools import partial
from itertools import product

import pytest

from core.basics.task import Column
from tests.gui.harness import at, running_today
from tests.lines import make_line

LINE = running_today(make_line([6, 4, 5, 2, 3], [(1, 2), (1, 3), (3, 4)]), (1, 1, 1, 3, None))


def least_cycle_time(line, stations, max_moves):
    every = (at(line, each) for each in product(range(1, stations + 1), repeat=len(line.tasks)))
    return min(
        balance.cycle_time
        for balance in every
        if not balance.violations and (max_moves is None or len(balance.moves) <= max_moves)
    )


@pytest.mark.parametrize("seed", range(3))
def test_proven_best_is_never_false(harness, seed):
    rng, document, commands = random.Random(seed), harness.document, harness.pane.commands
    harness.open(LINE)
    menu = (commands.earlier, commands.later, commands.pin, commands.pin_station)
    steps = [
        *(action.trigger for action in (*menu, commands.unpin_all, commands.make_today)),
        *[harness.balance] * 2,
        document.undo_stack.undo,
        document.undo_stack.redo,
        lambda: harness.bar.max_moves.set_limit(rng.choice([None, 0, 1])),
        lambda: document.set_cells("", {("2", Column.TIME): rng.choice(["1", "4", "9", "x"])}),
        *(partial(harness.pane.tabs.setCurrentIndex, index) for index in (0, 1)),
    ]
    proofs = 0
    for _ in range(60):
        document.select(rng.sample("12345", rng.choice([1, 1, 2])))
        rng.choice(steps)()
        if harness.headline == "Proven best":
            proofs += 1
            balance, limit = document.balance, document.result.goal.max_moves
            assert balance.line == document.line and not balance.violations
            assert balance.cycle_time == least_cycle_time(document.line, 3, limit)
    assert proofs
