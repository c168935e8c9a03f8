"""Reads the cells that name stations."""

import re
from collections.abc import Iterable
from functools import lru_cache

from core.basics.message import Message
from core.basics.stations import format_runs, format_stations, parse_runs, parse_station
from core.formats.reading.cells.sheet import NumberCell
from core.formats.reading.cells.values import date_in, filled_down, plain
from core.formats.reading.log import ReadingLog

_PREFIX = re.compile(
    r"\b(?:(?:work ?)?station|estacion|estacao|puesto|poste|posto|(?:po)?stazione|istasyon|"
    r"(?:arbeits)?platz|ws|st|sta|stn|est|ap|s|e|p|w)[ .#_-]*(?=[0-9])"
)
_UP_TO = re.compile(r"(?<=[0-9])(?: (?:to|bis|a|al|ate) |[~〜])(?=[0-9])")


def are_stations(cells: Iterable[str]) -> bool:
    try:
        numbers = [parse_station(_bare(cell)) for cell in set(cells)]
    except ValueError:
        return False
    # Stations named 10, 20, 30 or by their asset numbers are not counted from 1.
    used = set(filter(None, numbers))
    return bool(used) and max(used) <= 2 * len(used) + 2


def current_stations(cells: list[str], may_be_merged: bool, log: ReadingLog) -> list[str]:
    """Read today's stations. Fill them down if each stands once, as merged cells leave them."""
    stations = [_current_station(str(cell)) for cell in cells]
    named = [station for station in stations if station]
    counts_up = named == [str(number) for number in range(1, len(named) + 1)]
    if may_be_merged and counts_up and 1 < len(named) <= len(cells) / 2 and stations[0]:
        log.note(Message("Each station is named once, so it was taken for the tasks below it too."))
        return filled_down(stations)
    return stations


def _current_station(cell: str) -> str:
    try:
        station = parse_station(_bare(cell))
    except ValueError:
        return cell
    return "" if station is None else str(station)


def allowed_stations(cell: str, place: str, task_count: int, log: ReadingLog) -> str:
    """Return the cell in its usual form, even if a spreadsheet made a date or a number of it."""
    readings = []
    if date := date_in(cell):
        readings = [format_stations(range(min(date[:2]), max(date[:2]) + 1))]
        # 4-15 becomes the first of April 2015.
        if date.day == 1 and date.year and date.month < date.year <= task_count:
            readings.append(f"{date.month}-{date.year}")
    elif match := re.fullmatch(r"([1-9][0-9]{0,3})\.([1-9][0-9]{0,3})", cell):
        first, second = int(match[1]), int(match[2])
        seconds = [second] if second != first else []
        if isinstance(cell, NumberCell) and (first < second * 10 <= task_count or not seconds):
            seconds.append(second * 10)
        readings = [f"{first};{number}" for number in seconds]
    if readings:
        log.note_or_ask(place, cell, readings)
    try:
        return format_runs(parse_runs(readings[0] if readings else _bare(cell)))
    except ValueError:
        return cell


@lru_cache(maxsize=1 << 10)
def _bare(cell: str) -> str:
    if not re.search("[0-9]", cell):
        return cell
    text = re.sub(r"(?<=[0-9])\.0\b|[\[\]{}]", "", _PREFIX.sub("", plain(cell)))
    return re.sub(r" (?:or|and|oder|und|ou|o|y|e|et|ve|veya) |\|", ";", _UP_TO.sub("-", text))
