"""Draws task times. This is about twice as quick as NumPy's gamma."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints

Streams = NDArray[np.uint64]

# The ziggurat of Marsaglia and Tsang (2000): where the tail begins, and the area of each layer.
_LAYERS, _TAIL, _AREA = 256, 3.6541528853610088, 0.00492867323399


def _layer_edges() -> Floats:
    edges = [_AREA / math.exp(-(_TAIL**2) / 2), _TAIL]
    while len(edges) < _LAYERS:
        edges.append(math.sqrt(-2 * math.log(_AREA / edges[-1] + math.exp(-(edges[-1] ** 2) / 2))))
    return np.array([*edges, 0])


_EDGES = _layer_edges()


class RandomTasks(NamedTuple):
    """Each array has a row for each task."""

    station: Ints
    # Its mean time in each model.
    means: Floats
    # Its deviation over its mean, and its take rate.
    variation: Floats
    rate: Floats
    # The state of its random numbers for times, and of those for the option.
    streams: Streams


@kernel
def add_times(tasks: RandomTasks, models: Ints, times: Floats) -> None:
    """Add each task's time for units of these models to the row of its station."""
    for task in range(len(tasks.station)):
        row, means, rate = times[tasks.station[task]], tasks.means[task], tasks.rate[task]
        for_time, for_option = tasks.streams[task, 0:1], tasks.streams[task, 1:2]
        squared = tasks.variation[task] ** 2
        # A shape below 1 is drawn as one above it, and then shrunk.
        least = 1 / squared - 1 / 3 + (squared > 1)
        width = 1 / math.sqrt(9 * least)
        for unit, model in enumerate(models):
            factor = _gamma(for_time, least, width) * squared if squared else 1.0
            if squared > 1:
                factor *= _uniform(for_time) ** squared
            if rate == 1 or _uniform(for_option) < rate:
                row[unit] += means[model] * factor


@inner
def _gamma(stream: Streams, least: float, width: float) -> float:
    """A gamma variate of shape `least` + 1/3, by Marsaglia and Tsang's (2000) squeeze."""
    while True:
        normal, chance = _normal(stream), _uniform(stream)
        root, square = 1 + width * normal, normal * normal
        cube = root * root * root
        if root > 0 and (
            chance < 1 - 0.0331 * square * square
            or math.log(chance) < square / 2 + least * (1 - cube + math.log(cube))
        ):
            return least * cube


@inner
def _normal(stream: Streams) -> float:
    while True:
        bits = _bits(stream)
        layer = bits & _LAYERS - 1
        value = (bits >> 11) / 2**52 * _EDGES[layer]
        if abs(value) < _EDGES[layer + 1]:
            return value
        if layer == 0:
            while True:
                beyond = -math.log(_uniform(stream)) / _TAIL
                if -2 * math.log(_uniform(stream)) > beyond * beyond:
                    return math.copysign(_TAIL + beyond, value)
        low = math.exp((value * value - _EDGES[layer] ** 2) / 2)
        high = math.exp((value * value - _EDGES[layer + 1] ** 2) / 2)
        if low + _uniform(stream) * (high - low) < 1:
            return value


@inner
def _uniform(stream: Streams) -> float:
    """A number strictly between 0 and 1."""
    return ((_bits(stream) >> 12) + 0.5) / 2**52 + 0.5


@inner
def _bits(stream: Streams) -> int:
    """64 random bits as a signed number (SplitMix64)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = stream[0]
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed ^ mixed >> np.uint64(31))  # type: ignore[return-value]
