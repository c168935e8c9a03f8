"""Lays out a problem and an allocation for the annealing kernel, and reads its balances back."""

from collections.abc import Sequence

import numpy as np

from core.basics import graph
from core.solver.floor import starts
from core.solver.floor.problem import UNLIMITED, Allocation, FloorProblem
from core.solver.kernels.floor import model
from core.solver.kernels.floor.anneal import anneal
from core.solver.kernels.floor.transfers import LONGEST_CHAIN, MOST_MATES
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import HALT, Ints

# On a large line, a station has room for only so many times the placements of the fullest one.
_ROOM = 3
_LEAST_ROOM = 32


class AnnealingRound:
    """One run of the cooling schedule. `search` holds its settings and how far it has come."""

    def __init__(self, problem: FloorProblem, floor: model.Floor) -> None:
        self.problem, self.floor, self.search = problem, floor, floor.search[0]
        self.run(0)

    def run(self, effort: int) -> None:
        anneal(self.floor, effort)

    def best(self) -> Allocation:
        """The balance that the round has recorded last."""
        count = len(self.floor.stations)
        return self._allocation(np.arange(2 * count, 3 * count))

    def present(self) -> Allocation:
        return self._allocation(self.floor.stations["live"])

    def faults(self) -> float:
        """How far the present balance is from keeping the rules and the move limit."""
        stocks, search = self.floor.stocks, self.search
        excess = np.append(stocks["used"] - stocks["limit"], search["moves"] - search["max_moves"])
        own = self.floor.contents["faults"][self.floor.stations["live"]]
        return float(own.sum() + excess.clip(min=0).sum())

    def blemish(self) -> float:
        """What finishing holds against the present balance."""
        own = self.floor.contents["blemish"][self.floor.stations["live"]]
        return float(own.sum() + self.search["move_weight"] * self.search["moves"])

    def _allocation(self, rows: Ints) -> Allocation:
        """Stations that have neither a worker nor a task are left out."""
        contents = self.floor.contents[rows]
        kept = contents["workers"] + contents["size"] > 0
        contents, placements = contents[kept], self.floor.placements[rows[kept]]
        station, at = np.nonzero(np.arange(placements.shape[1]) < contents["size"][:, None])
        placed = placements[station, at]
        exit_leg = np.zeros(self.problem.size, np.bool_)
        exit_leg[placed["task"]] = placed["leaving"]
        return Allocation(
            placed["task"].astype(np.int64),
            station,
            placed["pieces"].astype(np.int64),
            contents["person"].copy(),
            contents["place"].copy() if self.problem.has_places else np.arange(len(contents)),
            contents["workers"].copy(),
            exit_leg,
        )


class Annealing:
    """What all the rounds of one thread have in common."""

    def __init__(self, problem: FloorProblem, seed: int) -> None:
        self.problem = problem
        self._random = np.random.default_rng(seed).integers(1, 2**62, 1)
        self._halt = np.zeros(HALT + 1, np.int64)
        self._tasks, self._lists = _tasks(problem)
        slowest = problem.work.max(axis=0, initial=0)
        self._work = np.ascontiguousarray(np.where(problem.able[:, :, None], problem.work, slowest))
        amounts = problem.amounts
        self._sum_scales = amounts.sum(axis=0) // np.count_nonzero(amounts, axis=0)
        self._rank = np.argsort(problem.order)

    def halt(self) -> None:
        self._halt[HALT] = 1

    @property
    def is_halted(self) -> bool:
        return bool(self._halt[HALT])

    def begin(self, start: Allocation, **settings: float) -> AnnealingRound:
        """The start is one that `starts.fitted` could give. The settings are fields of `SEARCH`."""
        problem, count = self.problem, len(start.workers)
        sizes = np.bincount(start.station, minlength=count)
        room = min(problem.size, max(_LEAST_ROOM, _ROOM * int(sizes.max())))
        contents = np.zeros(3 * count, model.CONTENTS)
        drafts = contents[1 : 2 * count : 2]
        drafts["size"], drafts["workers"] = sizes, start.workers
        drafts["person"], drafts["place"] = start.persons, start.places
        contents[: 2 * count : 2]["person"] = start.persons
        placements = np.zeros((3 * count, room), model.PLACEMENT)
        order = np.lexsort((self._rank[start.task], start.station))
        task, station = start.task[order], start.station[order]
        at = 2 * station + 1, np.arange(len(task)) - (np.cumsum(sizes) - sizes)[station]
        placements["task"][at], placements["pieces"][at] = task, start.pieces[order]
        placements["leaving"][at] = start.exit_leg[task]

        search = self._search(settings)
        stations = np.zeros(count, model.STATION)
        stations["live"], stations["listed"] = 2 * np.arange(count), -1
        stations["time_weight"], stations["fault_weight"] = 1, search["fault_price"]
        stocked = np.flatnonzero(problem.stock < start.people)
        stocks = np.zeros(len(stocked), model.STOCK)
        stocks["limit"], stocks["weight"] = problem.stock[stocked], search["fault_price"]
        kinds = np.zeros(len(problem.stock), model.KIND)
        kinds["column"], kinds["stock"] = problem.kind_column, -1
        in_stock = problem.stock < UNLIMITED
        kinds["is_machine"] = in_stock | ~in_stock.any()
        kinds["stock"][stocked] = np.arange(len(stocked))
        tasks, most = self._tasks.copy(), min(problem.bundle, count)
        tasks["spots"] = np.arange(problem.size) * most
        places = max(starts.place_count(problem, count), int(start.places.max()) + 1)
        rising = np.maximum.accumulate(start.places)
        floor = model.Floor(
            search,
            tasks,
            self._lists,
            self._work,
            problem.able,
            problem.amounts,
            problem.sum_limits,
            self._sum_scales,
            kinds,
            problem.kind_limits,
            stocks,
            problem.homes,
            np.searchsorted(rising, np.arange(places)).clip(max=count - 1),
            stations,
            contents,
            placements,
            np.zeros((2 * count, len(stocks)), np.int64),
            _zeros(problem.size * most),
            np.setdiff1d(np.arange(len(problem.able)), start.persons),
            _zeros(count),
            _zeros(count),
            np.zeros(LONGEST_CHAIN * (MOST_MATES + 1), model.TRANSFER),
            _zeros(problem.size),
            _zeros(2 * problem.size),
            _zeros(problem.work.shape[2] + len(problem.sum_limits)),
            _zeros(len(problem.kind_limits)),
            self._random,
            self._halt,
        )
        return AnnealingRound(problem, floor)

    def _search(self, settings: dict[str, float]) -> model.Records:
        problem, search = self.problem, np.zeros(1, model.SEARCH)
        fixed = {
            "value": UNLIMITED,
            "bundle": problem.bundle,
            "reach": min(problem.reach, problem.size),
            "default_max_workers": problem.default_max_workers,
            "max_moves": UNLIMITED if problem.max_moves is None else problem.max_moves,
            "moves": np.count_nonzero(problem.current >= 0),
            "has_pairs": len(problem.apart.items) + len(problem.together.items) > 0,
            "has_team": problem.has_team,
            "has_places": problem.has_places,
            "has_crews": problem.largest_crew > 1,
            "is_u": problem.is_u,
            "is_free": problem.is_free,
            "numbered": problem.largest_crew > 1 and starts.is_numbered(problem),
        }
        for name, value in (fixed | settings).items():
            search[name] = value
        return search


def _zeros(count: int) -> Ints:
    return np.zeros(count, np.int64)


def _tasks(problem: FloorProblem) -> tuple[model.Records, Ints]:
    """The tasks' records, and the lists to which they point."""
    tasks = np.zeros(problem.size, model.TASK)
    tasks["current"], tasks["max_workers"] = problem.current, problem.max_workers
    tasks["most_sharers"] = problem.most_sharers
    tasks["restricted"] = [runs is not None for runs in problem.allowed]
    lists = {
        "before": problem.predecessors,
        "after": problem.successors,
        "apart": problem.apart,
        "together": problem.together,
        "mates": _mates(problem),
        "kinds": problem.kinds,
        "allowed": Lists.of([sum(runs or (), ()) for runs in problem.allowed]),
    }
    offset = 0
    for name, own in lists.items():
        tasks[name], tasks[f"{name}_end"] = own.start[:-1] + offset, own.start[1:] + offset
        offset += len(own.items)
    return tasks, np.concatenate([own.items for own in lists.values()])


def _mates(problem: FloorProblem) -> Lists:
    """For each task, the others that must share its station. On a straight line, those are also
    all that lie between two of them."""
    if not len(problem.together.items):
        return problem.together
    links = [problem.together] if problem.is_u else [problem.together, problem.successors]
    after = [[i for own in links for i in own.at(task).tolist()] for task in range(problem.size)]
    mates: list[Sequence[int]] = [()] * problem.size
    for block in graph.strong_components(after):
        for task in block if len(block) <= MOST_MATES + 1 else ():
            mates[task] = [other for other in block if other != task]
    return Lists.of(mates)
