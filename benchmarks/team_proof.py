"""Decide whether a case of team.csv meets a cycle time, without trusting the solver.

    python -m benchmarks.team_proof wee-mag-77 17

It reads the files itself, lists every load of every person, and searches from both ends of the
line. The solver only suggests prices: any give a sound bound, which is worked out here from the
lists, in whole numbers. The lists suit cases whose people have a few tasks each.
"""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from core import read_line
from core.solver.assignment.instance import Instance
from core.solver.floor.problem import FloorProblem
from core.solver.kernels.lists import Flags
from core.solver.kernels.machine import Ints
from core.solver.kernels.team.loads import UNIT
from core.solver.kernels.team.prices import Remainder
from core.solver.search_state import SearchState
from core.solver.team.pricing import Pricing
from core.solver.team.problem import GroupLoad, TeamProblem

CASES = Path(__file__).resolve().parents[2] / "shared" / "benchmarks" / "team"


def rows_of(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))[1:]


class Check:
    """Tasks are numbered from 1 in precedence order. A load is a row of flags."""

    def __init__(self, tasks: Path, team: Path, cycle: int) -> None:
        links = [[int(other) - 1 for other in row[2].split(";") if other] for row in rows_of(tasks)]
        self.before = np.zeros((len(links), len(links)), bool)
        for task, others in enumerate(links):
            assert all(other < task for other in others)
            for other in others:
                self.before[task] |= self.before[other]
                self.before[task, other] = True
        self.times = np.array([[int(t or cycle + 1) for t in row[1:]] for row in rows_of(team)])
        empty = np.zeros(len(links), bool)
        found = [list(self.convex_loads(own, empty, cycle, 0)) for own in self.times]
        self.loads = np.array([load for own in found for load in own])
        self.owner = np.repeat(np.arange(len(found)), list(map(len, found)))
        self.room = cycle - (self.loads * self.times[self.owner]).sum(axis=1)
        # For each end of the line and each load, the other tasks that lie between the two.
        self.waits_for = [(self.loads @ way) & ~self.loads for way in (self.before, self.before.T)]
        # For each set of free people, the sets of tasks that they cannot do.
        self.refuted: dict[bytes, list[int]] = defaultdict(list)

        line = read_line(tasks, team=team, team_times=True)
        self.problem, self.number = TeamProblem(FloorProblem.of(line)), Instance.of(line).task_of
        assert len(self.problem.members) == len(found), "two people have the same times"
        self.pricing = Pricing(self.problem, SearchState().shared)
        self.pricing.turn_to(self.problem.floor.ticks_in(cycle), 1)

    def convex_loads(self, times: Ints, load: Flags, room: int, first: int) -> Iterator[Flags]:
        follows = self.before[:, load].any(axis=1) & ~load
        for task in range(first, len(load)):
            if times[task] <= room and not (self.before[task] & follows).any():
                larger = load.copy()
                larger[task] = True
                yield larger
                yield from self.convex_loads(times, larger, room - times[task], task + 1)

    def is_met(self) -> bool:
        people, size = self.times.shape
        rest = self.pricing.whole_line(np.full(size, UNIT * people // size), people)[0]
        left, free = np.ones(size, bool), np.ones(people, bool)
        return self.search(left, free, np.arange(len(self.loads)), rest)

    def search(self, left: Flags, free: Flags, usable: Ints, rest: Remainder) -> bool:
        """Whether the free people can do the tasks left. `rest` is the same, for the solver."""
        if not left.any():
            return True
        bits, known = int.from_bytes(np.packbits(left).data, "big"), self.refuted[free.tobytes()]
        if not free.any() or any(other | bits == bits for other in known):
            return False
        self.pricing.reprice(rest, int(free.sum()))
        prices, owner = rest.prices[self.number] * left, self.owner[usable]
        worth, tops = self.loads[usable] @ prices, np.zeros(len(free), np.int64)
        np.maximum.at(tops, owner, worth)
        waste = tops[owner] - worth
        is_kept = waste <= tops.sum() - prices.sum()
        usable, owner, waste = usable[is_kept], owner[is_kept], waste[is_kept]
        loads = self.loads[usable]
        ends = min((self.end_loads(side, left, usable) for side in (0, 1)), key=len)
        for end in ends[np.argsort(waste[ends])]:
            load, person = loads[end], owner[end]
            others = usable[(owner != person) & ~loads[:, load].any(axis=1)]
            renumbered = np.zeros(64 * self.problem.words, bool)
            renumbered[self.number[load]] = True
            taken = GroupLoad(np.packbits(renumbered, bitorder="little").view(np.int64), person)
            still_free = free & (np.arange(len(free)) != person)
            if self.search(left & ~load, still_free, others, self.pricing.after(rest, taken)):
                return True
        known.append(bits)
        return False

    def end_loads(self, side: int, left: Flags, usable: Ints) -> Ints:
        """Which of the loads can stand at this end, and have no room for a task that is ready."""
        ends = np.flatnonzero(~(self.waits_for[side][usable] & left).any(axis=1))
        chosen, way = usable[ends], self.before.T if side == 0 else self.before
        others = left & ~self.loads[chosen]
        fits = self.times[self.owner[chosen]] <= self.room[chosen, None]
        return ends[~(others & ~(others @ way) & fits).any(axis=1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("case")
    parser.add_argument("cycle", type=int)
    args = parser.parse_args()
    check = Check(CASES / f"{args.case}.csv", CASES / f"{args.case}-team.csv", args.cycle)
    verdict = "is met" if check.is_met() else "cannot be met"
    states = sum(map(len, check.refuted.values()))
    print(f"{args.cycle} {verdict}: {len(check.owner):,} loads, {states:,} states refuted")


if __name__ == "__main__":
    main()
