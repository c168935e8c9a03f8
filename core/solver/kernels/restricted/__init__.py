"""Kernels for lines with restrictions or current stations."""
