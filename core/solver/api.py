"""The way in to the solver."""

from collections.abc import Callable

from core.basics.goal import Goal, Method, Parameters
from core.model.balance import Balance
from core.model.line import Line
from core.model.result import Progress, Result
from core.solver import kernel_cache
from core.solver.start import Start
from core.solver.stopping import Stop


def solve(
    line: Line,
    goal: Goal,
    parameters: Parameters | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
    *,
    start: Balance | None = None,
    proof: Result | None = None,
) -> Result:
    """Balance a line.

    line: the tasks, with their restrictions and the line's options.
    goal: the stations, the cycle time or both, and any limit on moves.
    parameters: the method, the time limit, the threads and the seed. Loading the kernels, or
        compiling them on first use, does not count against the limit.
    on_progress: called on the caller's thread with each better balance or bound.
    stop: such as a `threading.Event`. Once it is set, the best so far is returned.
    start: a balance to beat. If it meets the goal the answer is no worse, even after a stop. Tasks
        that it lacks are placed first. One that breaks a rule is only a hint.
    proof: an earlier result, whose bounds are taken over as far as they hold for this question.

    Raises ValueError if the method cannot take a rule that the line uses.
    """
    from core.solver.run import Run

    earlier = Start.of(line, goal, start, proof)
    return Run(line, goal, parameters or Parameters(), on_progress, stop, earlier).result()


def require_method(line: Line, method: Method) -> None:
    """Raises ValueError, as `solve` would, if the method cannot take a rule of the line."""
    from core.solver.methods import searcher_for

    searcher_for(line, method)


def kernels_ready() -> bool:
    """Whether `core.compiling.prepare` has nothing to compile."""
    return kernel_cache.is_complete()


def before_compiling(announce: Callable[[], None]) -> None:
    """Have `announce` called once, if a solve has to compile the kernels that its line needs."""
    kernel_cache.history.announce = announce


def prepare() -> None:
    """Load the kernels of every method, compiling those that are not in the cache."""
    from core.solver.methods import warm_up_all

    warm_up_all()
