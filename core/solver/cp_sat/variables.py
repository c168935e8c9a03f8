"""The variables of a trial: who does which pieces, and where they stand."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from core.solver.cp_sat.trial import CpTrial, Plan, PlannedStation

# A whole number, or a variable.
Value = Any
total = LinearExpr.sum


class Variables:
    """A **holder** is what carries a load: a person of the team, or else a position in the line.

    Stations that the trial keeps fixed are no holders, and their tasks have no variables unless
    they have a piece at a free station too.
    """

    def __init__(self, trial: CpTrial) -> None:
        self.trial, self.problem, self.model = trial, trial.problem, CpModel()
        problem, free = trial.problem, trial.free
        self.fixed = {} if free is None else dict(enumerate(trial.start))
        self.positions = sorted(range(trial.positions) if free is None else free)
        for position in free or ():
            del self.fixed[position]
        # For each task: the fixed positions that have a piece, and the pieces that they leave.
        self.fixed_at: list[list[int]] = [[] for _ in range(problem.size)]
        left = [problem.bundle] * problem.size
        for position, station in self.fixed.items():
            for task, pieces in station.pieces.items():
                self.fixed_at[task].append(position)
                left[task] -= pieces
        self.left = {task: pieces for task, pieces in enumerate(left) if pieces}
        self.holders = self.positions
        if problem.has_team:
            taken = {station.person for station in self.fixed.values()}
            self.holders = [person for person in range(len(problem.able)) if person not in taken]

        self.cycle_time = self.model.new_int_var(trial.least, trial.most, "")
        # By holder and then by task, and the other way round.
        self.does: dict[int, dict[int, IntVar]] = {holder: {} for holder in self.holders}
        self.pieces: dict[int, dict[int, IntVar]] = {holder: {} for holder in self.holders}
        self.doers: dict[int, dict[int, IntVar]] = {task: {} for task in self.left}
        for holder in self.holders:
            self._add_holder(holder)

        # Each rule's function fills in its own of these.
        # By task and then by position.
        self.at = self.doers
        # By person and then by position.
        self.stands: dict[int, dict[int, IntVar]] = {}
        # By task: its first and last position, and its leg.
        self.first: dict[int, Value] = {}
        self.last: dict[int, Value] = {}
        self.leaves: dict[int, IntVar] = {}
        # By position.
        self.workers: dict[int, Value] = defaultdict(lambda: 1)
        self.place: dict[int, Value] = {}
        self.is_new: dict[int, Value] = {}
        self.moves: Value = 0

    def flag(self) -> IntVar:
        return self.model.new_bool_var("")

    def one_of(self, values: list[int], flags: dict[int, IntVar]) -> IntVar:
        """A variable that has the value whose flag is set. With none set, it has another."""
        number = self.model.new_int_var_from_domain(Domain.from_values(values), "")
        for value, flag in flags.items():
            self.model.add(number == value).only_enforce_if(flag)
            self.model.add(number != value).only_enforce_if(~flag)
        return number

    def work_of(self, holder: int) -> list[list[int]]:
        """For each need, the ticks of one piece of each of the holder's tasks."""
        person = holder if self.problem.has_team else 0
        return self.problem.work[person, list(self.does[holder])].T.tolist()

    def _add_holder(self, holder: int) -> None:
        """Leave out the tasks of which it cannot do even one piece in time."""
        problem, model = self.problem, self.model
        person, room = holder if problem.has_team else 0, self.trial.most * problem.largest_crew
        able, longest = problem.able[person].tolist(), problem.work[person].max(axis=1).tolist()
        for task, left in self.left.items():
            most = min(left, room // longest[task]) if longest[task] else left
            if able[task] and most:
                does = pieces = self.flag()
                if most > 1:
                    pieces = model.new_int_var(0, most, "")
                    model.add(pieces >= 1).only_enforce_if(does)
                    model.add(pieces == 0).only_enforce_if(~does)
                self.does[holder][task] = self.doers[task][holder] = does
                self.pieces[holder][task] = pieces

    def hint(self) -> None:
        for position, station in enumerate(self.trial.start):
            holder = station.person if self.problem.has_team else position
            for task, pieces in self.pieces.get(holder, {}).items():
                self.model.add_hint(pieces, station.pieces.get(task, 0))
            for other, stands in self.stands.get(holder, {}).items():
                self.model.add_hint(stands, other == position)

    def plan(self, value: Callable[[Value], int]) -> Plan:
        """Read a solution."""
        loads = {
            holder: {task: count for task, pieces in own.items() if (count := value(pieces))}
            for holder, own in self.pieces.items()
        }
        if self.stands:
            stands = ((s, w) for w, own in self.stands.items() for s in own if value(own[s]))
            holders = [holder for _, holder in sorted(stands)]
        elif self.problem.has_team:
            holders = sorted(loads, key=lambda w: min(loads[w], default=self.problem.size))
        else:
            holders = self.positions
        stations = dict(self.fixed)
        for position, holder in zip(self.positions, holders, strict=False):
            is_new = value(self.is_new.get(position, 0))
            place = -1 if is_new else value(self.place.get(position, position))
            person, workers = holder if self.problem.has_team else 0, value(self.workers[position])
            if workers:
                stations[position] = PlannedStation(
                    loads[holder], person, place, workers, frozenset()
                )
        leaving = frozenset(task for task, leaves in self.leaves.items() if value(leaves))
        return [
            station._replace(exit_leg=leaving.intersection(station.pieces))
            for _, station in sorted(stations.items())
        ]
