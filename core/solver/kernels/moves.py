"""An exact search for whole tasks under a move limit, one station after the other.

A state is the tasks placed, the people used and the last place passed. It keeps its fewest moves.
A move counts as soon as it is certain: when a task is placed before its current place, or when
that place is passed without it. Tasks are numbered in topological order.
"""

from typing import NamedTuple

from core.solver.kernels.general.model import Records, record
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.lists import Flags, Lists
from core.solver.kernels.machine import Ints, shift_right
from core.solver.kernels.stopping import is_obsolete

RUNNING, REFUTED, FOUND, GIVEN_UP = range(4)
# The columns of a state. Its key begins with `PASSED`, and goes on with a bit for each task and
# then for each person. `PLACE` and `PERSON` are those of its last station.
MOVES, PARENT, PLACE, PERSON, PASSED, BITS = range(6)
NEW, NEVER = -1, 1 << 30

SEARCH = record(
    "value stations max_moves has_team has_places most_steps "
    # The first need's capacity, in the unit that prices are paid for.
    "capacity shift "
    # The stations of the states that are being expanded, the next of those, and where they end.
    "level next level_end count status steps "
    # The state's unplaced tasks and their cost; the load's size, and the places that it is among.
    "unplaced cost size place passed person"
)
TASK = record(
    # Its current place or -1, its last allowed place, and its least priced work.
    "current latest cost "
    # 1 if it is placed, and 2 if it is in the load.
    "is_placed "
    # The fewest moves that having it in the load takes, or NEVER.
    "pulls"
)
# `twin` is an earlier person with the same times, or -1.
WORKER = record("price twin is_used")
# Of the tasks at a place today: those unplaced, and the most that an unused person could keep.
SPOT = record("left most_kept")
# A candidate for the load, and the cost of those from it on.
CANDIDATE = record("task cost_to_come")
# For each task of the load: its candidate, and the moves that were certain and to come before it.
CHOICE = record("index moves to_come")


class Moves(NamedTuple):
    search: Records
    tasks: Records
    people: Records
    spots: Records
    candidates: Records
    choices: Records
    # By person, task and resource: the needs, then the sums. What nobody can do exceeds `room`.
    use: Ints
    room: Ints
    # By place and person: the most of today's tasks there that fit.
    kept: Ints
    # By task and place + 1, so that column 0 is a new station.
    allowed: Flags
    predecessors: Lists
    together: Lists
    apart: Lists
    kinds: Lists
    kind_column: Ints
    kind_room: Ints
    kind_tasks: Ints
    states: Ints
    # Open addressing over the states of the next level. Any earlier state counts as a free slot.
    table: Ints
    shared: Ints


@kernel
def run(m: Moves) -> None:
    """It gives up when it is obsolete, or has no more steps or memory."""
    s = m.search[0]
    while not _gives_up(m):
        if s.next < s.level_end:
            _expand(m)
            s.next += 1
        elif s.count == s.level_end:
            s.status = REFUTED
        else:
            s.level, s.level_end = s.level + 1, s.count


@inner
def _expand(m: Moves) -> None:
    s, state = m.search[0], m.states[m.search[0].next]
    worth, dearest = _unpack(m, state)
    moves, later = state[MOVES], s.stations - s.level - 1
    # A new station comes first, and passes no place.
    first = state[PASSED] + 1
    for choice in range(first - s.has_places, len(m.spots) if s.has_places else first + 1):
        s.passed, s.place = choice, choice if choice >= first else NEW
        if choice > first:
            moves += m.spots[choice - 1].left
            if moves > s.max_moves:
                break
        to_come = _moves_to_come(m)
        for person in range(len(m.people) if moves + to_come <= s.max_moves else 0):
            worker = m.people[person]
            if not worker.is_used and (worker.twin < 0 or m.people[worker.twin].is_used):
                rest = min(worth - worker.price, later * dearest) if s.has_team else later * dearest
                s.person = person
                _enumerate_loads(m, moves, to_come, s.cost - rest * s.capacity)


@inner
def _unpack(m: Moves, state: Ints) -> tuple[int, int]:
    """Returns the sum and the highest of the unused people's prices."""
    s, worth, dearest = m.search[0], 0, 0
    s.unplaced = s.cost = 0
    for place in range(len(m.spots)):
        m.spots[place].left = m.spots[place].most_kept = 0
    for number in range(len(m.tasks)):
        task = m.tasks[number]
        task.is_placed = _bit(state, number)
        if not task.is_placed:
            s.unplaced, s.cost = s.unplaced + 1, s.cost + task.cost
            if task.current >= 0:
                m.spots[task.current].left += 1
    for person in range(len(m.people)):
        worker = m.people[person]
        worker.is_used = _bit(state, len(m.tasks) + person)
        if not worker.is_used:
            worth, dearest = worth + worker.price, max(dearest, worker.price)
            for place in range(state[PASSED] + 1, len(m.spots)):
                m.spots[place].most_kept = max(m.spots[place].most_kept, m.kept[place, person])
    s.steps += len(m.tasks)
    return worth, dearest


@inner
def _bit(state: Ints, index: int) -> int:
    return state[BITS + (index >> 6)] >> (index & 63) & 1


@inner
def _moves_to_come(m: Moves) -> int:
    """Tasks must leave the later places that cannot keep them. If fewer stations are to come than
    places, then at least those that could keep fewest close."""
    s, moves, closing = m.search[0], 0, m.search[0].level + 1 - m.search[0].stations
    for place in range(s.passed + 1, len(m.spots)):
        moves += max(m.spots[place].left - m.spots[place].most_kept, 0)
        closing += 1
    size = 0
    while closing > 0:
        for place in range(s.passed + 1, len(m.spots)):
            if closing > 0 and min(m.spots[place].left, m.spots[place].most_kept) == size:
                moves, closing = moves + size, closing - 1
        size += 1
    return moves


@inner
def _enumerate_loads(m: Moves, moves: int, to_come: int, least_cost: int) -> None:
    """Each candidate is first taken and then left out. A load must cost at least so much."""
    s, price = m.search[0], m.people[m.search[0].person].price
    count, missed = _list_candidates(m, s.max_moves - moves)
    moves, index, cost = moves + missed, 0, 0
    while s.status == RUNNING:
        s.steps += 1
        most = min(m.candidates[index].cost_to_come, price * (m.room[0] >> s.shift))
        if moves + to_come <= s.max_moves and cost + most >= least_cost:
            if index < count:
                number = m.candidates[index].task
                if _fits(m, number):
                    choice = m.choices[s.size]
                    choice.index, choice.moves, choice.to_come = index, moves, to_come
                    cost += _change_load(m, number, 1)
                    if m.tasks[number].current > s.passed:
                        moves, to_come = moves + 1, _moves_to_come(m)
                else:
                    moves += _moves_if_left_out(m, number)
                index += 1
                continue
            if (s.size > 0 or not s.has_places) and _is_complete(m, count):
                _add_state(m, moves)
        if s.size == 0 or _gives_up(m):
            return
        choice = m.choices[s.size - 1]
        number = m.candidates[choice.index].task
        cost += _change_load(m, number, -1)
        moves, to_come = choice.moves + _moves_if_left_out(m, number), choice.to_come
        index = choice.index + 1


@inner
def _gives_up(m: Moves) -> bool:
    s = m.search[0]
    if s.status == RUNNING and (s.steps > s.most_steps or is_obsolete(m.shared, s.value)):
        s.status = GIVEN_UP
    return s.status != RUNNING


@inner
def _list_candidates(m: Moves, spare_moves: int) -> tuple[int, int]:
    """Returns their count, and the moves of the tasks that are none."""
    s, count, missed = m.search[0], 0, 0
    for number in range(len(m.tasks)):
        task = m.tasks[number]
        task.pulls = 0
        if not task.is_placed:
            for at in range(m.predecessors.start[number], m.predecessors.start[number + 1]):
                task.pulls = max(task.pulls, m.tasks[m.predecessors.items[at]].pulls)
            task.pulls += task.current > s.passed
            if (
                task.pulls <= spare_moves
                and m.allowed[number, s.place + 1]
                and _has_room(m, number)
            ):
                m.candidates[count].task = number
                count += 1
            else:
                task.pulls = NEVER
                missed += _moves_if_left_out(m, number)
    m.candidates[count].cost_to_come = 0
    for index in range(count - 1, -1, -1):
        cost = m.tasks[m.candidates[index].task].cost
        m.candidates[index].cost_to_come = m.candidates[index + 1].cost_to_come + cost
    s.steps += s.unplaced
    return count, missed


@inner
def _moves_if_left_out(m: Moves, number: int) -> int:
    s, task = m.search[0], m.tasks[number]
    if task.latest <= s.passed:
        return NEVER
    return 1 if s.place != NEW and task.current == s.place else 0


@inner
def _has_room(m: Moves, number: int) -> bool:
    has_room = True
    for resource in range(len(m.room)):
        has_room &= m.use[m.search[0].person, number, resource] <= m.room[resource]
    return has_room


@inner
def _fits(m: Moves, number: int) -> bool:
    for at in range(m.predecessors.start[number], m.predecessors.start[number + 1]):
        if not m.tasks[m.predecessors.items[at]].is_placed:
            return False
    for at in range(m.apart.start[number], m.apart.start[number + 1]):
        if m.tasks[m.apart.items[at]].is_placed == 2:
            return False
    for at in range(m.kinds.start[number], m.kinds.start[number + 1]):
        kind = m.kinds.items[at]
        if m.kind_tasks[kind] == 0 and m.kind_room[m.kind_column[kind]] == 0:
            return False
    return _has_room(m, number)


@inner
def _change_load(m: Moves, number: int, sign: int) -> int:
    """Add the task with a sign of 1, or take it out with -1. Returns the change of cost."""
    s, task = m.search[0], m.tasks[number]
    task.is_placed, s.size = 1 + sign, s.size + sign
    if task.current > s.passed:
        m.spots[task.current].left -= sign
    for resource in range(len(m.room)):
        m.room[resource] -= sign * m.use[s.person, number, resource]
    for at in range(m.kinds.start[number], m.kinds.start[number + 1]):
        kind = m.kinds.items[at]
        m.kind_tasks[kind] += sign
        if m.kind_tasks[kind] == (sign > 0):
            m.kind_room[m.kind_column[kind]] -= sign
    return sign * task.cost


@inner
def _is_complete(m: Moves, count: int) -> bool:
    """Whether the load has its tasks' partners, and every task that could join it at no cost."""
    for index in range(count):
        number = m.candidates[index].task
        task, first, end = m.tasks[number], m.together.start[number], m.together.start[number + 1]
        if task.is_placed:
            for at in range(first, end):
                if m.tasks[m.together.items[at]].is_placed != 2:
                    return False
        elif first == end and task.current <= m.search[0].passed and _fits(m, number):
            return False
    return True


@inner
def _add_state(m: Moves, moves: int) -> None:
    s = m.search[0]
    if s.level + 1 == s.stations and s.size < s.unplaced:
        return
    if s.count == len(m.states) or 2 * (s.count - s.level_end) > len(m.table):
        s.status = GIVEN_UP
        return
    state, parent, code = m.states[s.count], m.states[s.next], s.passed
    state[MOVES], state[PARENT], state[PASSED] = moves, s.next, s.passed
    state[PLACE], state[PERSON] = s.place, s.person
    for column in range(BITS, len(state)):
        state[column] = parent[column]
    for size in range(s.size + s.has_team):
        bit = m.candidates[m.choices[size].index].task if size < s.size else len(m.tasks) + s.person
        state[BITS + (bit >> 6)] |= 1 << (bit & 63)
    if s.size == s.unplaced:
        s.status = FOUND
        return
    for column in range(BITS, len(state)):
        code = (code ^ shift_right(code, 29) ^ state[column]) * 0x2545F4914F6CDD1D
    slot = shift_right(code ^ code << 21, 34) & len(m.table) - 1
    s.steps += 10
    while m.table[slot] >= s.level_end:
        other, column = m.states[m.table[slot]], PASSED
        while column < len(state) and other[column] == state[column]:
            column += 1
        if column == len(state):
            for column in range(PASSED if moves < other[MOVES] else 0):
                other[column] = state[column]
            return
        slot = slot + 1 & len(m.table) - 1
    m.table[slot] = s.count
    s.count += 1
