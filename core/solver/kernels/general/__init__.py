"""Kernels of the general search, which takes every rule."""
