"""Writes and reads the header cells in which an export carries its options, stations and team.

Each stands over an empty column, where no sorting or deleting of rows can lose it.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from core.basics.message import Message
from core.basics.options import Options
from core.basics.station_names import StationNames
from core.basics.team import Team
from core.model.team_draft import TeamDraft
from core.rules import restored_options, saved_options

_START, _TEAM = "line_options {", "team_options {"
# This is the key of the team's column of attendance.
PRESENT = "present"


def options_cell(
    options: Options, stations: Sequence[str] = (), *, by_name: bool = False, has_team: bool = False
) -> str:
    """Return the cell, which is empty for a plain line. Pins and absences are left out.

    `by_name` says that the table's cells hold the names of the stations, and not their numbers.
    """
    saved = saved_options(replace(options, pins=(), absent=()))
    if stations:
        saved |= {"station_names": stations, "by_name": by_name}
    if has_team:
        saved |= {"has_team": True}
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


def has_team(cell: str) -> bool:
    """Tell whether the line had a team, from a cell that `options_in` has taken."""
    return bool(cell and _saved_in(cell).get("has_team"))


def team_cell(team: Team) -> str:
    """Return the cell that marks a sheet as a team's, and says what its skills mean."""
    return _TEAM + json.dumps({"by": team.by, "are_times": team.are_times}, ensure_ascii=False)[1:]


def team_in(cell: str) -> TeamDraft | None:
    """Return the empty team of such a cell, or None for any other. Raise ValueError for damage."""
    if not cell.startswith(_TEAM):
        return None
    with suppress(ValueError, RecursionError):
        saved = json.loads(cell[len(_TEAM) - 1 :])
        if isinstance(by := saved.get("by"), str):
            return TeamDraft(by=by, are_times=bool(saved.get("are_times")))
    raise _damaged(_TEAM)


def report_cell(further_sheets: Sequence[str]) -> str:
    """Return the unseen cell under the title of a workbook that holds results and no line."""
    return "/".join(("evenline_report", *further_sheets))


def _damaged(start: str) -> ValueError:
    return ValueError(Message("the header cell {name} is damaged", name=start.split()[0]))


def _saved_in(cell: str) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        saved = json.loads(cell[len(_START) - 1 :])
        names = saved.get("station_names", [])
        are_texts = isinstance(names, list) and all(isinstance(name, str) for name in names)
        if are_texts and StationNames(names).are_distinct:
            return saved
    raise _damaged(_START)
