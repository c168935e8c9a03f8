"""Kernels of the local search that takes every mix of rules."""
