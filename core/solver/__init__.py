"""The solver. Importing it loads neither NumPy nor Numba; the first solve does."""

from core.solver.api import Stop, kernels_ready, prepare, solve

__all__ = ["Stop", "kernels_ready", "prepare", "solve"]
