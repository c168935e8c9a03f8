"""Builds the objects that `--json` prints. Later releases may add fields, but keep these."""

import json
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from core.basics.options import Counts, Options
from core.basics.rounding import half_up
from core.basics.task import Column, Task
from core.basics.team import Team
from core.formats.json_values import Json
from core.formats.loading import Loaded
from core.model.balance import Balance
from core.model.editing import unplaced
from core.model.line import Line
from core.model.remedies import Remedy
from core.model.result import Result
from core.model.station import Station
from core.model.update import Change, Subject, Update
from core.model.verdict import assumed_by
from core.rules import RESTRICTION_COLUMNS, SETTINGS
from core.rules.stock import needed, stock_limits

_TASKS_A_PIECE = 100


def dumps(data: Json | list[Json]) -> str:
    """Write plain ASCII, so that the text reads the same in every code page."""
    return json.dumps(data, default=_number)


def _number(value: Decimal | Fraction) -> int | float:
    # Within the limits of a line, the shortest text of the float is the decimal itself.
    return int(value) if value == int(value) else float(value)


def of_result(result: Result, line: Line, remedies: Iterable[Remedy] = ()) -> Json:
    balance, goal, bottleneck = result.balance, result.goal, result.bottleneck
    output = balance and balance.units_per_hour
    return {
        "cycle_time": balance and balance.cycle_time,
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        "seconds": float(half_up(result.seconds, 4)),
        "unit": line.unit,
        "stations": list(map(_station, balance.view if balance else ())),
        "people": balance and balance.people,
        "totals": list(map(vars, balance.totals if balance else ())),
        "options": _options(line.options),
        "goal": {
            "stations": goal.stations,
            "cycle_time": goal.cycle_time,
            "max_moves": goal.max_moves,
        },
        "objective": result.objective,
        "status": result.status,
        "feasible": result.feasible,
        "cycle_time_bound": result.cycle_time_bound,
        "efficiency": balance and float(half_up(balance.efficiency, 6)),
        "smoothness": balance and float(half_up(balance.smoothness, 6)),
        "units_per_hour": output and float(half_up(output, 6)),
        "bottleneck": bottleneck and bottleneck.id,
        "moves": [
            {
                "task": move.task.id,
                "from": move.source,
                "to": balance and balance.place_of(move.target),
            }
            for move in (balance.moves if balance else ())
        ],
        **(_changes(balance) if balance else {}),
        "conflict": result.conflict,
        "conflict_tasks": result.conflict_tasks,
        "proof_assumes": assumed_by(result),
        "notes": result.notes,
        "remedies": list(map(_remedy, remedies)),
    }


def _remedy(remedy: Remedy) -> Json:
    balance = remedy.result.balance
    return {
        "text": remedy.text,
        "cycle_time": balance and balance.cycle_time,
        "people": balance and balance.people,
    }


def _changes(balance: Balance) -> Json:
    """Give the fields that only lines with a team, a stock or closing stations have."""
    line, fields = balance.line, dict[str, Any]()
    if line.options.open_or_close:
        fields["closed"] = balance.closed_places
    if line.team:
        fields["person_moves"] = [
            {"person": move.person.name, "from": move.source, "to": balance.place_of(move.target)}
            for move in balance.person_moves
        ]
    if limits := stock_limits(line):
        fields["machines"] = [
            {"kind": limit.kind, "needed": needed(balance, limit), "stock": limit.most}
            for limit in limits
        ]
    return fields


def of_results(results: Iterable[Result], line: Line) -> str:
    return '{"results": [' + ", ".join(dumps(of_result(each, line)) for each in results) + "]}"


def _station(station: Station) -> Json:
    line = station.line
    optional = {
        "name": line.station_names and station.name,
        "model_loads": dict(zip(line.models, station.model_loads, strict=True)),
        "figures": list(map(vars, station.figures)),
        "person": station.person,
        "pieces": station.pieces,
    }
    return {
        "tasks": station.tasks,
        "load": station.load,
        "workers": station.workers,
        "exit_leg": station.exit,
        **({"place": station.place} if line.options.open_or_close else {}),
        **{key: value for key, value in optional.items() if value},
    }


def of_update(update: Update, problems: list[str], written: Path | None) -> Json:
    return {
        "added": update.tasks(Subject.ADDED),
        "removed": update.tasks(Subject.REMOVED),
        "new_times": update.tasks(Subject.TIME),
        "new_links": update.tasks(Subject.LINKS),
        "changes": list(map(_change, update.changes)),
        "questions": [change.key for change in update.open_questions],
        "unit": update.project.draft.unit,
        "balances": [
            {
                "name": effect.title,
                "cycle_time_before": effect.before.cycle_time,
                "cycle_time_after": effect.after.cycle_time,
                "unplaced": unplaced(effect.after),
                "broken_rules": effect.broken_rules,
            }
            for effect in update.effects
        ],
        "notes": update.notes,
        "problems": problems,
        "output": written and str(written),
    }


def _change(change: Change) -> Json:
    return {
        "key": change.key or None,
        "kind": change.subject,
        "task": change.task or None,
        "what": change.what,
        "before": change.before,
        "after": change.after,
        "changed_in": change.cause.name.lower(),
        "accepted": None if change.is_open else change.is_accepted,
    }


def of_file(loaded: Loaded) -> Iterator[str]:
    """Yield the text in pieces, since wide ranges of allowed stations make it very long."""
    draft, checked = loaded.project.draft, loaded.checked
    untimed = {p.row for p in checked.problems if p.column is Column.TIME and not p.is_warning}
    tasks = [
        _task(task, row not in untimed)
        for task, row in zip(checked.tasks, checked.rows, strict=True)
    ]
    yield f'{{"unit": {json.dumps(draft.unit)}, "tasks": ['
    for first in range(0, len(tasks), _TASKS_A_PIECE):
        yield (", " if first else "") + dumps(tasks[first : first + _TASKS_A_PIECE])[1:-1]
    rest = {
        "extra_columns": draft.extra_columns,
        **({"station_names": draft.station_names} if draft.station_names else {}),
        **({"team": _team(checked.line.team)} if checked.line and checked.line.team else {}),
        "options": _options(checked.options),
        "notes": loaded.notes,
        "problems": loaded.faults,
    }
    yield f"], {dumps(rest)[1:]}\n"


def _options(options: Options) -> Json:
    values = ((s, getattr(options, s.name)) for s in SETTINGS if s.is_set(options))
    return {setting.name: _mapping(value) if setting.keys else value for setting, value in values}


def _mapping(pairs: Iterable[tuple[str, Any]]) -> Json:
    return {key: dict(value) if isinstance(value, Counts) else value for key, value in pairs}


def _team(team: Team) -> Json:
    people = [
        {
            "name": person.name,
            "pace": person.pace,
            "current_station": person.current_station,
            "skills": dict(zip(team.skills, person.skills, strict=True)),
        }
        for person in team.people
    ]
    return {"skills_by": team.by or "id", "are_times": team.are_times, "people": people}


def _task(task: Task, is_timed: bool) -> Json:
    values = ((key, getattr(task, key)) for key in RESTRICTION_COLUMNS)
    optional: Json = {key: value for key, value in values if value or value == 0}
    return {
        "id": task.id,
        "name": task.name,
        "time": task.time if is_timed else None,
        "predecessors": task.predecessors,
        **optional,
        **({"extra": task.extra} if task.extra else {}),
    }
