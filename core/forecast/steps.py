"""Works out a forecast step by step, for the commands and for the window."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from core.basics.options import Options
from core.basics.task import Task
from core.forecast.launch.conveyor import Conveyor
from core.forecast.launch.search import find_order
from core.forecast.setup import Setup
from core.forecast.simulation.estimate import FIRST_UNITS, usual_units
from core.forecast.simulation.experiments import Experiments
from core.forecast.simulation.running import IsStopped, simulate_buffered, simulate_paced
from core.forecast.value import Forecast
from core.model.balance import Balance
from core.model.flow import Flow
from core.model.line import Line

# A search that only serves a simulation or the window does no more work than this.
_MOST_SECONDS = 3


def sequenced(
    setup: Setup,
    threads: int | None = None,
    on_progress: Callable[[Forecast], None] = lambda _: None,
    is_stopped: IsStopped = bool,
) -> Forecast:
    """Find the launch order. Without `threads` the search is short, and the seed decides it."""
    assert setup.flow.window is not None
    conveyor = Conveyor.of(setup.workload, setup.cycle, setup.flow.window, setup.flow.units)
    found = find_order(
        conveyor,
        setup.seconds if threads else min(setup.seconds, _MOST_SECONDS),
        threads=threads or 1,
        seed=setup.seed,
        is_repeatable=threads is None,
        on_progress=lambda so_far: on_progress(Forecast(setup, sequencing=so_far)),
        is_stopped=is_stopped,
    )
    return Forecast(setup, sequencing=found)


def simulated(
    forecast: Forecast, units: int | None = None, is_stopped: IsStopped = bool
) -> Forecast:
    """Add the estimate. A conveyor must have been `sequenced`."""
    setup, launch = forecast.setup, forecast.launch
    units = units or usual_units(setup)
    if launch:
        return replace(forecast, estimate=simulate_paced(setup, launch, units, is_stopped))
    return replace(forecast, estimate=simulate_buffered(setup, units, is_stopped))


def with_bottleneck(forecast: Forecast, is_stopped: IsStopped = bool) -> Forecast:
    assert forecast.estimate
    return replace(forecast, bottleneck=Experiments(forecast.estimate, is_stopped).bottleneck())


def with_plans(
    forecast: Forecast, places: int | None = None, is_stopped: IsStopped = bool
) -> Forecast:
    assert forecast.estimate
    plans = Experiments(forecast.estimate, is_stopped).buffer_plans(places)
    return replace(forecast, plans=tuple(plans))


def complete(
    forecast: Forecast,
    on_progress: Callable[[Forecast], None],
    is_stopped: IsStopped,
    has_enough: IsStopped,
) -> None:
    """Work out all but the buffer plans, and report each step. A short run comes first.

    `has_enough` ends only the search for a launch order.
    """
    setup = forecast.setup
    is_conveyor, usual = setup.flow.window is not None, usual_units(setup)
    if is_conveyor and not forecast.has_order:
        forecast = sequenced(setup, None, on_progress, lambda: is_stopped() or has_enough())
        on_progress(forecast)
    for units in (min(FIRST_UNITS, usual), usual):
        if not forecast.estimate or forecast.estimate.units < units:
            on_progress(forecast := simulated(forecast, units, is_stopped))
    if not is_conveyor and not forecast.bottleneck:
        on_progress(with_bottleneck(forecast, is_stopped))


def warm_up() -> None:
    """Call every kernel with the types that it gets later."""
    tasks = (Task("1", Decimal(0), extra=("3", "1")),)
    line = Line(
        tasks, extra_columns=("A", "B"), options=Options(mix=(("A", Decimal(2)), ("B", Decimal(2))))
    )
    setup = Setup(Balance(line, (("1",),)), Flow(window=Decimal(3)))
    simulated(sequenced(setup), 20)
    simulated(Forecast(setup), 20)
