"""Machine instructions that Numba has no word for, and a random number generator."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from core.solver.kernels.jit import inner

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# The slots of `Incumbent.shared`, which kernels read through `peek`.
HALT, VALUE, BOUND = 0, 1, 2


@intrinsic
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, True))

    return types.int64(types.int64), generate


@intrinsic
def bit_count(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


@intrinsic
def shift_right(typing_context: Any, word: Any, places: Any) -> Any:
    """Shift by 0 to 63 places, filling with zeros where `>>` would copy the sign."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.lshr(args[0], args[1])

    return types.int64(types.int64, types.int64), generate


@intrinsic
def peek(typing_context: Any, array: Any, index: Any) -> Any:
    """Read a slot that another thread writes. LLVM may hoist a plain read out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        return builder.load_atomic(builder.gep(data, [args[1]]), "monotonic", 8)

    return types.int64(array, types.int64), generate


@inner
def random_below(state: Ints, limit: int) -> int:
    """A number from 0 to `limit` - 1 (xorshift64). `state[0]` is any seed but 0."""
    x = state[0]
    x ^= x << 13
    x ^= shift_right(x, 7)
    x ^= x << 17
    state[0] = x
    return shift_right(x, 1) % limit
