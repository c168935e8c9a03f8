"""Solves a few neighbouring stations anew, and leaves the rest of an assignment as it is."""

import numpy as np

from core.solver.board import Board
from core.solver.instance import Instance, Ints, Lists
from core.solver.restricted.boards import question_for
from core.solver.restricted.engines import Engines
from core.solver.restricted.layout import Layout, Question

_SHORTEST, _LONGEST = 3, 16
# What it costs to choose a stretch, and to lay it out, in steps.
_CHOICE_STEPS, _LAYOUT_STEPS = 3_000, 30_000


def rework(board: Board, engines: Engines, width: int, steps: int) -> None:
    """From the best assignment, first remove the overloads, and then the moves beyond the limit."""
    if board.stations <= _SHORTEST or board.best is None:
        return
    instance, random, until = board.instance, engines.random, engines.steps + steps
    value, draft = board.value - 1, board.best.copy()
    while board.is_open and engines.steps < until:
        if board.value <= value:
            value, draft = board.value - 1, board.best.copy()
        question = question_for(board, value)
        excess = instance.loads(draft, board.stations) - question.cycle_time
        overloaded = np.flatnonzero(excess > 0)
        spare_moves = question.max_moves - instance.moves(draft)
        if not len(overloaded) and spare_moves >= 0:
            board.offer(draft)
            continue
        engines.steps += _CHOICE_STEPS + len(draft)
        length = round(engines.between(_SHORTEST, min(_LONGEST, board.stations - 1)))
        inside = random.choice(overloaded) if len(overloaded) else random.integers(board.stations)
        first = min(max(int(inside - random.integers(length)), 0), board.stations - length)
        if excess[first : first + length].sum() > 0:
            continue
        chosen = (first <= draft) & (draft < first + length)
        if not chosen.any():
            continue
        part = stretch(instance, chosen, first, length)
        limit = question.max_moves
        if engines.layout.counts_moves(question):
            limit = part.moves(draft[chosen] - first) + (length if len(overloaded) else 0)
            limit = min(limit, len(part.homes.items) - 1) if len(part.homes.items) else 0
        inner = engines.for_layout(Layout(part))
        model = inner.layout.model(Question(length, question.cycle_time, limit), board.live, value)
        found = inner.beam(model, width, bool(random.integers(2))).assignment
        engines.steps += _LAYOUT_STEPS + inner.steps
        if found is not None:
            draft[chosen] = found + first


def stretch(instance: Instance, chosen: np.ndarray, first: int, length: int) -> Instance:
    """The chosen tasks as a line of their own, whose stations are `length` from `first` on."""
    tasks, number = np.flatnonzero(chosen), np.cumsum(chosen) - 1

    def kept(lists: Lists, items: Ints, wanted: np.ndarray | bool) -> Lists:
        owners = lists.owners()
        wanted = wanted & chosen[owners]
        return Lists(
            np.searchsorted(number[owners[wanted]], np.arange(len(tasks) + 1)), items[wanted]
        )

    def among(lists: Lists) -> Lists:
        return kept(lists, number[lists.items], chosen[lists.items])

    allowed = (instance.allowed[task] for task in tasks.tolist())
    return Instance(
        instance.times[tasks],
        among(instance.predecessors),
        among(instance.successors),
        tuple(
            stations and frozenset(k for k in range(length) if first + k in stations)
            for stations in allowed
        ),
        among(instance.apart),
        kept(instance.homes, instance.homes.items - first, True),
    )
