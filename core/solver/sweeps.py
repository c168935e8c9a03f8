"""Several solves in a row, for the charts that answer "what if?"."""

import math
import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core.basics.goal import Goal, Parameters
from core.basics.limits import MAX_SWEPT_STATIONS, RESOLUTION, STEPS
from core.basics.message import Message
from core.model.balance import Balance
from core.model.line import Line
from core.model.result import Result, Status
from core.solver.api import solve
from core.solver.start import Start
from core.solver.stopping import Stop

_MOST_LIMITS = 12


def sweep_stations(
    line: Line,
    counts: Iterable[int],
    parameters: Parameters,
    stop: Stop | None = None,
    max_moves: int | None = None,
    *,
    start: Balance | None = None,
    proof: Result | None = None,
) -> Iterator[Result]:
    """The best balance for each number of stations. The time limit holds for each.

    Where one ends without a proof, the next starts from it, so more stations are never worse. Nor
    is any worse than `start`, where that meets its goal. `proof` is as in `solve`.
    """
    stop, last = stop or threading.Event(), None
    for count in counts:
        if stop.is_set():
            return
        goal = Goal(stations=count, max_moves=max_moves)
        best = _best_for(line, goal, last, start)
        yield (result := solve(line, goal, parameters, stop=stop, start=best, proof=proof))
        last = result.balance if result.status is Status.TIME_LIMIT else None


def require_sweepable(counts: range) -> None:
    """Raises ValueError for a range whose balances would not fit into memory."""
    if sum(counts) > MAX_SWEPT_STATIONS:
        raise ValueError(
            Message(
                "the range has {count:,} stations in all its balances; the limit is {most:,}",
                count=sum(counts),
                most=MAX_SWEPT_STATIONS,
            )
        )


def fewest_for(
    line: Line,
    takt: Decimal | Fraction,
    parameters: Parameters,
    stop: Stop | None = None,
    max_moves: int | None = None,
    start: Balance | None = None,
) -> Result | None:
    """The fewest stations that meet a takt, or reach an exact cycle time; None if none is found."""
    if not takt or line.least_cycle_time > Fraction(takt):
        return None
    goal = Goal(cycle_time=math.ceil(Fraction(takt) * STEPS) * RESOLUTION, max_moves=max_moves)
    result = solve(line, goal, parameters, stop=stop, start=start)
    return result if result.balance and result.balance.exact_cycle_time <= Fraction(takt) else None


def sweep_moves(
    line: Line,
    goal: Goal,
    parameters: Parameters,
    stop: Stop | None = None,
    *,
    start: Balance | None = None,
    proof: Result | None = None,
) -> Iterator[Result]:
    """The best balance with no limit on moves, and then for rising limits while they matter.

    Each result's goal holds its limit. The time limit holds for each. Each search starts from the
    balance before it, so more moves are never worse; where a limit beats the first result, one
    more without a limit follows and takes its place. `start` and `proof` are as above.
    """
    stop = stop or threading.Event()

    def run(limit: int | None, last: Balance | None) -> Result:
        limited = replace(goal, max_moves=limit)
        best = _best_for(line, limited, last, start)
        return solve(line, limited, parameters, stop=stop, start=best, proof=proof)

    free = run(None, None)
    yield free
    if free.balance is None:
        return
    best = None
    for limit in move_limits(len(free.balance.moves)):
        if stop.is_set():
            return
        result = run(limit, best)
        yield result
        best = result.balance
        if best is not None and _rank(best) <= _rank(free.balance):
            if _rank(best) < _rank(free.balance):
                yield run(None, best)
            return


def move_limits(moves: int) -> list[int]:
    """Limits below `moves`: the small ones all, then in steps that grow by a constant factor."""
    limits = [0] if moves else []
    while limits and limits[-1] < moves - 1:
        last, left = limits[-1], _MOST_LIMITS - len(limits)
        if not left:
            break
        limits.append(max(last + 1, round(last * (moves / max(last, 1)) ** (1 / (left + 1)))))
    return limits


def _best_for(
    line: Line, goal: Goal, last: Balance | None, given: Balance | None
) -> Balance | None:
    """The sweep's last balance, unless the given one is valid for the goal and is faster."""
    fitted = Start.of(line, goal, given, None).balance
    if fitted is None or fitted.people > (goal.stations or fitted.people):
        return last
    return last if last and last.exact_cycle_time <= fitted.exact_cycle_time else fitted


def _rank(balance: Balance) -> tuple[int, Fraction]:
    return balance.people, balance.exact_cycle_time
