"""The kernels for pieces of a bundle that people share along a line."""
