"""Saves and loads the project file: versioned JSON with the line as typed, and its scenarios.

Each version only adds fields, so one reader serves all. `migration` has what changed its meaning.
"""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, fields
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from core.basics.goal import Goal, Parameters
from core.basics.limits import MAX_STATIONS
from core.basics.message import Message, brief, message_of
from core.basics.options import Options
from core.basics.placement import Pieces
from core.basics.times import parse_time
from core.formats import migration
from core.formats.json_values import Json, decimal, read_object, texts, typed
from core.formats.reading import ReadError
from core.formats.saved_tables import (
    restored_draft,
    restored_source,
    saved_draft,
    saved_source,
    whole_options,
)
from core.formats.writing import write_atomically
from core.model import proof
from core.model.balance import Balance
from core.model.draft import Draft, check
from core.model.flow import MAX_LAUNCHED, Flow, read_buffers, read_variation
from core.model.line import Line
from core.model.output import ShiftPlan
from core.model.result import Result, Status
from core.model.scenario import Project, Scenario
from core.rules import PLACES, restored_options, saved_options
from core.rules.settings import read_whole
from core.version import VERSION

SUFFIX = ".evenline"
FORMAT_VERSION = 3
# A note is saved in English. These are shown in the user's language again.
_NOTES: dict[str, str] = {note: note for note in (proof.FALSE_BOUND, migration.UNSAFE_PROOF)}
# A note calls the parts of the file so. It calls a field within one by its key.
_PARTS: dict[str, str] = {
    "balance": Message("balance"),
    "earlier_lines": Message("earlier state of the line"),
    "flow": Message("simulation"),
    "goal": Message("goal"),
    "hourly_rate": Message("hourly rate"),
    "name": Message("name"),
    "named_after": Message("name"),
    "options": Message("options"),
    "parameters": Message("search settings"),
    "plan": Message("shift plan"),
    "result": Message("result"),
    "scenario": Message("scenario"),
    "scenarios": Message("scenarios"),
    "sheet_columns": Message("columns of the station sheets"),
    "source": Message("source for updates"),
    "takt": Message("takt"),
}

T = TypeVar("T")


def save_project(path: Path, project: Project) -> None:
    """Write the project in one step, or raise WriteError."""
    writer = _Writer(project.draft)
    data: Json = {
        "format": "evenline",
        "version": FORMAT_VERSION,
        "written_by": VERSION,
        "line": writer.line,
        "parameters": asdict(project.parameters),
        "hourly_rate": _number(project.hourly_rate),
        "sheet_columns": project.sheet_columns,
        **writer.scenario(project.scenario),
        "scenarios": [writer.scenario(scenario) for scenario in project.kept],
        "earlier_lines": writer.earlier,
        "source": project.source and saved_source(project.source, Path(path).parent),
    }
    text = json.dumps(data, ensure_ascii=False, indent=1) + "\n"
    # For half a surrogate pair, this writes just the escape that JSON has for it.
    write_atomically(path, text.encode("utf-8", "backslashreplace"))


def load_project(path: Path) -> Project:
    """Read a project. Damage to the line raises ReadError, and any other costs only its part."""
    data = read_object(Path(path))
    _require_known_version(data)
    try:
        reader = _Reader(data)
    except ValueError as error:
        raise ReadError(Message("The file is damaged: {cause}.", cause=message_of(error))) from None
    scenario = reader.scenario(data)
    listed = reader.part(data, "scenarios", lambda value: typed(value, list, "scenarios")) or []
    kept = (reader.part({"scenario": each}, "scenario", reader.scenario) for each in listed)
    return Project(
        reader.draft,
        scenario,
        kept=tuple(filter(None, kept)),
        parameters=reader.part(data, "parameters", reader.parameters) or Parameters(),
        hourly_rate=reader.part(data, "hourly_rate", lambda value: decimal(value, "hourly_rate")),
        source=reader.part(data, "source", lambda value: restored_source(value, Path(path).parent)),
        sheet_columns=reader.part(data, "sheet_columns", lambda v: texts(v, "sheet_columns")) or (),
        notes=tuple(dict.fromkeys(reader.notes)),
    )


def _require_known_version(data: Json) -> None:
    if data.get("format") != "evenline":
        raise ReadError(Message("The file is not an Evenline project."))
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise ReadError(Message("The file is damaged: it has no format version."))
    if version > FORMAT_VERSION:
        raise ReadError(
            Message(
                "The file was saved by a newer version ({writer}, file format {format}). This is "
                "Evenline {version}, which reads format {known}. Install the newer version.",
                writer=brief(f"Evenline {data.get('written_by', '')}", 40),
                format=brief(str(version), 10),
                version=VERSION,
                known=FORMAT_VERSION,
            )
        )


def _checksum(line: Json, result: Json, earlier: list[Json]) -> str:
    """Tie a proof to the line that it was made for, since it cannot be rechecked on loading."""
    claims = {key: value for key, value in result.items() if key != "checksum"}
    place = result["balance"].get("line") if isinstance(result.get("balance"), dict) else None
    tied = [line, claims, *(earlier[place : place + 1] if type(place) is int else ())]
    text = json.dumps(tied, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class _Writer:
    def __init__(self, draft: Draft) -> None:
        self.line = saved_draft(draft)
        # These are the earlier lines of balances and results, each once.
        self.earlier: list[Json] = []
        self._line_with = cache(lambda options: check(draft, options=options).line)

    def scenario(self, scenario: Scenario) -> Json:
        return {
            "name": scenario.name,
            **({"named_after": scenario.named_after} if scenario.named_after else {}),
            "goal": scenario.goal and _goal_json(scenario.goal),
            "options": saved_options(scenario.options),
            "takt": _number(scenario.takt),
            "plan": scenario.plan and {k: _number(v) for k, v in asdict(scenario.plan).items()},
            **({"flow": _flow_json(scenario.flow)} if scenario.flow != Flow() else {}),
            "balance": scenario.balance and self._balance(scenario.balance),
            "result": scenario.result and self._result(scenario.result),
        }

    def _balance(self, balance: Balance) -> Json:
        line = balance.line
        data: Json = {
            "stations": balance.stations,
            "workers": balance.people > len(balance.stations) and balance.workers,
            "exit_leg": [task_id for task_id in balance.way if task_id in balance.exit_leg],
            "persons": any(balance.persons) and balance.persons,
            "places": PLACES.shapes(balance) and balance.places,
            "pieces": any(balance.pieces) and list(map(dict, balance.pieces)),
            "options": saved_options(line.options),
        }
        data = {key: value for key, value in data.items() if value}
        if line != self._line_with(line.options):
            if (own := saved_draft(Draft.of(line))) not in self.earlier:
                self.earlier.append(own)
            data["line"] = self.earlier.index(own)
        return data

    def _result(self, result: Result) -> Json:
        data = {
            "goal": _goal_json(result.goal),
            "status": result.status,
            "balance": result.balance and self._balance(result.balance),
            "lower_bound": _number(result.lower_bound),
            "cycle_time_bound": _number(result.cycle_time_bound),
            "exact_bound": result.exact_bound and result.exact_bound.as_integer_ratio(),
            "seconds": result.seconds,
            "conflict": result.conflict,
            "conflict_tasks": result.conflict_tasks,
            **({"notes": result.notes} if result.notes else {}),
        }
        return data | {"checksum": _checksum(self.line, data, self.earlier)}


def _number(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def _goal_json(goal: Goal) -> Json:
    return asdict(goal) | {"cycle_time": _number(goal.cycle_time)}


def _flow_json(flow: Flow) -> Json:
    return asdict(flow) | {"variation": _number(flow.variation), "window": _number(flow.window)}


class _Reader:
    def __init__(self, data: Json) -> None:
        self.notes: list[str] = []
        self._data, self._is_before_version_3 = data, data["version"] < 3
        self._line, self.draft = data.get("line", {}), self._draft(data.get("line"))
        earlier = self.part(data, "earlier_lines", lambda v: typed(v, list, "earlier_lines"))
        self._earlier = earlier or []
        self._line_with = cache(
            lambda draft, options: check(draft or self.draft, options=options).line
        )

    def part(self, data: Json, key: str, read: Callable[[Any], T]) -> T | None:
        try:
            return None if data.get(key) is None else read(data[key])
        except (ValueError, OverflowError) as error:
            self._note_loss(_PARTS[key], message_of(error))
            return None

    def parameters(self, value: Any) -> Parameters:
        return self._sound_fields(value, "parameters", _parameters)

    def scenario(self, value: Any) -> Scenario:
        data = typed(value, dict, "scenario")
        balance = self.part(data, "balance", lambda v: self._balance(v, self._sound_options))
        options = self.part(data, "options", self._sound_options) or Options()
        named_after = self.part(data, "named_after", lambda text: typed(text, str, "named_after"))
        return Scenario(
            name=self.part(data, "name", lambda name: typed(name, str, "name")) or "",
            named_after=named_after or "",
            goal=self.part(data, "goal", lambda goal: self._sound_fields(goal, "goal", _goal)),
            options=options,
            takt=self.part(data, "takt", lambda takt: decimal(takt, "takt")) or None,
            plan=self.part(data, "plan", _plan),
            flow=self.part(data, "flow", lambda v: self._sound_fields(v, "flow", _flow)) or Flow(),
            balance=balance,
            result=self.part(data, "result", lambda result: self._result(result, balance, options)),
        )

    def _draft(self, value: Any) -> Draft:
        draft = restored_draft(value)
        is_old = self._is_before_version_3
        return migration.with_commas_as_decimals(draft, self._data) if is_old else draft

    def _note_loss(self, part: str, cause: str) -> None:
        self.notes.append(
            Message("The saved {part} could not be used: {cause}.", part=part, cause=cause)
        )

    def _sound_options(self, value: Any) -> Options:
        options, damage = restored_options(typed(value, dict, "options"))
        self.notes += (Message("A saved option was left out. {cause}.", cause=c) for c in damage)
        return options

    def _sound_fields(self, value: Any, what: str, read: Callable[[Json], T]) -> T:
        """Read an object without its damaged fields, which are found by trying each alone."""
        sound = {}
        for key, field in typed(value, dict, what).items():
            try:
                # A goal needs a number of stations or a cycle time, whatever else it has.
                read({"stations": 1, "cycle_time": 1, key: field})
                sound[key] = field
            except (ValueError, OverflowError) as error:
                self._note_loss(key, message_of(error))
        return read(sound)

    def _line_of(self, balance: Json, options: Options) -> Line:
        """Return the line that a balance was made on. Version 1 holds it in the balance itself."""
        own = balance.get("line")
        if type(own) is int and 0 <= own < len(self._earlier):
            own = self._earlier[own]
        draft = self._draft(own) if "line" in balance else None
        if line := self._line_with(draft, options):
            return line
        raise ValueError(Message("its line has wrong cells"))

    def _balance(self, value: Any, read_options: Callable[[Any], Options]) -> Balance:
        """Read a balance. Its loads and broken rules are worked out again from the line."""
        data = typed(value, dict, "balance")
        line = self._line_of(data, read_options(data.get("options", {})))
        lists = typed(data.get("stations"), list, "stations")
        stations = tuple(texts(ids, "stations") for ids in lists)
        ids = [task_id for station in stations for task_id in station]
        exit_leg = frozenset(texts(data.get("exit_leg", []), "exit_leg"))
        pieces = _for_stations(data, "pieces", _pieces)
        shared = [task_id for own in pieces for task_id, _ in own]
        # Only a shared task may stand more than once.
        is_once = len(ids) - len(shared) == len(set(ids).difference(shared))
        if not (ids and is_once and line.index.keys() >= set(ids) >= exit_leg):
            raise ValueError(Message("its tasks are not those of the line"))
        return Balance(
            line,
            stations,
            workers=_for_stations(data, "workers", _count),
            exit_leg=exit_leg,
            persons=_for_stations(data, "persons", _person),
            places=_for_stations(data, "places", lambda n: None if n is None else _count(n)),
            pieces=pieces,
        )

    def _result(self, value: Any, shown: Balance | None, options: Options) -> Result | None:
        data = typed(value, dict, "result")
        if data.get("checksum") != _checksum(self._line, data, self._earlier):
            raise ValueError(
                Message("the file was changed outside Evenline; balance again for a proof")
            )
        # In version 1 this balance may break a pin that was set later. Its bounds still hold.
        solved = data.get("balance")
        balance = None if solved is None else self._balance(solved, whole_options)
        result = Result(
            goal=_goal(data.get("goal")),
            status=Status(str(data.get("status"))),
            balance=shown if balance and balance == shown else balance,
            lower_bound=decimal(data.get("lower_bound"), "lower_bound"),
            cycle_time_bound=decimal(data.get("cycle_time_bound"), "cycle_time_bound"),
            exact_bound=Fraction(*data["exact_bound"]) if data.get("exact_bound") else None,
            seconds=float(decimal(data.get("seconds"), "seconds")),
            conflict=texts(data.get("conflict", []), "conflict"),
            conflict_tasks=texts(data.get("conflict_tasks", []), "conflict_tasks"),
            notes=tuple(_NOTES.get(note, note) for note in texts(data.get("notes", []), "notes")),
        )
        line = balance.line if balance else self._line_with(None, options)
        if self._is_before_version_3 and line and migration.is_unsafe_in_2_0_0(line):
            safe = migration.without_unsafe_proof(result)
            if safe is not result:
                self.notes.append(migration.UNSAFE_PROOF)
                return safe
        return proof.checked(result, balance)


def _for_stations(balance: Json, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    return tuple(map(read, typed(balance.get(key, []), list, key)))


def _count(value: Any) -> int:
    return read_whole(str(value), 1, 2 * MAX_STATIONS)


def _person(value: Any) -> str | None:
    return None if value is None else typed(value, str, "persons")


def _pieces(value: Any) -> Pieces:
    return tuple((task, _count(count)) for task, count in typed(value, dict, "pieces").items())


def _goal(value: Any) -> Goal:
    data = typed(value, dict, "goal")
    cycle_time = data.get("cycle_time")
    return Goal(
        stations=data.get("stations"),
        cycle_time=None if cycle_time is None else decimal(cycle_time, "cycle_time"),
        max_moves=data.get("max_moves"),
    )


def _plan(value: Any) -> ShiftPlan:
    data = typed(value, dict, "plan")
    return ShiftPlan(*(decimal(data.get(each.name), each.name) for each in fields(ShiftPlan)))


def _flow(data: Json) -> Flow:
    readers: dict[str, Callable[[Any], Any]] = {
        "variation": lambda value: read_variation(str(value)),
        "buffers": lambda value: read_buffers(" ".join(map(str, typed(value, list, "buffers")))),
        "window": lambda value: parse_time(str(value), None),
        "units": lambda value: read_whole(str(value), 1, MAX_LAUNCHED),
        "prefers_pattern": lambda value: typed(value, bool, "prefers_pattern"),
    }
    given = (name for name in readers if data.get(name) is not None)
    return Flow(**{name: readers[name](data[name]) for name in given})


def _parameters(value: Any) -> Parameters:
    data = typed(value, dict, "parameters")
    if not isinstance(data.get("time_limit", 1), int | float):
        raise ValueError(Message("{what} is not a number", what="time_limit"))
    return Parameters(**{f.name: data[f.name] for f in fields(Parameters) if f.name in data})
