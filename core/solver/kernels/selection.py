"""Selects by rank, for the beams that keep their best states."""

from typing import Any

from numpy.typing import NDArray

from core.solver.kernels.jit import inner


@inner
def ranked(values: NDArray[Any], rank: int) -> Any:
    """The value at `rank` in falling order, with the larger ones moved before it (quickselect)."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[(low + high) >> 1], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if rank <= right:
            high = right
        elif rank >= left:
            low = left
        else:
            break
    return values[rank]
