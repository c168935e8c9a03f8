"""Reads the cells that name stations."""

import re
from collections.abc import Iterable
from functools import lru_cache

from core.basics.limits import MAX_STATIONS
from core.basics.lists import natural_key
from core.basics.message import Message
from core.basics.station_names import StationNames
from core.basics.stations import format_runs, format_stations, parse_runs, parse_station
from core.basics.text import fold
from core.formats.reading.cells.sheet import NumberCell
from core.formats.reading.cells.values import date_in, filled_down, plain
from core.formats.reading.cells.vocabulary import STATION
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


def current_stations(
    cells: list[str], is_own: bool, log: ReadingLog
) -> tuple[list[str], StationNames]:
    """Return today's stations as numbers from 1, and their names.

    Under a header that is not Evenline's own, fill down stations that each stand once, as merged
    cells leave them, and count those such as 10, 20, 30 or Press, Weld in their order.
    """
    stations = [_current_station(str(cell)) for cell in cells]
    known = list(dict.fromkeys(filter(None, stations)))
    numbers = sorted(int(station) for station in known if station.isdecimal())
    are_words = len(numbers) * 2 < len(known) > 1
    are_tens = len(numbers) == len(known) > 1 and numbers[0] >= 10 and not are_stations(known)
    if not is_own and (are_words or are_tens):
        if all(re.search("[0-9]", station) for station in known):
            known.sort(key=natural_key)
        order = {key: str(n) for n, key in enumerate(dict.fromkeys(map(fold, known)), 1)}
        stations = [order.get(fold(station), "") for station in stations]
    names = {
        int(station): station if _is_plain(cell, station) else str(cell)
        for station, cell in zip(stations[::-1], cells[::-1], strict=True)
        if station.isdecimal() and 0 < int(station) <= MAX_STATIONS
    }
    named = [station for station in stations if station]
    counts_up = named == [str(number) for number in range(1, len(named) + 1)]
    if not is_own and counts_up and 1 < len(named) <= len(cells) / 2 and stations[0]:
        log.note(Message("Each station is named once, so it was taken for the tasks below it too."))
        stations = filled_down(stations)
    return stations, StationNames.of(names)


def _is_plain(cell: str, number: str) -> bool:
    """Tell whether a cell is only the number, or a word for "station" and the number."""
    rest = re.sub(r"\.0$", "", plain(cell)).replace("ws", "#")
    return re.sub("[ .:_-]", "", STATION.removed_from(rest)).lstrip("0") == number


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
