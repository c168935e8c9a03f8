"""Simulated annealing with a weight on each constraint, which grows while that is broken.

Links, the number of a task's sharers and their being neighbours hold throughout. All other rules
are paid for in the energy: the overload of each station, its faults, the machines short, and moves.
"""

import math

from core.solver.kernels.floor.costs import cost, measure, time_cost
from core.solver.kernels.floor.model import (
    Floor,
    copy_placements,
    fraction,
    live,
    spot_of,
    window,
)
from core.solver.kernels.floor.rearranging import propose_rearrangement
from core.solver.kernels.floor.recut import propose_recut
from core.solver.kernels.floor.transfers import carry_out, propose_chain
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import HALT, peek

# After each batch a weight grows by this share if its rule is broken, or else decays.
_FAULT_GROWTH, _TIME_GROWTH, _DECAY = 0.05, 0.02, 0.02
# No weight grows beyond so many times its least value.
_HEAVIEST = 1e4


@inner
def _least_rise(floor: Floor) -> float:
    """The energy rises by at least this, judged by the drafts' loads and stays alone."""
    search, rise = floor.search[0], 0.0
    for i in range(search.drafts):
        station = floor.stations[floor.drafts[i]]
        old, new = floor.contents[station.live], floor.contents[station.live ^ 1]
        if new.workers < 0:
            return math.inf
        rise += time_cost(floor, station, new.load, new.workers) - cost(floor, station, old)
        rise += search.move_weight * (old.stays - new.stays)
    for i in range(len(floor.stocks)):
        rise -= floor.stocks[i].weight * max(floor.stocks[i].used - floor.stocks[i].limit, 0)
    return rise


@inner
def _rise(floor: Floor) -> float:
    """Complete and measure the drafts. Returns the rise in energy if they go live."""
    search, stocks, rise = floor.search[0], floor.stocks, 0.0
    for i in range(search.drafts):
        row = floor.stations[floor.drafts[i]].live
        if floor.contents[row ^ 1].size < 0:
            copy_placements(floor, row, row ^ 1)
    for i in range(search.transfers):
        if not carry_out(floor, floor.transfers[i]):
            return math.inf
    for s in range(len(stocks)):
        stocks[s].change = 0
    for i in range(search.drafts):
        station = floor.stations[floor.drafts[i]]
        old, new = floor.contents[station.live], floor.contents[station.live ^ 1]
        measure(floor, station.live ^ 1)
        if search.is_finishing and (new.faults > 0 or new.peak > new.workers * search.limit):
            return math.inf
        rise += cost(floor, station, new) - cost(floor, station, old)
        rise += search.move_weight * (old.stays - new.stays)
        for s in range(len(stocks)):
            stocks[s].change += (
                floor.machines[station.live ^ 1, s] - floor.machines[station.live, s]
            )
    for s in range(len(stocks)):
        short = stocks[s].used - stocks[s].limit
        rise += stocks[s].weight * (max(short + stocks[s].change, 0) - max(short, 0))
    return rise


@inner
def _flip(floor: Floor) -> None:
    """Swap the drafts with the live contents, and bring the tasks' spots up to date."""
    for is_adding in range(2):
        for i in range(floor.search[0].drafts):
            station = floor.stations[floor.drafts[i]]
            station.live ^= is_adding
            for k in range(floor.contents[station.live].size):
                placement = floor.placements[station.live, k]
                task = floor.tasks[placement.task]
                spot, at = spot_of(floor, floor.drafts[i], placement.leaving), task.spots
                if is_adding:
                    floor.spots[at + task.sharers] = spot
                    task.sharers += 1
                else:
                    while floor.spots[at] != spot:
                        at += 1
                    task.sharers -= 1
                    floor.spots[at] = floor.spots[task.spots + task.sharers]
                task.first, task.last = 2 * len(floor.stations), 0
                for at in range(task.spots, task.spots + task.sharers):
                    task.first = min(task.first, floor.spots[at])
                    task.last = max(task.last, floor.spots[at])


@inner
def _keeps_order(floor: Floor) -> bool:
    """Whether the stations that have just gone live keep the rules that always hold."""
    search, fine = floor.search[0], True
    for i in range(search.drafts):
        k = floor.drafts[i]
        row = floor.stations[k].live
        for at in range(floor.contents[row].size):
            task = floor.tasks[floor.placements[row, at].task]
            low, high = window(floor, task)
            fine &= (task.sharers <= task.most_sharers) & (low <= task.first) & (task.last <= high)
            fine &= (task.last - task.first < task.sharers) | (search.is_free != 0)
        if search.numbered:
            for later in range(max(k, 1), min(k + 2, len(floor.stations))):
                fine &= live(floor, later - 1).workers > 0 or live(floor, later).workers == 0
        search.effort += floor.contents[row].size
    return fine


@inner
def _list_if_unfit(floor: Floor, k: int) -> None:
    search, station, own = floor.search[0], floor.stations[k], live(floor, k)
    is_unfit = own.faults > 0 or own.peak > own.workers * search.limit
    if is_unfit and station.listed < 0:
        station.listed, floor.unfit[search.unfit] = search.unfit, k
        search.unfit += 1
    elif not is_unfit and station.listed >= 0:
        search.unfit -= 1
        last = floor.unfit[search.unfit]
        floor.unfit[station.listed], floor.stations[last].listed = last, station.listed
        station.listed = -1


@inner
def _book(floor: Floor) -> None:
    """Bring the counts of the whole line up to date with the stations that have gone live."""
    search = floor.search[0]
    for i in range(search.drafts):
        k = floor.drafts[i]
        old, new = floor.contents[floor.stations[k].live ^ 1], live(floor, k)
        search.moves += old.stays - new.stays
        if new.place >= 0:
            floor.station_at[new.place] = k
        for seat in range(len(floor.bench) if old.person != new.person else 0):
            if floor.bench[seat] == new.person:
                floor.bench[seat] = old.person
        _list_if_unfit(floor, k)
    for s in range(len(floor.stocks)):
        floor.stocks[s].used += floor.stocks[s].change


@inner
def _step(floor: Floor) -> bool:
    """Try one move, or at first load the drafts that Python wrote. Returns whether it was made."""
    search, allowance = floor.search[0], math.inf
    search.step += 1
    search.effort += 2
    search.drafts = search.transfers = 0
    if search.is_loaded:
        way = fraction(floor.random)
        if way < search.recuts:
            proposed = propose_recut(floor)
        elif way < search.recuts + search.rearrangements:
            proposed = propose_rearrangement(floor)
        else:
            proposed = propose_chain(floor)
        if not proposed:
            return False
        allowance = -search.temperature * math.log(fraction(floor.random))
        if _least_rise(floor) >= allowance:
            return False
    else:
        search.is_loaded, search.drafts = 1, len(floor.stations)
        for k in range(search.drafts):
            floor.drafts[k] = k
    if _rise(floor) >= allowance:
        return False
    for turn in range(2):
        _flip(floor)
        if turn == 0 and _keeps_order(floor):
            _book(floor)
            return True
    return False


@inner
def _is_valid(floor: Floor) -> bool:
    search = floor.search[0]
    valid = (search.unfit == 0) & (search.moves <= search.max_moves)
    for s in range(len(floor.stocks)):
        valid &= floor.stocks[s].used <= floor.stocks[s].limit
    return valid


@inner
def _record(floor: Floor) -> None:
    """Keep the live balance as the best, and ask for a better one."""
    search, count = floor.search[0], len(floor.stations)
    search.value = 0
    for k in range(count):
        own = live(floor, k)
        floor.contents[2 * count + k] = own
        copy_placements(floor, floor.stations[k].live, 2 * count + k)
        search.value = max(search.value, own.peak // max(own.workers, 1))
    search.effort += (count + len(floor.tasks)) // 2
    if search.value > search.enough:
        search.limit = search.value - 1
        search.target = min(search.target, search.limit - int(search.limit * search.gap))
        for k in range(count):
            _list_if_unfit(floor, k)
    else:
        search.batches = 0


@inner
def _adapted(weight: float, least: float, is_broken: bool) -> float:
    if is_broken:
        return min(weight * (1 + _FAULT_GROWTH), least * _HEAVIEST)
    return weight + (least - weight) * _DECAY


@inner
def _reweigh(floor: Floor) -> None:
    """Raise the weight of what is broken. Those of the times keep a mean of 1."""
    search, total = floor.search[0], 0.0
    price = search.fault_price
    for k in range(len(floor.stations)):
        station, own = floor.stations[k], live(floor, k)
        station.fault_weight = _adapted(station.fault_weight, price, own.faults > 0)
        station.time_weight += (1 - station.time_weight) * _DECAY
        station.time_weight += _TIME_GROWTH * (own.peak > own.workers * search.limit)
        total += station.time_weight
    for k in range(len(floor.stations)):
        floor.stations[k].time_weight *= len(floor.stations) / total
    for s in range(len(floor.stocks)):
        stock = floor.stocks[s]
        stock.weight = _adapted(stock.weight, price, stock.used > stock.limit)
    change = 1.02 if search.moves > search.max_moves else 0.98
    least = search.least_move_weight
    search.move_weight = min(max(search.move_weight * change, least), least * _HEAVIEST**2)


@kernel
def anneal(floor: Floor, effort: int) -> None:
    """Load the start if it is new. Then go on with the round, until this effort is spent."""
    search = floor.search[0]
    end = search.effort + effort
    while not search.is_loaded or (
        search.batches and search.effort < end and not peek(floor.halt, HALT)
    ):
        if _step(floor) and not search.is_finishing and _is_valid(floor):
            _record(floor)
        if search.batches and search.effort >= search.batch_end:
            search.batches -= 1
            search.batch_end = search.effort + search.batch
            search.temperature *= search.cooling
            if not search.is_finishing:
                _reweigh(floor)
