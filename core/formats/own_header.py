"""Writes and reads the header cell in which an export carries the line's options.

It stands over an empty column, where no sorting or deleting of rows can lose it.
"""

import json
from dataclasses import replace

from core.basics.message import Message
from core.basics.options import Options
from core.rules import restored_options, saved_options

_START = "line_options {"


def options_cell(options: Options) -> str:
    """Return the cell, which is empty for a plain line. Pins are a scenario's, and are left out."""
    saved = saved_options(replace(options, pins=()))
    return _START + json.dumps(saved, ensure_ascii=False)[1:] if saved else ""


def options_in(cell: str) -> Options | None:
    """Return the options in such a cell, or None for any other. Raise ValueError for damage."""
    if not cell.startswith(_START):
        return None
    try:
        saved = json.loads(cell[len(_START) - 1 :])
    except (ValueError, RecursionError):
        raise ValueError(Message("the header cell line_options is damaged")) from None
    options, damage = restored_options(saved)
    if damage:
        raise ValueError(damage[0])
    return options
