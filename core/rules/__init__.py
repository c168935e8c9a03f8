"""Lists the rules of a line. Code that goes through these lists needs to name no rule."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.basics.message import Message
from core.basics.options import Options
from core.basics.task import Column
from core.rules.allowed_stations import ALLOWED_STATIONS
from core.rules.current_station import CURRENT_STATION
from core.rules.kinds import KINDS
from core.rules.layout import FREE_LAYOUT
from core.rules.models import MODELS
from core.rules.pins import PINS
from core.rules.places import PLACES
from core.rules.precedence import PRECEDENCE
from core.rules.rule import ColumnKind, Rule
from core.rules.settings import KeyKind
from core.rules.sharing import CURRENT_PIECES, SHARING
from core.rules.station_count import STATION_COUNT
from core.rules.stock import STOCK
from core.rules.sums import SUMS
from core.rules.take_rates import TAKE_RATES
from core.rules.task_spread import REACH, TASK_COUNT
from core.rules.task_times import TASK_TIMES
from core.rules.team import SKILLS, TEAM
from core.rules.u_shape import U_SHAPE
from core.rules.workers import CURRENT_WORKERS, WORKERS
from core.rules.zoning import APART, TOGETHER

# A conflict is reported in this order. A conflict without the later rules is preferred.
# The last two copy terms for every task of a subproblem, so no rule after them may add a task.
RULES: tuple[Rule, ...] = (
    ALLOWED_STATIONS,
    PINS,
    SKILLS,
    TOGETHER,
    APART,
    KINDS,
    SUMS,
    STOCK,
    TASK_COUNT,
    REACH,
    PRECEDENCE,
    CURRENT_STATION,
    STATION_COUNT,
    TASK_TIMES,
    MODELS,
    WORKERS,
    U_SHAPE,
    FREE_LAYOUT,
    SHARING,
    PLACES,
    TAKE_RATES,
    TEAM,
)
SETTINGS = tuple(setting for rule in RULES for setting in rule.settings)

_ALL_COLUMNS = (
    ColumnKind(
        Column.ID,
        Message("Id"),
        Message("A short label, such as 7, A or OP10. Left empty, it is filled in."),
        is_optional=False,
    ),
    ColumnKind(
        Column.NAME, Message("Name"), Message("What is done. It may stay empty."), is_optional=False
    ),
    CURRENT_WORKERS,
    CURRENT_PIECES,
    *(rule.column for rule in RULES if rule.column),
)
# The columns are in the order of the task table.
COLUMNS = {column: kind for column in Column for kind in _ALL_COLUMNS if kind.column is column}
ID_LIST_COLUMNS = tuple(column for column, kind in COLUMNS.items() if kind.lists_ids)
RESTRICTION_COLUMNS = tuple(column for column, kind in COLUMNS.items() if kind.is_optional)


def renamed(options: Options, keys: KeyKind, names: Mapping[str, str | None]) -> Options:
    """Apply new names of columns or tasks to the options. None stands for one that is deleted."""
    changes: dict[str, Any] = {}
    for setting in SETTINGS:
        if setting.keys is keys:
            pairs = ((names.get(key, key), value) for key, value in getattr(options, setting.name))
            changes[setting.name] = [pair for pair in pairs if pair[0] is not None]
    return replace(options, **changes)


def saved_options(options: Options) -> dict[str, Any]:
    """Convert the options for JSON, and leave out those that have their default."""
    return {each.name: each.saved(options) for each in SETTINGS if each.is_set(options)}


def restored_options(saved: Mapping[str, Any]) -> tuple[Options, list[str]]:
    """Read what `saved_options` gave. Return the sound options, and a clause for each fault."""
    values, damage = {}, list[str]()
    for each in SETTINGS:
        if each.name in saved:
            values[each.name], causes = each.restored(saved[each.name])
            damage += (Message("{name}: {cause}", name=each.title, cause=c) for c in causes)
    return Options(**values), damage
