"""Builds the JSON of `sequence` and `simulate`. Later releases may add fields, but keep these."""

from decimal import Decimal

from core.basics.limits import RESOLUTION
from core.basics.rounding import half_up
from core.forecast import wording
from core.forecast.value import Forecast
from core.formats.json_values import Json


def of_sequence(forecast: Forecast) -> Json:
    found, launch, setup = forecast.sequencing, forecast.launch, forecast.setup
    assert found and launch
    conveyor, pattern = launch.conveyor, found.pattern
    drifts = launch.late.max(axis=1).clip(max=conveyor.slack)
    stations = zip(_stations(forecast), launch.overloads, drifts, strict=True)
    return {
        "sequence": forecast.model_names(launch),
        "overload": _time(launch.overload),
        "lower_bound": _time(found.bound),
        "optimal": launch.overload <= found.bound,
        "even_overload": _time(conveyor.even.overload),
        "pattern": pattern
        and {
            "models": forecast.model_names(pattern)[: pattern.period],
            "repeats": pattern.repeats,
            "rest": forecast.model_names(pattern)[pattern.period * pattern.repeats :],
            "overload": _time(pattern.overload),
        },
        "cycle_time": _time(conveyor.cycle),
        "window": setup.flow.window,
        "unit": setup.balance.line.unit,
        "seconds": float(half_up(found.seconds, 4)),
        "stations": [
            station
            | {
                "overload": _time(overloads.sum()),
                "drift": _time(drift),
                "helped": (overloads.nonzero()[0] + 1).tolist(),
            }
            for station, overloads, drift in stations
        ],
    }


def of_simulation(forecast: Forecast) -> Json:
    setup, estimate = forecast.setup, forecast.estimate
    assert estimate
    cycle_time, *interval = map(_digits, estimate.cycle_time)
    stations = [
        station | {name: float(half_up(share, 6)) for name, share in shares._asdict().items()}
        for station, shares in zip(_stations(forecast), estimate.stations, strict=True)
    ]
    answer: Json = {
        "cycle_time": cycle_time,
        "interval": interval,
        "units_per_hour": (rate := setup.per_hour(cycle_time)) and _digits(rate),
        "units_per_shift": estimate.per_shift and _digits(estimate.per_shift),
        "balance_cycle_time": setup.balance.cycle_time,
        "unit": setup.balance.line.unit,
        "units": estimate.units,
        "seed": setup.seed,
        "variation": setup.flow.variation,
        "stations": stations,
        "notes": list(wording.basis(setup)),
    }
    if estimate.overload is None:
        return answer | _buffered(forecast)
    for station, own in zip(stations, estimate.station_overloads, strict=True):
        station["overload_per_unit"] = _digits(own)
    overload, *interval = map(_digits, estimate.overload)
    launch = of_sequence(forecast)
    return answer | {
        "window": setup.flow.window,
        "overload": _digits(overload * len(launch["sequence"])),
        "overload_per_unit": overload,
        "overload_interval": interval,
        "sequence": launch["sequence"] if setup.balance.line.models else [],
    }


def _buffered(forecast: Forecast) -> Json:
    setup, estimate, found = forecast.setup, forecast.estimate, forecast.bottleneck
    assert estimate and found
    demand = setup.demand
    return {
        "buffers": setup.buffers,
        "shift_range": estimate.shift_range,
        "demand": demand and {"units": demand.units, "per": "day" if demand.is_daily else "shift"},
        "chance": estimate.chance and float(half_up(estimate.chance, 4)),
        "bottleneck": found.station + 1,
        "bottleneck_gain": found.gain,
        "places": [
            {"places": plan.places, "buffers": plan.buffers, "cycle_time": _digits(plan.cycle_time)}
            for plan in forecast.plans
        ],
    }


def _stations(forecast: Forecast) -> list[Json]:
    return [
        {"name": each.name, "tasks": each.tasks, "workers": each.workers, "person": each.person}
        for each in forecast.setup.balance.view
    ]


def _time(steps: int) -> Decimal:
    return int(steps) * RESOLUTION


def _digits(value: float) -> float:
    """Drop the digits that are only the noise of summing floats."""
    return float(half_up(value, 9))
