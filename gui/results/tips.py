"""What the pointer is told of a task and of a station."""

from functools import partial

from PySide6.QtCore import QCoreApplication

from core import Balance
from core.basics.message import translate
from core.basics.stations import format_stations
from core.basics.task import task_label
from core.model.precision import exact_time
from core.model.station import Station
from gui.state.wording import excess_text, figure_text, time_with_unit
from gui.widgets import theme


def tr(text: str) -> str:
    return QCoreApplication.translate("Tips", text)


def task_tip(balance: Balance, task_id: str, column: str | None = None) -> str:
    """`column` is an extra one, whose cell is told too."""
    line = balance.line
    task, station = line.task(task_id), balance.station_of.get(task_id)
    template = tr("Takes {0}, at station {1}") if station else tr("Takes {0}")
    lines = [template.format(time_with_unit(exact_time(line, task_id), line), station)]
    if line.models:
        times = zip(line.models, line.model_times[line.index[task_id]], strict=True)
        lines.append("; ".join(f"{m}: {theme.time_text(time, line.unit)}" for m, time in times))
    if column in line.extra_columns:
        lines.append(f"{column}: {task.cell(line.extra_columns.index(column)).strip() or '–'}")
    if line.is_u and station:
        is_exit = task_id in balance.exit_leg
        lines.append(tr("On the exit leg (←)") if is_exit else tr("On the entry leg"))
    if task.current_station not in (None, station):
        lines.append(tr("Today at station {0}").format(task.current_station))
    if pin := dict(line.options.pins).get(task_id):
        lines.append(tr("Pinned to station {0}").format(pin))
    if task.allowed_stations:
        lines.append(tr("Allowed at {0}").format(format_stations(task.allowed_stations)))
    if station:
        broken = [each.message for each in balance.violations if task_id in each.tasks]
        lines += (tr("Broken rule: {0}").format(translate(rule)) for rule in broken[:5])
    return _tip(task_label(task) if task.name else tr("Task {0}").format(task.id), lines)


def station_tip(station: Station) -> str:
    time = partial(time_with_unit, line=station.line)
    idle = station.cycle_time - station.work.each
    lines = [tr("Load {0}, idle {1}").format(time(station.work.mean), time(idle))]
    if station.workers > 1:
        text = tr("{0} people take turns: {1} per person")
        lines.append(text.format(station.workers, time(station.work.each)))
    loads = zip(station.line.models, station.model_loads, strict=True)
    lines.append("; ".join(f"{model}: {time(load)}" for model, load in loads))
    if excess := excess_text(station):
        lines.append(tr("Over the cycle time: {0}").format(excess))
    lines += map(figure_text, station.figures)
    return _tip(tr("Station {0}").format(station.number), lines)


def _tip(title: str, lines: list[str]) -> str:
    return "<br>".join([f"<b>{theme.plain(title)}</b>", *map(theme.plain, filter(None, lines))])
