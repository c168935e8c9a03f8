"""Chooses which of today's stations each station of a balance is."""

from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from core.basics.stations import Runs, runs_of
from core.model.balance import Balance
from core.rules.pins import pins_of


class _Choice(NamedTuple):
    """Places for the stations so far, as a chain from the last one that has a place."""

    place: int
    score: int
    station: int
    earlier: "_Choice | None"


def with_best_places(balance: Balance, *, opening_price: int = 0) -> Balance:
    """Give the stations the places that move the fewest tasks, and then the fewest people.

    The balance stays as it is if its line's stations may not close or open, or if no places keep
    the allowed stations and the pins. A station that has none of today's places costs
    `opening_price` moves.
    """
    line = balance.line
    if not line.options.open_or_close:
        return balance
    pins, count = pins_of(line), len(balance.stations)
    homes = {person.name: person.current_station for person in line.present}
    # The choices that no other beats: both the last place and the score rise along the list.
    front = [_Choice(0, 0, 0, None)]
    for number, ids in enumerate(balance.stations, 1):
        tasks = [line.task(i) for i in ids if i in line.index]
        allowed = {runs_of(task.allowed_stations) for task in tasks if task.allowed_stations}
        allowed |= {((pins[i], pins[i]),) for i in ids if i in pins}
        gains = Counter[int | None]()
        for task in tasks:
            gains[task.current_station] += count + 1
        gains[homes.get(balance.persons[number - 1] or "")] += 1
        for place in line.current_places if opening_price else ():
            gains[place] += opening_price * (count + 1)
        places = {place for place in gains if place and _next_allowed(allowed, place) == place}
        if allowed:
            places |= {p for each in front if (p := _next_allowed(allowed, each.place + 1))}
        choices = [] if allowed else list(front)
        for place in places:
            if index := bisect_left(front, place, key=lambda choice: choice.place):
                best = front[index - 1]
                choices.append(_Choice(place, best.score + gains[place], number, best))
        front = []
        for choice in sorted(choices, key=lambda choice: (choice.place, -choice.score)):
            if not front or choice.score > front[-1].score:
                front.append(choice)
        if not front:
            return balance
    chosen: list[int | None] = [None] * count
    last = front[-1]
    while last.earlier:
        chosen[last.station - 1], last = last.place, last.earlier
    return replace(balance, places=_filled(chosen, line.current_station_count))


def _next_allowed(allowed: set[Runs], least: int) -> int | None:
    """Return the first place from `least` on that lies in every one of these sets."""
    while True:
        firsts = [next((max(a, least) for a, b in runs if b >= least), 0) for runs in allowed]
        if 0 in firsts:
            return None
        if max(firsts, default=least) == least:
            return least
        least = max(firsts)


def _filled(places: list[int | None], today: int) -> tuple[int | None, ...]:
    """Give stations that have no place one that is free. Only today's count, if there are any."""
    limits, limit = [], today + 1 if today else len(places) + max(filter(None, [1, *places])) + 1
    for place in reversed(places):
        limit = min(place or limit, limit)
        limits.append(limit)
    last = 0
    for index, limit in enumerate(reversed(limits)):
        if places[index] is None and last + 1 < limit:
            places[index] = last + 1
        last = places[index] or last
    return tuple(places)
