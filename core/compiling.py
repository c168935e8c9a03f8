"""Compiles or loads all kernels: the solver's and the forecast's."""

from core import solver
from core.solver import kernel_cache


def prepare() -> None:
    """Load every kernel, compiling those that are not in the cache."""
    from core.forecast.steps import warm_up

    solver.prepare()
    warm_up()
    kernel_cache.mark_complete()
