"""Writes and reads the header cell in which an export carries the line's options and stations.

It stands over an empty column, where no sorting or deleting of rows can lose it.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from core.basics.message import Message
from core.basics.options import Options
from core.basics.station_names import StationNames
from core.rules import restored_options, saved_options

_START = "line_options {"


def options_cell(options: Options, stations: Sequence[str] = (), *, by_name: bool = False) -> str:
    """Return the cell, which is empty for a plain line. Pins and absences are left out.

    `by_name` says that the table's cells hold the names of the stations, and not their numbers.
    """
    saved = saved_options(replace(options, pins=(), absent=()))
    if stations:
        saved |= {"station_names": stations, "by_name": by_name}
    return _START + json.dumps(saved, ensure_ascii=False)[1:] if saved else ""


def options_in(cell: str) -> Options | None:
    """Return the options in such a cell, or None for any other. Raise ValueError for damage."""
    if not cell.startswith(_START):
        return None
    options, damage = restored_options(_saved_in(cell))
    if damage:
        raise ValueError(damage[0])
    return options


def stations_in(cell: str) -> tuple[StationNames, bool]:
    """Return the names in a cell that `options_in` has taken, and whether the table uses them."""
    saved = _saved_in(cell) if cell else {}
    return StationNames(saved.get("station_names", ())), bool(saved.get("by_name"))


def _saved_in(cell: str) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        saved = json.loads(cell[len(_START) - 1 :])
        names = saved.get("station_names", [])
        are_texts = isinstance(names, list) and all(isinstance(name, str) for name in names)
        if are_texts and StationNames(names).are_distinct:
            return saved
    raise ValueError(Message("the header cell line_options is damaged"))
