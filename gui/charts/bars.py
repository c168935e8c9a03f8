"""Chooses the times that the bars of a mixed line show: the mean, one model or the worst model."""

from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction

from core.model.station import Station
from gui.widgets.texts import tr


class Bars(Enum):
    MEAN = auto()
    # At each station, this is the model with the most work there.
    WORST = auto()


# A text is the name of a model. One that the line does not have stands for the mean.
BarChoice = Bars | str


def bars_title(bars: BarChoice) -> str:
    if isinstance(bars, str):
        return bars
    return tr("Mean") if bars is Bars.MEAN else tr("Worst model")


def model_at(station: Station, bars: BarChoice) -> int | None:
    """Return the index of the model that the station's bar shows, or None for the mean."""
    if bars is Bars.MEAN or not (loads := station.model_loads):
        return None
    if bars is Bars.WORST:
        return loads.index(max(loads))
    models = station.line.models
    return models.index(bars) if bars in models else None


def bar_time(station: Station, bars: BarChoice) -> Fraction:
    """Return the height of the bar, which is one worker's time for a unit."""
    if (model := model_at(station, bars)) is None:
        return station.exact_time
    return station.exact_model_loads[model] / station.workers


def block_times(station: Station, bars: BarChoice) -> Sequence[Decimal | Fraction]:
    """Return the part of `bar_time` that each task takes."""
    if (model := model_at(station, bars)) is None:
        return station.task_times
    pairs = zip(station.own_times, station.placements, strict=True)
    return [Fraction(times[model]) * each.share for times, each in pairs]
