"""Words what a balance changes on the floor: stations that close or open, and people who move."""

from core.basics.message import Message, Plural, listed
from core.model.balance import Balance
from core.rules.workers import crews_today

# More new stations than this are counted, and the chart shows where they are.
_MOST_SENTENCES = 2


def station_changes(balance: Balance) -> list[str]:
    """Say which stations close, and where one opens. Elsewhere the line just has another length."""
    line, found = balance.line, list[str]()
    if not (line.options.open_or_close and line.has_current_stations):
        return found
    if closed := balance.closed_places:
        names = listed(map(line.naming.name, closed))
        found.append(
            Plural("Station {names} closes.", "Stations {names} close.", len(closed), names=names)
        )
    opened = [
        (number, place)
        for number, place in enumerate(balance.places, 1)
        if place not in line.current_places and balance.stations[number - 1]
    ]
    if (count := len(opened)) > _MOST_SENTENCES:
        return [*found, Plural("{count} new station opens.", "{count} new stations open.", count)]
    for number, place in opened:
        if place is not None:
            found.append(Message("Station {name} opens.", name=balance.name_of(number)))
        elif number == 1:
            found.append(Message("A new station opens at the start."))
        else:
            before = balance.name_of(number - 1)
            found.append(Message("A new station opens after {name}.", name=before))
    return found


def crew_changes(balance: Balance) -> list[str]:
    """Say which of today's stations get more people, or fewer."""
    line, today = balance.line, crews_today(balance.line)
    return [
        Plural(
            "Station {name} has {count} person instead of {before}.",
            "Station {name} has {count} people instead of {before}.",
            workers,
            name=line.naming.name(place),
            before=today[place - 1],
        )
        for place, workers in zip(balance.places, balance.workers, strict=True)
        if place and place <= len(today) and workers != today[place - 1]
    ]


def person_changes(balance: Balance) -> list[str]:
    """Say for each person who changes place from where to where."""
    return [
        Message(
            "{name} goes from station {source} to {target}.",
            name=move.person.name,
            source=balance.line.naming.name(move.source),
            target=balance.name_of(move.target),
        )
        for move in balance.person_moves
    ]


def spare_people(balance: Balance) -> list[str]:
    """Name those who are here, but have no work in this balance."""
    busy = {name for name, ids in zip(balance.persons, balance.stations, strict=True) if ids}
    names = [person.name for person in balance.line.present if person.name not in busy]
    if not (names and any(busy)):
        return []
    return [Message("Free for other work: {names}.", names=listed(names, 30))]
