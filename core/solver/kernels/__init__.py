"""Compiled search code. Kernels allocate nothing: Python hands them their arrays."""
