"""Kernels for whole tasks with named people."""
