"""Kernels of the search for plain lines. Side 0 is the start of the line and side 1 its end."""
