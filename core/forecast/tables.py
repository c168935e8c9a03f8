"""Declares the tables of a forecast, for the window, the text, the exports and the paper."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from core.basics.limits import STEPS
from core.basics.message import Joined, Message
from core.basics.precision import time_cell
from core.basics.tables import DataTable, Rounded, TableColumn, share_cell, time_column
from core.forecast.setup import Setup
from core.forecast.value import Forecast
from core.forecast.wording import whole_units
from core.model.station_table import name_column

BUSY, BLOCKED, STARVED = Message("Busy"), Message("Blocked"), Message("Starved")


def launch_list(forecast: Forecast) -> DataTable:
    """List the units in their order, each with the stations at which it needs help."""
    launch, balance = forecast.launch, forecast.setup.balance
    assert launch
    names = [station.name for station in balance.view]
    needy = (Joined((names[i] for i in unit.nonzero()[0]), ", ") for unit in launch.overloads.T)
    helps = (cell if cell.value else "" for cell in _times(forecast, launch.overloads.sum(axis=0)))
    return [
        TableColumn(Message("No."), range(1, len(launch.order) + 1), "position"),
        TableColumn(Message("Model"), forecast.model_names(launch), "model"),
        time_column(Message("Help"), helps, "overload", balance.line.unit),
        TableColumn(Message("Help at station"), list(needy), "overload_at"),
    ]


def station_table(forecast: Forecast) -> DataTable:
    setup, estimate, launch = forecast.setup, forecast.estimate, forecast.launch
    table, unit = [replace(name_column(setup.balance), key="station")], setup.balance.line.unit
    if estimate:
        shares = (list(map(share_cell, each)) for each in zip(*estimate.stations, strict=True))
        keys = "busy (%)", "blocked (%)", "starved (%)"
        table += list(map(TableColumn, (BUSY, BLOCKED, STARVED), shares, keys))[
            : 1 if launch else 3
        ]
    if not launch:
        return [*table, TableColumn(Message("Places after it"), [*setup.buffers, None], "buffer")]
    if estimate:
        cells = (
            Rounded(time, setup.balance.line.time_digits + 1) for time in estimate.station_overloads
        )
        table.append(time_column(Message("Help per unit"), cells, "expected_overload", unit))
    drift = _times(forecast, launch.late.max(axis=1).clip(max=launch.conveyor.slack))
    helps = _times(forecast, launch.overloads.sum(axis=1))
    return [
        *table,
        time_column(Message("Drift"), drift, "drift", unit),
        time_column(Message("Planned help"), helps, "overload", unit),
        TableColumn(Message("Units helped"), (launch.overloads > 0).sum(axis=1).tolist(), "helped"),
    ]


def buffer_table(forecast: Forecast) -> DataTable:
    """List the output for more and more places, and where they go."""
    setup, plans = forecast.setup, forecast.plans
    line = setup.balance.line
    times = [time_cell(Fraction(plan.cycle_time), line) for plan in plans]
    output = time_column(Message("Cycle time"), times, "cycle_time", line.unit)
    if setup.shift:
        units = [whole_units(setup.per_shift(plan.cycle_time) or 0) for plan in plans]
        output = TableColumn(Message("Units per shift"), units, "units_per_shift")
    places = [where(setup, plan.buffers) for plan in plans]
    return [
        TableColumn(Message("Places"), [plan.places for plan in plans], "places"),
        output,
        TableColumn(Message("After these stations"), places, "after"),
    ]


def where(setup: Setup, buffers: Sequence[int]) -> str:
    """Name the stations that have places after them, as in "3, 5 (2)"."""
    used = ((setup.balance.name_of(n), count) for n, count in enumerate(buffers, 1) if count)
    return Joined(
        (name if count == 1 else Joined((name, f"({count})"), "\u00a0") for name, count in used),
        ", ",
    )


def _times(forecast: Forecast, steps: Iterable[int]) -> list[Rounded]:
    return [time_cell(Fraction(int(each), STEPS), forecast.setup.balance.line) for each in steps]
