"""The figures of the station table. A line has only those that its rules give it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QCoreApplication

from core import Balance
from core.basics.message import brief, translate
from core.model.station import Station
from gui.results.table import Cell, Formatted, percent_cell
from gui.state.wording import excess_text
from gui.widgets.numbers import with_unit

Column = tuple[str, Callable[[Station], Cell]]


def tr(text: str) -> str:
    return QCoreApplication.translate("StationTable", text)


def station_columns(balance: Balance) -> list[Column]:
    line, timed = balance.line, partial(with_unit, unit=balance.line.unit)
    load = tr("Mean load") if line.models else tr("Load")
    columns: list[Column] = [(timed(load), lambda station: station.work.mean)]
    if line.has_crews or balance.people > len(balance.stations):
        columns.append((tr("People"), lambda s: Formatted(s.workers, f"× {s.workers}")))
        columns.append((timed(tr("Per person")), lambda station: station.work.each))
    for place, figure in enumerate(balance.view[0].figures):
        columns.append((brief(translate(figure.title), 24), partial(_figure, place)))
    if line.models:
        columns.append((timed(tr("Over the cycle")), _excess))
    columns.append((timed(tr("Idle")), lambda s: s.cycle_time - s.work.each))
    columns.append((tr("Utilisation"), lambda station: percent_cell(station.utilisation)))
    models = enumerate(line.models)
    return columns + [(timed(brief(name, 24)), partial(_model, place)) for place, name in models]


def _figure(place: int, station: Station) -> Formatted:
    figure = station.figures[place]
    text = translate(figure.text)
    return Formatted(text, "! " * figure.is_over + brief(text), False if figure.is_over else None)


def _excess(station: Station) -> Formatted:
    text = excess_text(station, most=2)
    return Formatted(excess_text(station), text or "–", False if text else None)


def _model(place: int, station: Station) -> Cell:
    return station.model_loads[place]
