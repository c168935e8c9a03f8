"""Draws the station loads as a workbook's stacked chart. A bar is one person's time for a unit.

A chart holds 255 series at most, so a series is not a task but a layer: the first task of every
station, the second, and so on.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import cycle
from typing import Any, NamedTuple

from core.basics.message import Joined, Message, brief, listed, translate
from core.basics.tables import Cell, DataTable, Rounded, TableColumn, with_unit
from core.basics.task import task_label
from core.basics.text import text_width
from core.formats.writing.formulas import BalanceFormulas
from core.formats.writing.sheets import ACCENT, ALARM, Book, Formulas, own_cell
from core.model.balance import Balance
from core.model.station import Station
from core.model.station_table import station_name, station_sign, task_lists
from core.rules.rule import TaskList

# The top layer holds all further tasks of a station.
MOST_LAYERS = 60
# A chart covers this many rows, each 20 pixels high.
CHART_ROWS = 23
_HEIGHT = CHART_ROWS * 20
_FILLS, _SET_OFF_FILLS = ("#9CC3E6", "#CFE2F3"), ("#F4C27F", "#FBE3C0")
_MARKERS = ("circle", "diamond", "triangle", "square")
_MARKER_COLOURS = ("#222222", "#2E8B57", "#8E44AD", "#D35400", "#7F8C8D")
# These are the sizes in pixels of the labels' small font.
_LABEL_HEIGHT, _CHARACTER_WIDTH = 13, 6


class _BarSegment(NamedTuple):
    # The possible labels, from the longest to the shortest.
    labels: tuple[str, ...] = ()
    time: Fraction | None = None
    # Whether the task is outside its station's first task list.
    is_set_off: bool = False


class LoadCharts:
    """Makes charts, and keeps their figures on one sheet."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._sheet, self._row = book.add_sheet(Message("Chart data")), 0

    def add(
        self,
        balance: Balance,
        title: str,
        takt: Decimal | None,
        *,
        top: Decimal | None = None,
        live: BalanceFormulas | None = None,
    ) -> Any:
        """Make a chart whose scale ends at `top`. If it is `live`, it follows the tasks' times."""
        view, line, count = balance.view, balance.line, len(balance.stations)
        first, *others = task_lists(balance)
        stacks = [_stack(station, first) for station in view]
        is_divided = any(station.exact_time != station.exact_load for station in view)
        layers = [
            [stack[n] if n < len(stack) else _BarSegment() for stack in stacks]
            for n in range(max(1, *map(len, stacks)))
        ]
        limits = [(Message("Cycle time"), balance.exact_cycle_time, ACCENT, "solid")]
        limits += [(Message("Takt time"), Fraction(takt), ALARM, "dash")] if takt else []

        def cells(times: Iterable[Fraction | None]) -> list[Cell]:
            return [None if time is None else Rounded(time, line.time_digits) for time in times]

        signs = ((station, station_sign(balance, station) or station.person) for station in view)
        names = [Joined((s.name, f"({sign})")) if sign else station_name(s) for s, sign in signs]
        table = [TableColumn(Message("Station"), names)]
        for number, blocks in enumerate(layers, 1):
            table.append(
                TableColumn(Message("Layer {number}", number=number), cells(b.time for b in blocks))
            )
        table += (TableColumn(name, cells([time] * count)) for name, time, _, _ in limits)
        for index, name in enumerate(line.models):
            times = cells(s.exact_model_loads[index] / s.workers for s in view)
            each = Message("{model}, per person", model=name)
            table.append(TableColumn(each if is_divided else name, times))
        series = iter(self._series(table, _formulas(live, stacks, len(layers)) if live else {}))

        width = min(max(830, 120 + 30 * count), 1600)
        highest = max(takt or 0, balance.cycle_time, *(t for s in view for t in s.model_times))
        pixels = _HEIGHT * 0.6 / float(top or highest or 1)
        room = (width - 120) / count * 0.8 / _CHARACTER_WIDTH
        chart = self._book.workbook.add_chart({"type": "column", "subtype": "stacked"})
        for layer, blocks in enumerate(layers):
            chart.add_series(next(series) | _look(blocks, layer % 2, room, pixels))
        lines = self._book.workbook.add_chart({"type": "line"})
        for _, _, colour, dashes in limits:
            look: dict[str, Any] = {"line": {"color": colour, "width": 1.75, "dash_type": dashes}}
            if count == 1:
                look["marker"] = {"type": "long_dash", "size": 30, "fill": {"color": colour}}
            lines.add_series(next(series) | look)
        for model, shape, colour in zip(series, cycle(_MARKERS), cycle(_MARKER_COLOURS)):
            marker = {"type": shape, "size": 7, "fill": {"color": colour}, "border": {"none": True}}
            lines.add_series(model | {"line": {"none": True}, "marker": marker})
        chart.combine(lines)

        across = Message("Station")
        if others:
            across = Message(
                "Station (orange: {tasks})", tasks=listed(each.title for each in others)
            )
        up = Message("Time per person") if is_divided else Message("Load")
        grid = {"visible": True, "line": {"color": "#E3E3E3"}}
        chart.set_title({"name": _literal(title), "name_font": {"size": 13}})
        chart.set_x_axis({"name": _literal(across)})
        scale = {"min": 0, "max": float(top) if top else None, "major_gridlines": grid}
        chart.set_y_axis({"name": _literal(with_unit(up, line.unit)), **scale})
        chart.set_legend({"position": "bottom", "delete_series": list(range(len(layers)))})
        chart.set_size({"width": width, "height": _HEIGHT})
        return chart

    def _series(self, table: DataTable, formulas: Formulas) -> list[dict[str, Any]]:
        """Write the figures. There is a series for each column but the first."""
        name, head, last = self._sheet.name, self._row, self._row + len(table[0].cells)
        self._book.put_table(self._sheet, head, table, formulas)
        self._row = last + 2
        return [
            {
                "name": [name, head, column],
                "categories": [name, head + 1, 0, last, 0],
                "values": [name, head + 1, column, last, column],
            }
            for column in range(1, len(table))
        ]


def _formulas(live: BalanceFormulas, stacks: list[list[_BarSegment]], layers: int) -> Formulas:
    """Return the formulas of the chart's columns. A bar's top layer is the rest of its time."""
    line, numbers = live.output.balance.line, range(1, len(stacks) + 1)

    def layer(number: int, step: int) -> str:
        if step < len(stacks[number - 1]):
            return live.step_time(number, step)
        return live.station_time(number) + f"-SUM({own_cell(1)}:{own_cell(step - 1)})" * (step > 1)

    columns: list[str | list[str]] = [
        *([layer(number, step) for number in numbers] for step in range(1, layers + 1)),
        live.cycle_time,
        *([live.takt] if live.output.takt else []),
        *([live.station_time(number, model) for number in numbers] for model in line.models),
    ]
    return dict(enumerate(columns, 1))


def _stack(station: Station, first: TaskList) -> list[_BarSegment]:
    """Return the segments of a station's bar, from the bottom."""
    tasks = list(zip(station.placements, station.exact_task_times, strict=True))
    blocks = [
        _BarSegment(
            (task_label(station.line.task(each.task)), each.task), time, not first.contains(each)
        )
        for each, time in tasks
    ]
    if len(blocks) > MOST_LAYERS:
        more = Message("{count:,} more", count=len(blocks) - MOST_LAYERS + 1)
        rest = sum((time for _, time in tasks[MOST_LAYERS - 1 :]), Fraction(0))
        blocks[MOST_LAYERS - 1 :] = [_BarSegment((translate(more),), rest)]
    return blocks


def _look(blocks: list[_BarSegment], shade: int, room: float, pixels: float) -> dict[str, Any]:
    """Style one layer. A bar is `room` characters wide, and a unit of time `pixels` high."""
    look: dict[str, Any] = {"fill": {"color": _FILLS[shade]}, "gap": 25}
    look["border"] = {"color": "white"} if room >= 1 else {"none": True}
    set_off = {"fill": {"color": _SET_OFF_FILLS[shade]}, "border": look["border"]}
    look["points"] = [set_off if block.is_set_off else None for block in blocks]
    labels = []
    for block in blocks:
        is_tall = float(block.time or 0) * pixels > _LABEL_HEIGHT
        fitting = [t for t in block.labels if is_tall and t.isprintable() and text_width(t) <= room]
        labels.append({"value": _literal(fitting[0])} if fitting else {"delete": True})
    if any("value" in label for label in labels):
        look["data_labels"] = {"value": True, "custom": labels, "font": {"size": 8}}
    return look


def _literal(text: str) -> str:
    """Keep XlsxWriter from taking a text such as A!B1 for a reference to a cell."""
    return re.sub(r"!(?=[$A-Z])", "! ", brief(translate(text), 240))


def round_above(time: Decimal) -> Decimal:
    """Return a round number above this time, for the top of a scale."""
    step = Decimal(1).scaleb(time.adjusted()) / 2
    return (time // step + 1) * step
