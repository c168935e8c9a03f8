"""Builds the tooltips of a task and of a station."""

from decimal import Decimal

from core import Balance
from core.basics.message import translate
from core.basics.task import task_label
from core.model.station_table import label_columns, station_columns, station_sentences, task_notes
from gui.state.wording import time_with_unit
from gui.widgets import theme
from gui.widgets.numbers import cell_text
from gui.widgets.texts import tr


def task_tip(balance: Balance, task_id: str, column: str | None = None, at: int = 0) -> str:
    """Describe the task `at` one of its stations. The cell of an extra `column` is shown too."""
    line, own = balance.line, balance.stations_of.get(task_id, ())
    task, station = line.task(task_id), at if at in own else next(iter(own), 0)
    time = time_with_unit(line.exact_time_of(task_id), line)
    template = tr("Takes {0}, at station {1}") if station else tr("Takes {0}")
    lines = [template.format(time, station and translate(balance.name_of(station)))]
    person = balance.persons[station - 1] if station else None
    if person and (times := line.own_time(line.index[task_id], person)):
        own_time = time_with_unit(line.mix.mean(times), line)
        lines += [tr("{0} takes {1}").format(person, own_time)] * (own_time != time)
    if column in line.extra_columns:
        lines.append(f"{column}: {task.cell(line.extra_columns.index(column)).strip() or '–'}")
    lines += map(translate, task_notes(balance, task))
    if station:
        broken = [each.message for each in balance.violations if task_id in each.tasks]
        lines += (tr("Broken rule: {0}").format(translate(rule)) for rule in broken[:5])
    return _tip(task_label(task) if task.name else tr("Task {0}").format(task.id), lines)


def station_tip(balance: Balance, number: int, takt: Decimal | None = None) -> str:
    """Give the station's row of the station table, with the details on one line."""
    station, lines, details = balance.view[number - 1], list[str](), list[str]()
    for column in *label_columns(balance)[1:], *station_columns(balance, station, takt):
        if (cell := column.cell(station)) is not None:
            text = f"{translate(column.title)}: {cell_text(cell) or '–'}"
            (details if column.declared.is_detail else lines).append(text)
    marks = map(translate, station_sentences(balance, station))
    return _tip(
        tr("Station {0}").format(translate(station.name)), [*lines, " · ".join(details), *marks]
    )


def _tip(title: str, lines: list[str]) -> str:
    return "<br>".join([f"<b>{theme.plain(title)}</b>", *map(theme.plain, filter(None, lines))])
