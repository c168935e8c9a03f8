"""Chooses among balances with the same cycle time. In this order it prefers fewer moves, fewer
shared tasks, fewer machines, fewer people away from today's place, and even loads."""

import numpy as np

from core.basics.goal import Goal
from core.model.balance import Balance
from core.solver.floor import starts
from core.solver.floor.annealing import Annealing
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState

# Each price outweighs all that one move can gain by the later ones. A full cycle's load costs 1.
_STOCK_PRICE = 1e12
_PRICES = {"move_weight": 1e7, "sharing_price": 1e5, "machine_price": 1e3, "person_price": 10.0}
# A fixed amount of work: some hundredths of a second, and less after Stop.
_STEPS_A_TASK = 20_000
_MOST_STEPS, _HURRIED_STEPS = 2_000_000, 400_000
_BATCHES = 50


def finish(state: FloorState) -> None:
    """Offer the best balance of a search for the cycle time again, finished."""
    monitor = state.monitor
    if monitor.workers and state.best is not None:
        balance, hurried = state.balance_of(state.best), monitor.is_stopped
        balance = finished(balance, monitor.goal, hurried=hurried, problem=state.problem)
        state.offer_balance(balance, wins_ties=True)


def finished(
    balance: Balance, goal: Goal, *, hurried: bool = False, problem: FloorProblem | None = None
) -> Balance:
    """A balance as valid as the given one, with as many people and no higher cycle time.

    problem: that of the balance's line, if the caller has it.
    """
    problem = problem or FloorProblem.of(balance.line, goal.max_moves)
    best, people = problem.allocation_of(balance), balance.people
    cycle, annealing = problem.cycle_time(best), Annealing(problem, 0)
    applies = (
        balance.line.has_current_stations,
        problem.bundle > 1 or problem.largest_crew > 1,
        len(problem.stock) > 0,
        problem.homes.max(initial=-1) >= 0,
    )
    # A pass for each preference is just warm enough to give up a little of it for a while.
    heats = [price / 4 for price, used in zip(_PRICES.values(), applies, strict=True) if used]
    heats += [0.1 * min(people / problem.size, 1 / problem.bundle**0.5) ** 2, 1e-12]
    steps = min(_STEPS_A_TASK * problem.size, _HURRIED_STEPS if hurried else _MOST_STEPS)
    for heat in heats[-1:] if hurried else heats:
        finishing = annealing.begin(
            starts.widened(problem, best, people),
            is_finishing=True,
            limit=cycle,
            target=cycle,
            batch=steps // (_BATCHES * len(heats)),
            batches=_BATCHES,
            temperature=heat,
            cooling=0.93,
            fault_price=_STOCK_PRICE,
            square_price=1 / float(np.square(max(cycle, 1.0))),
            recuts=0.3 * (problem.bundle > 1 and not problem.is_free),
            rearrangements=0.15,
            **_PRICES,
        )
        before = finishing.blemish()
        finishing.run(steps)
        if finishing.blemish() < before:
            best = finishing.present()
    result = problem.balance_of(best)
    return result if result.exact_cycle_time <= balance.exact_cycle_time else balance
