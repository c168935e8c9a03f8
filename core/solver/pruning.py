"""Every bound and dominance rule, with the rules of a line under which it is known to hold.

Nothing can check a bound while the solver runs, so pruning is off by default: a line that uses a
rule which an entry does not name is searched without that entry. Name a new rule in an entry only
with an argument for it, and let `tests/core/solver/test_pruning.py` try the argument.
"""

from collections.abc import Iterable
from enum import Enum

from core import rules
from core.rules.rule import Rule

_PLAIN = (rules.TASK_TIMES, rules.PRECEDENCE, rules.TOGETHER)
_ZONING = (rules.APART, rules.ALLOWED_STATIONS, rules.PINS, rules.CURRENT_STATION)
_LOADS = (rules.MODELS, rules.TAKE_RATES, rules.KINDS, rules.SUMS)
_CREWS, _U = rules.WORKERS, rules.U_SHAPE
_STAFF = (rules.TEAM, rules.SHARING, rules.FREE_LAYOUT, rules.PLACES)
_LIMITS = (rules.STOCK, rules.TASK_COUNT, rules.REACH)
# The search under a move limit leaves out the stock and the reach, which only makes it find more.
_WHOLE_TASKS = (*_PLAIN, *_ZONING, *_LOADS, *_LIMITS, rules.TEAM, rules.FREE_LAYOUT, rules.PLACES)
_PIECES = (
    *(rules.TASK_TIMES, rules.PRECEDENCE, rules.MODELS, rules.TAKE_RATES),
    *(rules.TEAM, rules.SHARING),
)
# Under these, any part of a valid load is valid for the same person, at any station.
_NAMED = (*_PLAIN, *_LOADS, rules.APART, rules.TEAM, rules.TASK_COUNT)


class Pruning(Enum):
    """What each one claims, and then the rules under which the claim holds."""

    # Bounds.
    CAPACITY = (
        "The workers cannot do more than their cycles hold, and every task must fit some station.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    CYCLE_TIME_STEPS = (
        "A cycle time is a multiple of the times' greatest common divisor, divided by a crew.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    STATION_WINDOWS = (
        "The work before and after a task sets its earliest and its latest station.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    PACKING_OF_TIMES = (
        "Bin packing's dual feasible functions of the times bound the stations.",
        (*_PLAIN, *_ZONING, *_LOADS, _U),
    )
    EXTRA_WORKERS = (
        "The workers beyond the first that long tasks need add up, within one model.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    LARGE_CREWS = (
        "A crew above the line's limit needs a task that allows it.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    WORKERS_BY_KIND = (
        "Each kind takes whole workers, and a worker serves only so many kinds.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    FORCED_MOVES = (
        "Tasks must leave a current station that is overloaded, or that they may not be at.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    LAGRANGIAN_MOVES = (
        "A Lagrangian relaxation into one knapsack a station bounds the moves.",
        (*_PLAIN, *_ZONING, *_LOADS, _U),
    )
    PLAIN_RELAXATION = (
        "A bound for the times and links alone holds for the line. A U loses its links too.",
        (*_PLAIN, *_ZONING, *_LOADS, _U),
    )
    PRICED_WORK = (
        "Whatever each person's time is worth, the cheapest way to do all pieces fits the cycles.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U, *_STAFF, *_LIMITS),
    )
    STOCKED_WORK = (
        "The same holds for the tasks of a kind, with no more people than there are machines.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U, *_STAFF, *_LIMITS),
    )
    STATION_LIMITS = (
        "The stations together hold all of each limited sum, and reach every row.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U, *_STAFF, *_LIMITS),
    )
    FEWER_RULES = (
        "A bound holds for a line with more restrictions, and with links where there were none.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U, *_STAFF, *_LIMITS),
    )
    CLOSING_MOVES = (
        "Tasks must leave a later place that closes, or that nobody who is left can keep up with.",
        _WHOLE_TASKS,
    )
    LONGEST_SHARE = (
        "One of those who share a task has at least the mean number of its pieces.",
        _PIECES,
    )
    PRICED_PATHS = (
        "Whatever each person costs, those who are left pay for the cheapest way along a chain.",
        _PIECES,
    )
    PRICED_LOADS = (
        "Whatever each task's price, the people's dearest convex loads are worth all the tasks.",
        _NAMED,
    )
    PACKING_PROGRAM = ("The linear program of bin packing bounds the stations.", _PLAIN)
    CONVEX_LOADS = ("The same program over convex loads bounds the stations.", _PLAIN)
    IDLE_AT_THE_ENDS = ("What one end of the line must waste, the other cannot use.", _PLAIN)

    # Dominance rules and reductions.
    MERGED_TASKS = (
        "Tasks that must share a station are one task, with all that lies between them.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, *_NAMED),
    )
    REVERSAL = (
        "The line can be filled from its last station, with its links reversed.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, *_NAMED),
    )
    EQUAL_STATES = (
        "Partial balances of the same tasks, and no other cost, have the same completions.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U, *_NAMED),
    )
    MAXIMUM_LOAD = (
        "A load need not leave out a ready task that fits, unless a rule may need it later.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U, *_NAMED),
    )
    SMALLEST_CREW = (
        "A load needs no more workers than the fewest who can do it.",
        (*_PLAIN, *_ZONING, *_LOADS, _CREWS, _U),
    )
    TASK_DOMINANCE = (
        "Of two ready tasks, the longer one with all the other's followers may come first.",
        _PLAIN,
    )
    STATE_DOMINANCE = ("A state is needless beside one that has less left to do.", _PLAIN)
    FEWER_TASKS_LEFT = (
        "The same people are no worse off with a part of the same tasks to do.",
        _NAMED,
    )
    EQUAL_PEOPLE = ("People with the same times can change places.", _NAMED)
    FURTHEST_PIECE = (
        "In a chain, the same people are best as far on as they get, or before a limited task.",
        _PIECES,
    )
    FREE_TASKS_NOW = (
        "A load need not leave out a ready task that fits, has no partner and costs no move.",
        _WHOLE_TASKS,
    )
    FREE_TASKS_LAST = (
        "With no limit on stations, tasks that hold up no restricted task can wait until the end.",
        (*_PLAIN, *_ZONING),
    )

    def __init__(self, claim: str, holds_under: Iterable[Rule]) -> None:
        self.claim, self.holds_under = claim, frozenset(holds_under)


def sound_under(used: Iterable[Rule]) -> frozenset[Pruning]:
    """The pruning that holds for a line with these rules."""
    used = frozenset(used)
    return frozenset(pruning for pruning in Pruning if used <= pruning.holds_under)
