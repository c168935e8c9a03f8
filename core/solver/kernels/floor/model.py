"""The arrays of the local search, and the small steps that all its moves share.

A move writes a *draft* of each station that it changes. The drafts are measured, and then either
dropped or made the stations' live contents, so nothing has to be undone.

A task's *spot* is its place on the unit's way: its station, or on the exit leg of a U the station's
mirror image behind the last one.
"""

from typing import NamedTuple

import numpy as np

from core.solver.kernels.general.model import Record, Records, record
from core.solver.kernels.jit import inner
from core.solver.kernels.lists import Flags
from core.solver.kernels.machine import Ints, random_below

TASK = record(
    "",
    small=(
        # Ranges of `Floor.lists`. `mates` move with it, since they must share its stations.
        # `allowed` has both ends of each run of places; `restricted` says whether that counts.
        "before before_end after after_end apart apart_end together together_end "
        "mates mates_end kinds kinds_end allowed allowed_end restricted "
        # Its place today or -1, and the largest crew that it allows or 0.
        "current max_workers most_sharers "
        # Its spots are `sharers` entries of `Floor.spots` from `spots` on, from `first` to `last`.
        "spots sharers first last "
        # Working fields of a recut: the pieces to deal out, and how many more may share them.
        "pool spare"
    ),
)
# `leaving` is 1 on the exit leg of a U.
PLACEMENT = np.dtype([("task", "i4"), ("pieces", "i2"), ("leaving", "i2")])
CONTENTS = record(
    # `size` counts the placements. `load` is the first need, and `peak` the heaviest.
    "size person place workers load peak "
    # The tasks that are at today's place.
    "stays",
    # How far it is from keeping its rules, and what finishing holds against it.
    "faults blemish",
)
STATION = record(
    # The row of its live contents. Row ^ 1 holds its draft, if `drafted` is the present step.
    "live drafted "
    # Its index in `Floor.unfit`, or -1.
    "listed",
    "time_weight fault_weight",
)
# `stock` is an index of `Floor.stocks` or -1. The last two are working fields.
KIND = record("column stock is_machine seen tasks")
STOCK = record("limit used change", "weight")
TRANSFER = record("task source target pieces leaving")
SEARCH = record(
    # The line. `numbered` says that no station may be left out before the last.
    "bundle reach default_max_workers max_moves has_pairs has_team has_places has_crews "
    "is_u is_free numbered "
    # Overload is measured from `target`. A balance is recorded if no station is above `limit`,
    # and ends the round if its `value`, the cycle time, is at most `enough`.
    "target limit value enough "
    # The counts of the present balance, and the lengths of `drafts` and `transfers`.
    "moves unfit drafts transfers "
    # `step` counts the moves tried, `mark` the uses of `Floor.marks`, and `effort` the work done.
    "step mark effort "
    # What is left of the round, in batches; the effort of one, and at which this one ends.
    "batches batch batch_end is_finishing is_loaded",
    # Energy is in ticks. The temperature is multiplied by `cooling` after each batch. The target
    # stays `gap` of the limit below it. `load_price` favours those who are quick at a task.
    "temperature cooling gap load_price move_weight least_move_weight fault_price "
    # The shares of the moves that begin at an unfit station, that recut, and that rearrange.
    "focus recuts rearrangements "
    # What finishing charges for a shared task or a worker beyond a station's first, for a machine,
    # a person moved and a squared load.
    "sharing_price machine_price person_price square_price",
)


class Floor(NamedTuple):
    """A line, and one thread's search on it."""

    search: Records
    tasks: Records
    lists: Ints
    # The ticks of one piece by person, task and need. Whoever is not `able` gets a long time.
    work: Ints
    able: Flags
    # A row a task and a column for each limited sum; a column's limit, and its usual amount.
    amounts: Ints
    sum_limits: Ints
    sum_scales: Ints
    kinds: Records
    kind_limits: Ints
    stocks: Records
    # Each person's place today, and for each place the station that last had it.
    homes: Ints
    station_at: Ints
    stations: Records
    # Two rows for each station, and then one each for the best balance. Placements are in
    # working order, and `machines` has a column for each stock.
    contents: Records
    placements: Records
    machines: Ints
    spots: Ints
    # Those who have no station.
    bench: Ints
    # The stations that are above the limit or break a rule.
    unfit: Ints
    # The move being tried: its stations, and the pieces that it has yet to carry between them.
    drafts: Ints
    transfers: Records
    # Working space: one entry for each task, twice; each need and sum; and each column of kinds.
    marks: Ints
    sequence: Ints
    totals: Ints
    kinds_used: Ints
    random: Ints
    halt: Ints


@inner
def below(random: Ints, limit: int) -> int:
    """A random number from 0 to `limit` - 1, made without a division."""
    return (random_below(random, 1 << 62) >> 31) * limit >> 31


@inner
def fraction(random: Ints) -> float:
    """A random number above 0 and below 1."""
    return ((random_below(random, 1 << 62) >> 22) + 0.5) / (1 << 40)


@inner
def near(random: Ints, centre: int, low: int, high: int) -> int:
    """A random number from `low` to `high` that is not `centre`, and mostly close to it."""
    span = (2 << 2 * below(random, 4)) - 1 if below(random, 8) else high - low
    low, high = max(low, centre - span), min(high, centre + span)
    drawn = low + below(random, high - low)
    return drawn + (drawn >= centre) if low < high else centre


@inner
def some_station(floor: Floor) -> int:
    search = floor.search[0]
    if search.unfit and fraction(floor.random) < search.focus:
        return floor.unfit[below(floor.random, search.unfit)]
    return below(floor.random, len(floor.stations))


@inner
def live(floor: Floor, station: int) -> Record:
    return floor.contents[floor.stations[station].live]


@inner
def draft(floor: Floor, station: int) -> int:
    """The row of the station's draft. A new one has the live figures, and a `size` of -1 until
    its placements are written."""
    search, own = floor.search[0], floor.stations[station]
    if own.drafted != search.step:
        own.drafted = search.step
        floor.drafts[search.drafts] = station
        search.drafts += 1
        floor.contents[own.live ^ 1] = floor.contents[own.live]
        floor.contents[own.live ^ 1].size = -1
    return own.live ^ 1


@inner
def copy_placements(floor: Floor, source: int, target: int) -> None:
    """From one row to another."""
    size = floor.contents[target].size = floor.contents[source].size
    for i in range(size):
        floor.placements[target, i] = floor.placements[source, i]


@inner
def new_mark(floor: Floor) -> int:
    """A number that no entry of `marks` has yet."""
    floor.search[0].mark += 1
    return floor.search[0].mark


@inner
def spot_of(floor: Floor, station: int, leaving: int) -> int:
    return 2 * len(floor.stations) - 1 - station if leaving else station


@inner
def station_of(floor: Floor, spot: int) -> int:
    return min(spot, 2 * len(floor.stations) - 1 - spot)


@inner
def window(floor: Floor, task: Record) -> tuple[int, int]:
    """The spots from the task's last predecessor to its first successor."""
    low, high = 0, (len(floor.stations) << floor.search[0].is_u) - 1
    for i in range(task.before, task.before_end):
        low = max(low, floor.tasks[floor.lists[i]].last)
    for i in range(task.after, task.after_end):
        high = min(high, floor.tasks[floor.lists[i]].first)
    return low, high


@inner
def wanted_place(floor: Floor, task: Record) -> int:
    """Today's place of the task or one that it is allowed, at random; -1 if it has neither."""
    runs = (task.allowed_end - task.allowed) // 2
    if runs == 0 or (task.current >= 0 and below(floor.random, 2)):
        return task.current
    run = task.allowed + 2 * below(floor.random, runs)
    first, last = floor.lists[run], min(floor.lists[run + 1], len(floor.station_at) - 1)
    return first + below(floor.random, last - first + 1)
