"""The cell of an export's header that carries the line's options, so that they read back.

It stands over an empty column, where no sorting or deleting of rows can lose it.
"""

import json
from dataclasses import replace

from core.basics.message import Message
from core.basics.options import Options
from core.rules import restored_options, saved_options

_START = "line_options {"


def options_cell(options: Options) -> str:
    """Empty for a plain line. Pins belong to a scenario, not to the line, and are left out."""
    saved = saved_options(replace(options, pins=()))
    return _START + json.dumps(saved, ensure_ascii=False)[1:] if saved else ""


def options_in(cell: str) -> Options | None:
    """None for any other cell. Raises ValueError with the cause."""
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
