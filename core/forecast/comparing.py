"""Adds the output to expect to a comparison of scenarios."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from core.basics.goal import Parameters
from core.basics.message import Message
from core.basics.tables import Cell, Rounded, with_unit
from core.forecast import wording
from core.forecast.setup import Setup
from core.forecast.value import Forecast
from core.model.comparison import Comparison, ComparisonRow
from core.model.scenario import Scenario

_BEFORE = Message("Demand met"), Message("Efficiency (%)")


def compared_setups(
    scenarios: Sequence[Scenario], shown: Scenario, parameters: Parameters
) -> list[Setup]:
    """Return a setup for each scenario with a balance, or none if there is nothing to simulate.

    All have one seed, and so the same draws. One with no variation takes that of `shown`.
    """
    setups = [Setup.of(each, parameters, each.balance) for each in scenarios if each.balance]
    setups = [
        replace(each, flow=replace(each.flow, variation=shown.flow.variation))
        if each.flow.variation is None
        else each
        for each in setups
    ]
    return setups if any(each.has_variety for each in setups) else []


def with_forecasts(comparison: Comparison, forecasts: Sequence[Forecast]) -> Comparison:
    """Add rows from one forecast for each entry. One with no estimate leaves its cells empty."""

    def row(title: str, cell: Callable[[Forecast], Cell]) -> ComparisonRow:
        return ComparisonRow(title, tuple(cell(f) if f.estimate else None for f in forecasts))

    rows = (
        row(Message("Simulated per shift"), _per_shift),
        row(with_unit(Message("Simulated cycle time"), comparison.unit), _cycle_time),
        row(Message("Chance to meet demand"), _chance),
        row(Message("Buffer places"), lambda f: None if f.launch else sum(f.setup.buffers)),
        row(with_unit(Message("Help per shift"), "min"), _help),
    )
    asked = (
        row(with_unit(Message("Variation"), "%"), lambda f: f.setup.flow.variation),
        row(Message("Window"), lambda f: f.setup.flow.window),
    )
    old = comparison.rows
    at = next((place for place, each in enumerate(old) if each.title in _BEFORE), len(old))
    return replace(
        comparison,
        rows=(*old[:at], *(each for each in rows if any(each.cells)), *old[at:]),
        differences=(*comparison.differences, *(r for r in asked if len(set(r.cells)) > 1)),
    )


def _per_shift(forecast: Forecast) -> Cell:
    units = forecast.estimate.per_shift if forecast.estimate else None
    return Rounded(wording.whole_units(units), 0) if units else None


def _cycle_time(forecast: Forecast) -> Cell:
    """This stands in for the output of a line that has no unit of time."""
    estimate, digits = forecast.estimate, forecast.setup.balance.line.time_digits
    return (
        Rounded(estimate.cycle_time.value, digits) if estimate and not estimate.per_shift else None
    )


def _chance(forecast: Forecast) -> Cell:
    chance = forecast.estimate.chance if forecast.estimate else None
    return None if chance is None else wording.chance_text(chance)


def _help(forecast: Forecast) -> Cell:
    minutes = wording.shift_help(forecast)
    return None if minutes is None else Rounded(minutes, 1)
