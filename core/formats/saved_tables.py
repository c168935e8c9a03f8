"""Converts the tables of a project file to JSON and back: its line, and its source."""

import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from core.basics.message import Message, message_of
from core.basics.options import Options
from core.basics.station_names import StationNames
from core.basics.task import Column
from core.basics.times import UNITS
from core.formats.json_values import Json, texts, typed
from core.model.draft import Draft, Row
from core.model.source import Source
from core.model.team_draft import TeamDraft
from core.rules import restored_options, saved_options


def saved_draft(draft: Draft) -> Json:
    return {
        "name": draft.name,
        "unit": draft.unit,
        "extra_columns": draft.extra_columns,
        **({"station_names": draft.station_names} if draft.station_names else {}),
        "tasks": [
            {key: cell for key in (*Column, "extra") if (cell := getattr(row, key))}
            for row in draft.rows
        ],
        **({"team": asdict(draft.team)} if draft.team != TeamDraft() else {}),
    }


def restored_draft(value: Any) -> Draft:
    """Read what `saved_draft` gave. Raises ValueError with the cause."""
    data = typed(value, dict, "line")
    if data.get("unit") not in (None, *UNITS):
        raise ValueError(Message("the unit is none of {units}", units=", ".join(UNITS)))
    rows = []
    for number, task in enumerate(typed(data.get("tasks"), list, "tasks"), 1):
        try:
            cells = {
                key: typed(task[key], str, key)
                for key in Column
                if key in typed(task, dict, "task")
            }
            rows.append(Row(**cells, extra=texts(task.get("extra", []), "extra")))
        except ValueError as error:
            raise ValueError(
                Message("{cause} in row {row}", cause=message_of(error), row=number)
            ) from None
    name = typed(data.get("name", ""), str, "name")
    columns = texts(data.get("extra_columns", []), "extra_columns")
    names = StationNames(texts(data.get("station_names", []), "station_names"))
    if not names.are_distinct:
        raise ValueError(Message("a station's name is empty, or is used twice"))
    team = _restored_team(data.get("team", {}))
    return Draft(tuple(rows), data.get("unit"), name, columns, names, team)


def _restored_team(value: Any) -> TeamDraft:
    data = typed(value, dict, "team")
    pairs = (typed(pair, list, "levels") for pair in typed(data.get("levels", []), list, "levels"))
    return TeamDraft(
        tuple(texts(row, "team") for row in typed(data.get("rows", []), list, "team")),
        texts(data.get("skills", []), "skills"),
        typed(data.get("by", ""), str, "by"),
        typed(data.get("are_times", False), bool, "are_times"),
        tuple((typed(level, str, "levels"), typed(speed, int, "levels")) for level, speed in pairs),
    )


def saved_source(source: Source, folder: Path) -> Json:
    """Save the path as it is and from the project's folder, since either may come to be wrong."""
    data: Json = {}
    if source.paths:
        data["path"] = str(source.paths[-1])
        # On Windows, no relative path leads to another drive.
        with suppress(ValueError):
            data["relative_path"] = Path(os.path.relpath(source.paths[0], folder)).as_posix()
    options, line = saved_options(source.options), saved_draft(source.draft)
    return data | {"recipe": source.recipe, "options": options, "line": line}


def restored_source(value: Any, folder: Path) -> Source:
    """Read what `saved_source` gave. It does not look for the file, since a drive may be slow."""
    data = typed(value, dict, "source")
    saved = (typed(data[key], str, key) for key in ("relative_path", "path") if key in data)
    paths = tuple(dict.fromkeys(Path(os.path.abspath(folder / path)) for path in saved))
    recipe = typed(data.get("recipe", ""), str, "recipe")
    options = whole_options(data.get("options", {}))
    return Source(restored_draft(data.get("line")), options, paths, recipe)


def whole_options(value: Any) -> Options:
    """Read options of which none may be lost. Raises ValueError with the cause."""
    options, damage = restored_options(typed(value, dict, "options"))
    if damage:
        raise ValueError(damage[0])
    return options
