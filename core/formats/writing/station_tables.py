"""The columns that have a row for each station. A plain line has only a few of them."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from core.basics.message import Joined, Message
from core.basics.task import Task
from core.formats.writing.cells import Cell, Field, Rounded, Table, share, times_field, with_unit
from core.model.balance import Balance
from core.model.precision import Time, exact_excess, load_digits, shown_amount
from core.model.station import Station


def station_field(balance: Balance) -> Field:
    return Field(Message("Station"), [station.number for station in balance.view])


def load_fields(balance: Balance) -> Table:
    """The load comes first."""
    line, view, digits = balance.line, balance.view, load_digits(balance)

    def times(title: str, key: str, time: Callable[[Station], Time]) -> Field:
        return times_field(title, [Rounded(time(each), digits) for each in view], key, line.unit)

    load = Message("Mean load") if line.models else Message("Load")
    table = [times(load, "station_load", lambda station: station.work.mean)]
    for name, *loads in zip(line.models, *(station.model_loads for station in view), strict=True):
        cells = [Rounded(each, digits) for each in loads]
        table.append(times_field(name, cells, f"station_model: {name}", line.unit))
    if shows_people(balance):
        table.append(Field(Message("People"), balance.workers, "station_workers"))
        table.append(
            times(Message("Time per person"), "station_time_per_worker", lambda s: s.work.each)
        )
    idle = [Rounded(station.cycle_time - station.work.each, digits) for station in view]
    table.append(Field(with_unit(Message("Idle time"), line.unit), idle))
    table.append(Field(Message("Utilisation"), [share(station.utilisation) for station in view]))
    return table


def rule_fields(balance: Balance) -> Table:
    """What the rules show: an amount as a number under its limit, and anything else in words."""
    table, line = [], balance.line
    for figures in zip(*(station.figures for station in balance.view), strict=True):
        first, title = figures[0], figures[0].title
        cells: list[Cell] = [figure.text for figure in figures]
        if isinstance(first.value, Decimal) and first.limit is not None:
            title = Message("{title} (at most {limit})", title=title, limit=first.limit)
            cells = [figure.value for figure in figures]
        table.append(Field(title, cells, f"station_has: {first.title}"))
    over = [_models_over(station) for station in balance.view] if line.models else []
    return table + [Field(Message("Over the cycle time"), over)] * any(over)


def work_fields(balance: Balance, label: Callable[[Task], str], room: int = 10**9) -> Table:
    """Each station's tasks in working order, in about `room` characters at the most."""

    def names(ids: Iterable[str]) -> str:
        labels, used = [label(balance.line.task(task_id)) for task_id in ids], 0
        for count, text in enumerate(labels):
            if (used := used + len(text) + 2) > room and count:
                labels[count:] = [Message("{count:,} more", count=len(labels) - count)]
                break
        return Joined(labels, "; ")

    entry, back = ([names(getattr(s, leg)) for s in balance.view] for leg in ("entry", "exit"))
    if not balance.line.is_u and not balance.exit_leg:
        return [Field(Message("Tasks in working order"), entry)]
    return [
        Field(Message("Tasks on the entry leg"), entry),
        Field(Message("Tasks on the exit leg"), back),
    ]


def shows_people(balance: Balance) -> bool:
    return balance.line.has_crews or balance.people > len(balance.stations)


def _models_over(station: Station) -> str:
    """Such as "Pro +12.5 s"."""
    line = station.line
    over = (
        (name, time) for name, time in zip(line.models, exact_excess(station), strict=True) if time
    )
    return Joined((Joined((name, shown_amount(time, line)), " +") for name, time in over), "; ")
