"""What a balance will really make: its launch order, and a simulation of its output.

It reads a balance, and knows nothing of how that was found. Importing this package, `workload` or
`wording` loads neither NumPy nor Numba.
"""
