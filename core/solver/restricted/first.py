"""Any assignment that obeys the rules, or the proof that there is none."""

import math
from dataclasses import replace

import numpy as np

from core.solver.board import NONE, Board
from core.solver.instance import Instance
from core.solver.restricted.boards import question_for
from core.solver.restricted.engines import Answer, Engines
from core.solver.restricted.layout import Layout

# Cycle times to try at a glance before the loosest one, as multiples of the bound.
_GLANCES = (1.1, 1.5)


def first_assignment(board: Board, layout: Layout | None = None, steps: float = math.inf) -> None:
    """Offer a valid assignment or raise the bound to NONE, unless the board halts or the steps
    run out first. It uses one thread and is repeatable."""
    instance = board.instance
    if board.best is not None or board.bound >= NONE:
        return
    if (instance.apart.items == instance.apart.owners()).any():
        board.raise_bound(NONE)
        return
    layout = layout or Layout(instance)
    loosest = max(instance.total, board.bound) if board.stations else layout.most_stations
    question = question_for(board, loosest)
    today = layout.today
    if (
        today is not None
        and layout.admits(today)
        and today.max() < question.stations
        and instance.loads(today).max() <= question.cycle_time
    ):
        board.offer(today)
        return

    engines, answer = Engines(layout, seed=0), Answer()
    # A glance is so quick that it need not watch for a halt.
    unwatched = Board(instance).live
    tight = [int(board.bound * share) for share in _GLANCES] if board.stations else []
    for value in [*(value for value in tight if instance.times.max() <= value < loosest), loosest]:
        answer = engines.repair(layout.model(question_for(board, value), unwatched, value))
        if answer.assignment is not None:
            break

    width = 1
    while answer.assignment is None and not answer.refuted:
        if board.halted or engines.steps > steps:
            return
        answer = engines.repair(layout.model(question, board.live, loosest), 30_000 * width)
        if answer.assignment is None and not answer.refuted:
            answer = _by_beam(board, engines, loosest, width)
        width += 1 + width // 2
    if answer.assignment is None:
        board.raise_bound(NONE)
    else:
        board.offer(answer.assignment)


def _by_beam(board: Board, engines: Engines, loosest: int, width: int) -> Answer:
    """With no limit on stations, tasks that hold up no tied task can wait for the end of the
    line. The beam takes them as needing no time, which spares it their combinations."""
    layout, question = engines.layout, question_for(board, loosest)
    if board.stations:
        backwards = bool(engines.random.integers(2))
        return engines.beam(layout.model(question, board.live, loosest), width, backwards)
    can_wait = _can_wait(layout.instance, layout.counts_moves(question))
    lighter = Layout(replace(layout.instance, times=np.where(can_wait, 0, layout.instance.times)))
    inner = engines.for_layout(lighter)
    answer = inner.beam(lighter.model(question, board.live, loosest), width, backwards=False)
    engines.steps += inner.steps
    if answer.assignment is not None:
        end = answer.assignment[~can_wait].max(initial=-1)
        answer.assignment[can_wait] = end + 1 + np.arange(np.count_nonzero(can_wait))
    return answer


def _can_wait(instance: Instance, counting_moves: bool) -> np.ndarray:
    tied = np.array([stations is not None for stations in instance.allowed])
    if counting_moves:
        tied[instance.homes.owners()] = True
    for task in range(instance.size - 1, -1, -1):
        if tied[task]:
            tied[instance.predecessors.at(task)] = True
    return ~tied
