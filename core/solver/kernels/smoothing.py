"""Smooths the loads by shifts and swaps of tasks, with threshold accepting."""

from core.solver.kernels.jit import kernel
from core.solver.kernels.linked import (
    LinkedAssignment,
    PrecedenceGraph,
    exchange,
    lay_out,
    next_at,
    window,
)
from core.solver.kernels.machine import Ints, random_below

# Most changes go to a station at most this far away.
_NEAR = 3


@kernel
def smooth_loads(
    links: PrecedenceGraph,
    linked: LinkedAssignment,
    cycle: int,
    tries: int,
    threshold: float,
    rng: Ints,
) -> None:
    """No load rises above `cycle`, no link breaks and no station is emptied."""
    times, at, loads, counts = links.times, linked.at, linked.loads, linked.counts
    lay_out(linked, times)
    for attempt in range(tries):
        task = random_below(rng, len(times))
        source = at[task]
        first, last = window(links, linked, task)
        if attempt & 3:
            first, last = max(first, source - _NEAR), min(last, source + _NEAR)
        if first == last:
            continue
        target = first + random_below(rng, last - first)
        target += target >= source
        other, passed = -1, times[task]
        if counts[target] and (counts[source] == 1 or random_below(rng, 3)):
            other = next_at(linked, times, target)
            passed -= times[other]
        elif counts[source] == 1:
            continue
        # Half the change in the sum of the squared loads.
        worse_by = float(passed) * float(loads[target] - loads[source] + passed)
        cooled = max(1 - 1.25 * attempt / tries, 0.0)
        if counts[target] and worse_by > threshold * cooled * cooled:
            continue
        if loads[target] + passed > cycle or loads[source] - passed > cycle:
            continue
        exchange(links, linked, task, other, target)
