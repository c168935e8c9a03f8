"""Fits a found balance to the floor, without changing who does what."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.model.balance import Balance
from core.model.places import with_best_places
from core.rules.layout import FREE

# Weighing every place for every station takes their product in steps.
_MOST_STATIONS = 200


def settled(balance: Balance, max_moves: int | None) -> Balance:
    """Open no station just to save a few moves, and put a free layout's stations in order.

    A new station counts as the moves of an average station's tasks. Under a move limit, no more
    tasks move than before.
    """
    line = balance.line
    price = max(len(line.tasks) // len(balance.stations), 1)

    def is_sound(other: Balance) -> bool:
        return not other.violations and (
            max_moves is None or len(other.moves) <= len(balance.moves)
        )

    def cost(other: Balance) -> tuple[int, int]:
        return len(other.moves) + price * other.places.count(None), len(other.person_moves)

    others = list(filter(is_sound, _arrangements(balance, price)))
    return min([*others, balance], key=cost) if others else balance


def _arrangements(balance: Balance, price: int) -> Iterator[Balance]:
    line, count = balance.line, len(balance.stations)
    if line.options.layout == FREE:
        rows = [
            min(map(line.index.__getitem__, ids), default=len(line.tasks))
            for ids in balance.stations
        ]
        yield with_best_places(_reordered(balance, sorted(range(count), key=rows.__getitem__), ()))
        if line.options.open_or_close and line.has_current_stations:
            places = _matched_places(balance)
            order = sorted(range(count), key=lambda at: (places[at] is None, places[at] or 0))
            yield _reordered(balance, order, [places[at] for at in order])
    elif None in balance.places and balance.closed_places and count <= _MOST_STATIONS:
        yield with_best_places(balance, opening_price=price)


def _matched_places(balance: Balance) -> list[int | None]:
    """Give each station the place of its tasks or its person, the best pairs first. The stations
    that are left take the places that are left."""
    line, gains = balance.line, Counter[tuple[int, int | None]]()
    homes = {person.name: person.current_station for person in line.present}
    for at, (ids, person) in enumerate(zip(balance.stations, balance.persons, strict=True)):
        for task_id in ids:
            gains[at, line.task(task_id).current_station] += 2
        gains[at, homes.get(person or "")] += 1
    places: dict[int, int] = {}
    free = set(line.current_places)
    for (at, place), _ in gains.most_common():
        if place in free and at not in places:
            places[at] = place
            free.remove(place)
    left = iter(sorted(free))
    return [places.get(at) or next(left, None) for at in range(len(balance.stations))]


def _reordered(balance: Balance, order: Sequence[int], places: Sequence[int | None]) -> Balance:
    return replace(
        balance,
        stations=tuple(balance.stations[at] for at in order),
        workers=tuple(balance.workers[at] for at in order),
        persons=tuple(balance.persons[at] for at in order),
        pieces=tuple(balance.pieces[at] for at in order),
        places=tuple(places),
    )
