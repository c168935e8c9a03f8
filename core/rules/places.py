"""Lets any of today's stations close, and a new one open anywhere.

A station then has a place: its number on the floor, or None if it is new. Current stations, allowed
stations, pins and moves speak of places. Without this rule a station's place is its position.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from core.basics.message import Message
from core.basics.task import Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import Rule, Term, Violation
from core.rules.settings import Setting, read_switch


class Places(Rule):
    title = Message("stations that close or open")
    settings = (
        Setting(
            "open_or_close",
            Message("Stations may close or open"),
            Message("Any of today's stations may close, and a new one may open anywhere."),
            "",
            read_switch,
        ),
    )

    def shapes(self, balance: BalanceLike) -> bool:
        return balance.places != tuple(range(1, len(balance.places) + 1))

    def summary(self, line: LineLike) -> Iterator[str]:
        yield Message("stations may close or open")

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        kept = [place for place in balance.places if place is not None]
        if self.shapes(balance) and not balance.line.options.open_or_close:
            yield Violation(
                (), Message("a station closes or opens, which this line does not allow")
            )
        elif any(one >= other for one, other in pairwise([0, *kept])):
            yield Violation((), Message("the stations are not in the order of their places"))

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        yield Term(self, (), line.options.open_or_close)


PLACES = Places()
