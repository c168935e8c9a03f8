"""Decides trials of a straight line with whole tasks and a move limit, by an exact search."""

from decimal import Decimal
from functools import cache
from typing import NamedTuple

import numpy as np

from core.basics.task import Task
from core.model.line import Line
from core.solver.floor.problem import Allocation, FloorProblem
from core.solver.hardware import free_memory
from core.solver.kernels import moves as kernel
from core.solver.kernels.lists import Flags, Lists
from core.solver.kernels.machine import Ints
from core.solver.mixed.bounds import priced
from core.solver.pruning import Pruning, sound_under
from core.solver.search_state import SearchState

_MOST_TASKS, _MOST_PLACES, _MOST_BYTES = 300, 100, 200 << 20
# A level with more than one state for so many of the steps allowed is taken to be hopeless.
_STEPS_A_STATE = 1000
_RELIES_ON = {Pruning.PRICED_WORK, Pruning.CLOSING_MOVES, Pruning.FREE_TASKS_NOW}


class MoveVerdict(NamedTuple):
    is_refuted: bool
    # It may break the stock or the reach, which the search does not know.
    found: Allocation | None
    steps: int


def suits(problem: FloorProblem, stations: int) -> bool:
    is_small = problem.size <= _MOST_TASKS and max(_named_places(problem), stations) <= _MOST_PLACES
    is_limited = problem.max_moves is not None and problem.line.has_current_stations
    return is_small and is_limited and sound_under(problem.line.rules) >= _RELIES_ON


def decide(
    problem: FloorProblem, stations: int, ticks: int, steps: int, state: SearchState, value: int
) -> MoveVerdict:
    """Whether so many stations meet a cycle time. It gives up once `state` has reached `value`
    or ruled it out."""
    order, rank = problem.order, np.argsort(problem.order)
    places = max(_named_places(problem), 0 if problem.has_places else stations)
    able = problem.able[:, order]
    work = np.where(able[:, :, None], problem.work[:, order], ticks + 1)
    amounts = np.broadcast_to(problem.amounts[order], (*able.shape, len(problem.sum_limits)))
    use = np.ascontiguousarray(np.concatenate([work, amounts], axis=2))
    room = np.array([ticks] * work.shape[2] + problem.sum_limits.tolist(), np.int64)

    people = np.zeros(len(able), kernel.WORKER)
    people["price"], people["twin"] = priced(problem, order, stations).prices, _twins(use)
    # Times are rounded down until every sum of priced times fits.
    most = (problem.size + stations + len(able)) * (problem.most_ticks + 1)
    shift = max((most * int(people["price"].max())).bit_length() - 62, 0)
    costs = (work[:, :, 0] >> shift) * people["price"][:, None]
    tasks = np.zeros(problem.size, kernel.TASK)
    tasks["current"] = problem.current[order]
    tasks["cost"] = np.where(able, costs, costs.max(axis=0)).min(axis=0)
    allowed, tasks["latest"] = _allowed(problem, places)
    kept = np.zeros((places, len(able)), np.int64)
    for place in range(places if problem.has_places else stations):
        kept[place] = _most_that_fit(
            use[:, (tasks["current"] == place) & allowed[:, place + 1]], room
        )

    search = np.zeros(1, kernel.SEARCH)
    fields = {"value": value, "stations": stations, "max_moves": problem.max_moves}
    fields |= {"has_team": problem.has_team, "has_places": problem.has_places, "most_steps": steps}
    fields |= {"capacity": ticks >> shift, "shift": shift, "level_end": 1, "count": 1}
    for name, number in fields.items():
        search[name] = number
    width, level = kernel.BITS + (problem.size + len(able) + 63) // 64, steps // _STEPS_A_STATE + 1
    rows = min(min(_MOST_BYTES, free_memory() // 5) // (8 * width), level * stations + 1)
    states = np.zeros((rows, width), np.int64)
    states[0, kernel.PASSED] = -1
    links = problem.predecessors, problem.together, problem.apart
    before, together, apart = (_renumbered(each, rank, rank) for each in links)
    moves = kernel.Moves(
        search,
        tasks,
        people,
        np.zeros(places, kernel.SPOT),
        np.zeros(problem.size + 1, kernel.CANDIDATE),
        np.zeros(problem.size, kernel.CHOICE),
        use,
        room,
        kept,
        allowed,
        before,
        together,
        apart,
        _renumbered(problem.kinds, rank, np.arange(len(problem.stock))),
        problem.kind_column,
        problem.kind_limits.copy(),
        np.zeros(len(problem.stock), np.int64),
        states,
        np.zeros(2 << min(level, rows).bit_length() - 1, np.int64),
        state.shared,
    )
    kernel.run(moves)
    status, count, taken = search[["status", "count", "steps"]][0].tolist()
    found = _allocation(problem, states, count) if status == kernel.FOUND else None
    return MoveVerdict(status == kernel.REFUTED, found, taken)


def _named_places(problem: FloorProblem) -> int:
    return 1 + max([int(problem.current.max()), *(runs[-1][1] for runs in problem.allowed if runs)])


def _twins(use: Ints) -> list[int]:
    twins, latest = [], dict[bytes, int]()
    for person, own in enumerate(use):
        twins.append(latest.get(own.tobytes(), -1))
        latest[own.tobytes()] = person
    return twins


def _allowed(problem: FloorProblem, places: int) -> tuple[Flags, Ints]:
    """The kernel's table, and each task's last place."""
    allowed = np.ones((problem.size, places + 1), np.bool_)
    latest = np.full(problem.size, kernel.NEVER)
    for number, task in enumerate(problem.order.tolist()):
        if (runs := problem.allowed[task]) is not None:
            allowed[number], latest[number] = False, runs[-1][1] if runs else -1
            for first, last in runs:
                allowed[number, first + 1 : last + 2] = True
    return allowed, latest


def _most_that_fit(use: Ints, room: Ints) -> Ints:
    """For each person, how many of the tasks fit if each resource gets its smallest."""
    fits_alone = (use <= room).all(axis=2, keepdims=True)
    sums = np.sort(np.where(fits_alone, use, room + 1), axis=1).cumsum(axis=1)
    return (sums <= room).all(axis=2).sum(axis=1)


def _renumbered(lists: Lists, owners: Ints, items: Ints) -> Lists:
    return Lists.of_pairs(owners[lists.owners()], items[lists.items], len(owners))


def _allocation(problem: FloorProblem, states: Ints, last: int) -> Allocation:
    path = [last]
    while parent := int(states[path[0], kernel.PARENT]):
        path.insert(0, parent)
    words = np.ascontiguousarray(states[path, kernel.BITS :]).view(np.uint8)
    placed = np.unpackbits(words, axis=1, bitorder="little")[:, : problem.size]
    return Allocation(
        problem.order,
        placed.argmax(axis=0),
        np.ones(problem.size, np.int64),
        states[path, kernel.PERSON],
        states[path, kernel.PLACE],
        np.ones(len(path), np.int64),
        np.zeros(problem.size, np.bool_),
    )


@cache
def warm_up() -> None:
    problem = FloorProblem.of(Line((Task("1", Decimal(1), current_station=1),)), 0)
    decide(problem, 1, 1, 1000, SearchState(), 1)
