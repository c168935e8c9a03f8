"""What the child process is asked, and what it answers. Everything counts from 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, kw_only=True)
class PlainProblem:
    """The fields of a `FloorProblem`, in types that need no Numba. A limit that binds nothing is
    None, or is left out."""

    work: NDArray[np.int64]
    able: NDArray[np.bool_]
    bundle: int
    has_team: bool
    has_places: bool
    is_u: bool
    is_free: bool
    links: list[tuple[int, int]]
    together: list[tuple[int, int]]
    apart: list[tuple[int, int]]
    most_sharers: list[int]
    max_workers: list[int]
    default_max_workers: int
    largest_crew: int
    # Each task's amount, and the most at a station.
    sums: list[tuple[list[int], int]]
    kinds: list[list[int]]
    # The kinds of a column, and the most of them at a station.
    kind_limits: list[tuple[list[int], int]]
    stock: dict[int, int]
    reach: int | None
    # The first and the last place of each run that a task is allowed.
    allowed: dict[int, list[tuple[int, int]]]
    current: dict[int, int]
    max_moves: int | None

    @property
    def size(self) -> int:
        return len(self.most_sharers)


class PlannedStation(NamedTuple):
    # The pieces of each of its tasks.
    pieces: dict[int, int]
    person: int
    # -1 for a new station.
    place: int
    workers: int
    exit_leg: frozenset[int]


Plan = Sequence[PlannedStation]


@dataclass(frozen=True, eq=False, kw_only=True)
class CpTrial:
    """Asks for the least cycle time up to `most` ticks with so many people.

    least: a cycle time that is good enough.
    lowers_moves: ask for the fewest moves instead, up to the problem's limit.
    start: a hint. With `free`, only the stations at those positions may change, and the cycle
        time is theirs alone.
    effort: in CP-SAT's deterministic seconds.
    """

    problem: PlainProblem
    people: int
    least: int
    most: int
    lowers_moves: bool = False
    start: Plan = ()
    free: frozenset[int] | None = None
    effort: float
    threads: int = 1
    seed: int = 0

    @property
    def counts_moves(self) -> bool:
        return bool(self.problem.current) and self.problem.max_moves is not None

    @property
    def is_numbered(self) -> bool:
        """Whether it matters which place a station has."""
        return self.counts_moves or bool(self.problem.allowed)

    @property
    def positions(self) -> int:
        """The most stations. Unless positions are numbered, none needs to be empty."""
        problem = self.problem
        if self.free is not None:
            return len(self.start)
        people = min(self.people, len(problem.able)) if problem.has_team else self.people
        if self.is_numbered and not problem.has_places:
            return people
        return min(people, sum(problem.most_sharers))

    @property
    def size(self) -> int:
        """About how many variables the whole line's model has."""
        tasks, persons = self.problem.size, len(self.problem.able) * self.problem.has_team
        return tasks * persons + (tasks + persons) * self.positions


class Outcome(NamedTuple):
    """The end of a trial."""

    # Whether it is proven that there is no plan, or none better than the last that was found.
    is_decided: bool
    # No plan of the trial has a lower cycle time, or fewer moves, unless that is good enough.
    bound: int = 0
    # The deterministic seconds that it took.
    effort: float = 0
