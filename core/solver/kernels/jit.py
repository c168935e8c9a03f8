"""The two decorators that compile kernels."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from core.solver.kernel_store import KernelStore

F = TypeVar("F", bound=Callable[..., Any])

# Without Numba's runtime there is no reference counting in inner loops, and no allocation.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep its machine code on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = KernelStore(function)
    return compiled


def inner(function: F) -> F:
    """Compile a function that only kernels call; it is cached as a part of them."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
