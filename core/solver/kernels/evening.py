"""Evens the loads by shifts and swaps of tasks, with a falling threshold for worse ones."""

from core.solver.kernels.floor import Floor, Rules, exchange, lay_out, may_exchange, window
from core.solver.kernels.jit import kernel
from core.solver.kernels.machine import Ints, random_below

# Most changes go to a station at most this far away.
_NEAR = 3


@kernel
def even_loads(
    rules: Rules, floor: Floor, cycle: int, tries: int, threshold: float, rng: Ints
) -> None:
    """No load rises above `cycle`, no rule breaks, no move is added and no station is emptied."""
    times, at, loads, counts = rules.times, floor.assignment, floor.loads, floor.counts
    lay_out(rules, floor)
    for attempt in range(tries):
        task = random_below(rng, len(times))
        source = at[task]
        first, last = window(rules, floor, task)
        if attempt & 3:
            first, last = max(first, source - _NEAR), min(last, source + _NEAR)
        if first == last:
            continue
        target = first + random_below(rng, last - first)
        target += target >= source
        other, passed = -1, times[task]
        if counts[target] and (counts[source] == 1 or random_below(rng, 3)):
            other = floor.member[target] = floor.following[floor.member[target]]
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
        if may_exchange(rules, floor, task, other, target):
            exchange(rules, floor, task, other, target)
