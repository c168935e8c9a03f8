"""Moves all the workers of a conveyor on by one unit, with vector instructions.

Each worker has a lane. A lag is how late the worker starts a unit, from 0 to the slack, which is
the window less the cycle.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from core.solver.kernels.machine import Ints

Lags = NDArray[np.int32]
# The number of lanes is a multiple of this.
VECTOR = 8


class Lanes(NamedTuple):
    # By turn, model and lane: the load less the worker's cycles, or 0 if it is another's turn.
    excess: Lags
    # For each position of the order, whose turn it is in the crews.
    turn: Ints
    slack: int


@intrinsic
def advance(typing_context: Any, into: Any, lags: Any, excess: Any, slack: Any) -> Any:
    """Write `lags + excess`, held between 0 and `slack`, to `into`.

    Return the overload, which is the sum of what lay above `slack`, and whether `into` changed.
    Numba's own loops are not vectorised for rows as short as these.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(32)
        vector = ir.VectorType(word, VECTOR)
        zeros = ir.Constant(vector, None)
        rows = [context.make_array(signature.args[i])(context, builder, args[i]) for i in range(3)]
        first = builder.insert_element(zeros, builder.trunc(args[3], word), word(0))
        limit = builder.shuffle_vector(first, zeros, zeros)
        overload = cgutils.alloca_once_value(builder, zeros)
        changes = cgutils.alloca_once_value(builder, zeros)

        def call(name: str, result: Any, *values: Any) -> Any:
            kind = ir.FunctionType(result, [vector] * len(values))
            name = f"llvm.{name}.v{VECTOR}i32"
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

        count = builder.udiv(rows[0].nitems, rows[0].nitems.type(VECTOR))
        with cgutils.for_range(builder, count) as loop:
            starts = (builder.bitcast(row.data, vector.as_pointer()) for row in rows)
            places = [builder.gep(start, [loop.index]) for start in starts]
            old, lag, more = (builder.load(place, align=4) for place in places)
            end = call("smax", vector, builder.add(lag, more), zeros)
            new = call("smin", vector, end, limit)
            builder.store(new, places[0], align=4)
            builder.store(builder.add(builder.load(overload), builder.sub(end, new)), overload)
            builder.store(builder.or_(builder.load(changes), builder.xor(old, new)), changes)
        total = call("vector.reduce.add", word, builder.load(overload))
        changed = call("vector.reduce.or", word, builder.load(changes))
        answer = builder.sext(total, ir.IntType(64)), builder.icmp_signed("!=", changed, word(0))
        return context.make_tuple(builder, signature.return_type, answer)

    return types.Tuple((types.int64, types.boolean))(into, lags, excess, types.int64), generate
