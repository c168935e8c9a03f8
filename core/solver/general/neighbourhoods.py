"""Large neighbourhood search (Shaw, 1998): solves a segment of stations anew, with a beam."""

from dataclasses import replace

import numpy as np

from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import UNLIMITED, Instance, Ints, Lists
from core.solver.general.encoding import Target
from core.solver.general.engines import Engines
from core.solver.general.station_search import between
from core.solver.general.subproblems import target_for

_SHORTEST, _LONGEST = 3, 16
# What it costs to choose a segment, and to encode it, in steps.
_CHOICE_STEPS, _ENCODING_STEPS = 3_000, 40_000


def search_neighbourhoods(incumbent: Incumbent, engines: Engines, width: int, steps: int) -> None:
    """From the best assignment, first remove the overloads, and then the moves or the extra workers
    beyond their limit."""
    instance, random, until = incumbent.instance, engines.random, engines.steps + steps
    value = None
    while (
        incumbent.workers
        and incumbent.is_open
        and incumbent.best is not None
        and engines.steps < until
    ):
        if value is None or incumbent.value <= value:
            value, draft = incumbent.value - 1, incumbent.best.copy()
            target = target_for(incumbent, value)
            crews = instance.crews(draft, target_for(incumbent, value + 1).cycle_time)
            crews = np.append(crews, np.ones(max(incumbent.workers - crews.sum(), 0), np.int64))
        if len(crews) <= _SHORTEST:
            return
        engines.steps += _CHOICE_STEPS + len(draft)
        excess = instance.loads(draft, len(crews)) / target.cycle_time - crews
        overloaded = np.flatnonzero(excess > 0)
        length = round(between(random, _SHORTEST, min(_LONGEST, len(crews) - 1)))
        inside = random.choice(overloaded) if len(overloaded) else random.integers(len(crews))
        first = min(max(int(inside - random.integers(length)), 0), len(crews) - length)
        end = first + length
        chosen = (first <= draft) & (draft < end)
        if (
            not chosen.any()
            or instance.times[chosen].sum() / target.cycle_time > crews[first:end].sum()
        ):
            continue
        leaving = instance.exit_leg(draft, longest=bool(random.integers(2)))
        part = instance.straightened(leaving, chosen)
        inner = engines.for_instance(_renumbered(part, first))
        asked = _share(
            target,
            inner.encoding.instance,
            part.assignment_of(draft) - first,
            crews[first:end],
            bool(len(overloaded)),
            engines.encoding.counts_moves(target),
        )
        found = inner.beam(asked, width, bool(random.integers(2))).assignment
        engines.steps += _ENCODING_STEPS + inner.steps
        if found is None:
            continue
        new = part.crews(found, target.cycle_time)
        new = np.append(new, np.ones(asked.workers - new.sum(), np.int64))
        if len(new) == length or not engines.encoding.is_numbered(target):
            draft[draft >= end] += len(new) - length
            draft[chosen] = found[part.task_of[chosen]] + first
            crews = np.concatenate((crews[:first], new, crews[end:]))
            if engines.encoding.meets(target, draft):
                incumbent.offer(draft)


def _share(
    target: Target, part: Instance, now: Ints, crews: Ints, overloaded: bool, counting: bool
) -> Target:
    """The target for a segment. To be rid of an overload, it may make a few more moves."""
    moves, workers = target.max_moves, int(crews.sum())
    if counting:
        moves = min(
            part.moves(now) + len(crews) * overloaded, max(len(part.current_stations.items) - 1, 0)
        )
    extra_workers = UNLIMITED if target.max_extra_workers == UNLIMITED else workers - len(crews)
    return target._replace(workers=workers, max_moves=moves, max_extra_workers=extra_workers)


def _renumbered(part: Instance, first: int) -> Instance:
    """The same instance, with station `first` as its station 0."""
    allowed = tuple(
        runs and tuple((max(low - first, 0), high - first) for low, high in runs if high >= first)
        for runs in part.allowed
    )
    return replace(
        part,
        allowed=allowed,
        current_stations=Lists(part.current_stations.start, part.current_stations.items - first),
    )
