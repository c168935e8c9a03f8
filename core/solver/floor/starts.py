"""Makes the allocations from which the local search starts. They may break rules, but they have
the right number of people and keep what annealing never breaks: see `kernels.floor.anneal`."""

import heapq
import math

import numpy as np

from core.model.balance import Balance
from core.solver.floor.problem import Allocation, FloorProblem
from core.solver.kernels.lists import Flags
from core.solver.kernels.machine import Floats, Ints

Random = np.random.Generator
# Chains of links from a task are followed until so many others are found in the wrong order.
_MOST_FOLLOWED = 30


def usual_work(problem: FloorProblem) -> Floats:
    """The ticks of one piece of each task, as a mean over those who can do it."""
    return problem.work[:, :, 0].sum(axis=0) / np.maximum(problem.able.sum(axis=0), 1)


def place_count(problem: FloorProblem, stations: int) -> int:
    """So many stations need no place from this one on."""
    runs = [run for own in set(problem.allowed) for run in own or ()]
    needed = [min(last + 1, first + stations) for first, last in runs]
    return max([problem.line.current_station_count, int(problem.homes.max()) + 1, *needed])


def today(problem: FloorProblem) -> Allocation | None:
    if (balance := Balance.today(problem.line)) is None:
        return None
    start = problem.allocation_of(balance)
    return start._replace(exit_leg=_likely_exit_leg(problem)) if problem.is_u else start


def _likely_exit_leg(problem: FloorProblem) -> Flags:
    """Today's exit leg of a U. A link that runs backwards puts all that follows on it, unless that
    breaks more links than it mends: today's line may itself break one."""
    earlier, later = problem.predecessors.items, problem.predecessors.owners()
    rises = problem.current[later] - problem.current[earlier]
    rises[(problem.current[later] < 0) | (problem.current[earlier] < 0)] = 0

    def broken(leaving: Flags) -> np.integer:
        return np.count_nonzero(
            np.where(leaving[earlier], rises > 0, ~leaving[later] & (rises < 0))
        )

    leaving, heads = np.zeros(problem.size, np.bool_), set(later[rises < 0].tolist())
    successors = problem.successors
    for task in problem.order[::-1].tolist():
        if task in heads and not leaving[task]:
            more = leaving | successors.reached_from(np.array([task]))
            leaving = more if broken(more) < broken(leaving) else leaving
    return leaving


def evenly_cut(problem: FloorProblem, people: int, random: Random) -> Allocation:
    """The tasks in order, cut into runs of about equal work for each worker, or now and then of
    equal length or limited sum. Crews are drawn at random, and a U may be folded in the middle."""
    ends = np.cumsum(random.integers(1, random.integers(problem.largest_crew) + 2, people))
    ends = np.append(ends[ends < people], people)
    order = np.arange(problem.size) if problem.is_free else problem.order
    limited = [*problem.amounts.T, *[np.ones(problem.size)] * (problem.reach < problem.size)]
    measures = [usual_work(problem)] * (len(limited) + 1) + limited
    work = measures[random.integers(len(measures))][order] + 1e-9
    legs = 1 + (problem.is_u and random.random() < 0.5)
    way = np.empty(problem.size)
    way[order] = (np.cumsum(work) - work / 2) / work.sum() * people * legs
    station = np.searchsorted(ends[:-1], np.minimum(way, 2 * people - way), side="right")
    return Allocation(
        np.arange(problem.size),
        station,
        np.full(problem.size, problem.bundle),
        np.full(len(ends), -1),
        _some_places(problem, station, len(ends), random),
        np.diff(ends, prepend=0),
        (way > people) & (legs > 1),
    )


def _some_places(problem: FloorProblem, station: Ints, count: int, random: Random) -> Ints:
    """Places for so many stations: mostly the lowest that their tasks allow, or else any."""
    closed = place_count(problem, count) - count
    if not problem.has_places or closed <= 0:
        return np.arange(count)
    if random.random() < 0.25:
        return np.sort(random.choice(count + closed, count, replace=False))
    skipped = np.zeros(count, np.int64)
    firsts = np.array([runs[0][0] if runs else 0 for runs in problem.allowed])
    np.maximum.at(skipped, station, firsts - station)
    return np.arange(count) + np.maximum.accumulate(skipped).clip(max=closed)


def fitted(problem: FloorProblem, start: Allocation, people: int, random: Random) -> Allocation:
    """With crews it has a station for each person, and some of those may have no worker."""
    start = start._replace(workers=np.minimum(start.workers, problem.largest_crew))
    if start.people > people:
        start = reduced(problem, start, people, random)
    start = widened(problem, start, people, random)
    return _in_order(problem, _staffed(problem, start, random))


def is_numbered(problem: FloorProblem) -> bool:
    """Whether a station's position matters, so that only the last can close."""
    named = problem.has_allowed or problem.line.has_current_stations
    return named and not problem.has_places


def without_stations(problem: FloorProblem, start: Allocation, kept: Ints) -> Allocation:
    """Only the kept stations, in rising order. Tasks of others go to the nearest of them."""
    nearest = np.searchsorted((kept[:-1] + kept[1:]) / 2, start.station)
    places = start.places[kept] if problem.has_places else np.arange(len(kept))
    return start._replace(
        station=nearest, persons=start.persons[kept], places=places, workers=start.workers[kept]
    )


def reduced(problem: FloorProblem, start: Allocation, people: int, random: Random) -> Allocation:
    """Take workers away, mostly where few tasks have to move and none is bound to its place."""
    count, workers = len(start.workers), start.workers.copy()
    bound = np.array([runs is not None for runs in problem.allowed])[start.task]
    tasks = np.bincount(start.station, (1 + 10 * bound) * start.pieces, count)
    stations = np.repeat(np.arange(count), workers)
    noise = random.lognormal(0, 2 * random.random() ** 2, len(stations))
    costs = (tasks[stations] + 1) / workers[stations] * noise
    if is_numbered(problem):
        is_first = np.diff(stations, prepend=-1) > 0
        costs[is_first] = costs.max() + count - stations[is_first]
    np.subtract.at(workers, stations[np.argsort(costs)[: start.people - people]], 1)
    return without_stations(problem, start._replace(workers=workers), np.flatnonzero(workers))


def widened(
    problem: FloorProblem, start: Allocation, people: int, random: Random | None = None
) -> Allocation:
    """Open empty stations, up to one a person: at the end, or at random beside those that
    are heavy or have taken in moved tasks."""
    count = len(start.workers)
    if count >= people:
        return start
    after = np.full(people - count, count)
    if random and not is_numbered(problem):
        work = np.bincount(start.station, usual_work(problem)[start.task] * start.pieces, count)
        odds = (work / np.maximum(start.workers, 1) + 1) ** 3
        current = problem.current[start.task]
        moved = (current >= 0) & (current != start.places[start.station])
        odds *= 1 + 3 * np.bincount(start.station, moved, count)
        after = random.choice(count, len(after), p=odds / odds.sum())
        after += random.integers(2, size=len(after))
    workers = np.insert(start.workers, after, np.arange(len(after)) < people - start.people)
    return start._replace(
        station=start.station + np.searchsorted(np.sort(after), start.station, side="right"),
        persons=np.insert(start.persons, after, -1),
        places=np.insert(start.places, after, -1) if problem.has_places else np.arange(people),
        workers=workers,
    )


def _staffed(problem: FloorProblem, start: Allocation, random: Random) -> Allocation:
    """Give each station a person of its own, and a place that rises or none."""
    earlier = np.maximum.accumulate(np.append(-1, start.places[:-1]))
    start = start._replace(places=np.where(start.places > earlier, start.places, -1))
    if not problem.has_team:
        return start._replace(persons=np.zeros_like(start.persons))
    persons = np.full_like(start.persons, -1)
    known, firsts = np.unique(start.persons, return_index=True)
    persons[firsts] = known
    idle = random.permutation(np.setdiff1d(np.arange(len(problem.able)), known))
    for station in random.permutation(np.flatnonzero(persons < 0)):
        unable = (~problem.able[np.ix_(idle, start.task[start.station == station])]).sum(axis=1)
        persons[station], idle = idle[unable.argmin()], np.delete(idle, unable.argmin())
    return start._replace(persons=persons)


def _in_order(problem: FloorProblem, start: Allocation) -> Allocation:
    """Place each task once, after its predecessors. Whatever must change is placed whole."""
    count, bundle = len(start.workers), problem.bundle
    shares: list[dict[int, int]] = [{} for _ in range(problem.size)]
    for task, station, pieces in np.column_stack(start[:3]).tolist():
        spot = 2 * count - 1 - station if start.exit_leg[task] else station
        shares[task][spot] = shares[task].get(spot, 0) + pieces
    for task, own in enumerate(shares):
        scattered = not problem.is_free and own and max(own) - min(own) >= len(own)
        if own and (
            scattered or sum(own.values()) != bundle or len(own) > problem.most_sharers[task]
        ):
            shares[task] = {max(own, key=own.__getitem__): bundle}
    before, order = problem.line.binding_links, problem.line.working_order
    earliest, latest = _windows(problem, start.places)
    loose = _cover(problem, shares)
    for task in reversed(order):
        kept = latest[task] if task in loose or not shares[task] else min(shares[task])
        for other in before[task]:
            latest[other] = min(latest[other], latest[task], kept)
    previous = 0
    for task in order:
        own, low = shares[task], max([max(shares[other]) for other in before[task]], default=0)
        if not own or min(own) < max(low, earliest[task]) or max(own) > latest[task]:
            wish = min(own, default=previous)
            shares[task] = {max(min(max(wish, earliest[task]), latest[task]), low): bundle}
        previous = max(shares[task])
    rows = [(task, *share) for task in order for share in shares[task].items()]
    tasks, spots, counts = np.array(rows, np.int64).T
    exit_leg = np.array([min(own) >= count for own in shares])
    stations = np.minimum(spots, 2 * count - 1 - spots)
    return start._replace(task=tasks, station=stations, pieces=counts, exit_leg=exit_leg)


def _windows(problem: FloorProblem, places: Ints) -> tuple[list[int], list[int]]:
    """For each task, the first and the last spot that it is allowed; all if there is none."""
    count, ends = len(places), {}
    for runs in set(problem.allowed):
        is_open = np.zeros(count, np.bool_)
        for first, last in runs or ():
            is_open |= (first <= places) & (places <= last)
        stations = np.flatnonzero(is_open).tolist() or [0, count - 1]
        ends[runs] = stations[0], 2 * count - 1 - stations[0] if problem.is_u else stations[-1]
    return [ends[runs][0] for runs in problem.allowed], [ends[runs][1] for runs in problem.allowed]


def _cover(problem: FloorProblem, shares: list[dict[int, int]]) -> set[int]:
    """Few tasks, among which is one of each two that stand in the wrong order.

    Chains of links count too. Else a task that stands too late might stay, and take all that
    follows it along.
    """
    firsts = [min(own, default=math.inf) for own in shares]
    lasts = [max(own, default=-math.inf) for own in shares]
    ways = (
        (problem.successors, lambda task, other: firsts[other] < lasts[task]),
        (problem.predecessors, lambda task, other: lasts[other] > firsts[task]),
    )
    broken: dict[int, set[int]] = {}
    for links, is_wrong in ways:
        start, items = links.start.tolist(), links.items.tolist()
        for task in range(problem.size):
            reached, waiting = set[int](), [task]
            while waiting and len(reached) < _MOST_FOLLOWED:
                each = waiting.pop()
                new = {i for i in items[start[each] : start[each + 1]] if is_wrong(task, i)}
                waiting += new - reached
                reached |= new
            for other in reached:
                broken.setdefault(task, set()).add(other)
                broken.setdefault(other, set()).add(task)
    cover: set[int] = set()
    heap = sorted((-len(others), task) for task, others in broken.items())
    while heap:
        counted, task = heapq.heappop(heap)
        if (left := len(broken[task] - cover)) == -counted:
            cover.add(task)
        elif left:
            heapq.heappush(heap, (-left, task))
    return cover
