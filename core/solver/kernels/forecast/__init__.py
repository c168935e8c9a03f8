"""The kernels of the launch order and of the simulation."""
