"""How a kernel learns that its answer is no longer wanted."""

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import BOUND, HALT, VALUE, Ints, peek


@inner
def is_obsolete(shared: Ints, value: int) -> bool:
    """Whether the search is halted, or another thread has decided the value on trial."""
    return (
        (peek(shared, HALT) != 0) | (peek(shared, VALUE) <= value) | (peek(shared, BOUND) > value)
    )
