"""One thread's memory for the kernels, and its calls to them."""

import numpy as np

from core.solver.kernels.machine import Ints
from core.solver.kernels.team import model
from core.solver.kernels.team.ends import list_ends
from core.solver.kernels.team.loads import DEAREST_KEPT
from core.solver.kernels.team.model import CYCLE, HAS_RULES, VALUE, WORK, GroupLoads, Space
from core.solver.kernels.team.prices import FREE, Remainder, Scaling, reprice
from core.solver.pruning import Pruning
from core.solver.team.problem import GroupLoad, TeamProblem

# The room of a thread's lists.
_POOL, _MOST_CANDIDATES, _MOST_ENTRIES = 16_000, 1 << 20, 1 << 20
# For each group and unit of effort, the room and the work to list the loads at an end.
_END_ROOM, _END_WORK = 64, 40_000
# The prices of the whole line are sought this often, or until two tries gain less than this.
_MOST_TRIES, _LEAST_GAIN = 50, 0.02
# A top that no load reaches.
_UNKNOWN_TOP = 1 << 45
# The work of a call from Python.
_CALL = 1500


class Pricing:
    """Work is counted in units of a few nanoseconds."""

    def __init__(self, problem: TeamProblem, shared: Ints) -> None:
        self.problem, size, groups = problem, problem.size, len(problem.counts)
        self._space = Space(
            problem.times,
            problem.followers,
            shared,
            np.zeros(HAS_RULES + 1, np.int64),
            np.zeros((size + 1, model.PRICE + 1), np.int64),
            np.zeros((size + 2, model.OPEN + 1, problem.words), np.int64),
            np.zeros(min((size + 2) ** 2, _MOST_CANDIDATES), np.int64),
            np.zeros(size),
        )
        self._space.state[HAS_RULES] = problem.has_rules
        self._scaling = Scaling(
            self._no_loads(_POOL),
            self._no_loads(DEAREST_KEPT),
            np.zeros(_POOL + 1, np.int64),
            np.zeros(_POOL + 1),
            np.zeros((2, size + groups + 1), np.int64),
            np.zeros(_MOST_ENTRIES, np.uint32),
            np.zeros(size + groups),
            np.zeros(size, np.int64),
            np.zeros((groups, 2), np.int64),
        )

    @property
    def work(self) -> int:
        return int(self._space.state[WORK])

    def turn_to(self, cycle: int, value: int) -> None:
        """The calls that follow are for this cycle time, and end once the value is decided."""
        self._space.state[CYCLE], self._space.state[VALUE] = cycle, value

    def whole_line(self, start: Ints, stations: int) -> tuple[Remainder, int]:
        """All tasks and people with prices that start from these, and the slack."""
        problem = self.problem
        is_priced = Pruning.PRICED_LOADS in problem.pruning
        tops = np.full_like(problem.counts, _UNKNOWN_TOP * is_priced)
        staff = np.column_stack((problem.counts, tops))
        rest = Remainder(problem.all_tasks, staff, start * is_priced)
        slacks = [self.reprice(rest, stations, moves=False)]
        while slacks[-1] >= 0 and len(slacks) <= _MOST_TRIES:
            slacks.append(self.reprice(rest, stations))
            if len(slacks) > 4 and slacks[-1] >= (1 - _LEAST_GAIN) * slacks[-3]:
                break
        return rest, slacks[-1]

    def after(self, rest: Remainder, load: GroupLoad) -> Remainder:
        """What is left without the load. The tops still hold."""
        self._space.state[WORK] += _CALL
        kept, staff = ~self.problem.flags_of(load.tasks), rest.staff.copy()
        staff[load.group, FREE] -= 1
        return Remainder(rest.left ^ load.tasks, staff, rest.prices * kept)

    def reprice(self, rest: Remainder, stations: int, *, moves: bool = True) -> int:
        """Improve the prices of `rest`, and return its slack."""
        self._space.state[WORK] += _CALL
        if Pruning.PRICED_LOADS not in self.problem.pruning:
            return 0
        return reprice(self._space, self.problem.rules, self._scaling, rest, stations, moves)

    def ends(
        self, rest: Remainder, stations: int, side: int, effort: int, pair_cost: float
    ) -> tuple[GroupLoads, bool]:
        """The loads for a side by falling rank, and whether they are all."""
        self._space.state[WORK] += _CALL
        room = min(_END_ROOM * effort * len(rest.staff), _MOST_ENTRIES // self.problem.words)
        loads, work = self._no_loads(room), _END_WORK * effort
        count, is_whole = list_ends(
            self._space, self.problem.rules, rest, stations, side, work, pair_cost, loads
        )
        order = np.argsort(-loads.numbers[:count], kind="stable")
        return GroupLoads(loads.tasks[order], loads.groups[order], loads.numbers[order]), is_whole

    def _no_loads(self, room: int) -> GroupLoads:
        tasks = np.empty((room, self.problem.words), np.int64)
        return GroupLoads(tasks, np.empty(room, np.int64), np.empty(room, np.int64))
