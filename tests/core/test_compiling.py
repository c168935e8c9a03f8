"""A bundle holds only the kernels that `prepare` compiles."""

import importlib
import multiprocessing
import pkgutil

from numba.core.dispatcher import Dispatcher

from core.compiling import prepare
from core.solver import kernels
from core.solver.kernel_store import KernelStore


def loaded_by_prepare():
    """For each kernel, whether it is loaded. One that other kernels call is loaded inside them."""
    prepare()
    modules = pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}.")
    values = (v for module in modules for v in vars(importlib.import_module(module.name)).values())
    compiled = [value for value in values if isinstance(value, Dispatcher)]
    called = [f.py_func.__globals__.get(name) for f in compiled for name in f.__code__.co_names]
    return {
        f"{f.__module__}.{f.__name__}": bool(f.signatures) or any(f is each for each in called)
        for f in compiled
        if isinstance(f._cache, KernelStore)
    }


def test_prepare_leaves_no_kernel_out():
    # It needs a process of its own, since other tests load kernels too.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        loaded = pool.apply(loaded_by_prepare)
    assert loaded and [name for name in loaded if not loaded[name]] == []
