"""Joins the children that several threads have made for one level of the exact search."""

from core.solver.kernels.jit import kernel
from core.solver.kernels.machine import Ints
from core.solver.kernels.plain import layers as slots
from core.solver.kernels.plain.layers import Layers, add_child


@kernel
def absorb(layers: Layers, rows: Ints) -> bool:
    """Add those of the rows that are new to the children. False if there is no room."""
    state = layers.state
    children = layers.rows[1 - (state[slots.LEVEL] & 1)]
    for row in range(len(rows)):
        for word in range(rows.shape[1]):
            children[state[slots.CHILDREN], word] = rows[row, word]
        if not add_child(layers, 0):
            return False
    return True
