"""The two decorators that compile kernels, and the cache locator behind them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import caching

from core.solver import kernel_cache

F = TypeVar("F", bound=Callable[..., Any])

# Without Numba's runtime there is no reference counting in inner loops, and no allocation.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class Locator(caching._CacheLocator):
    """Numba's own locators miss an edited callee in another file, and move with a bundle."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._py_file = source
        self._line = function.__code__.co_firstlineno

    def get_cache_path(self) -> str:
        return str(kernel_cache.folder() / Path(self._py_file).parent.name)

    def get_source_stamp(self) -> str:
        return kernel_cache.stamp()

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "Locator":
        return cls(function, source)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep its machine code on disk."""
    others = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = others


def inner(function: F) -> F:
    """Compile a function that only kernels call; it is cached as a part of them."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
