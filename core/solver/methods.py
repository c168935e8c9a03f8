"""Chooses the searcher for a line."""

from itertools import chain
from pkgutil import resolve_name

from core.basics.goal import Method
from core.basics.message import Message, listed
from core.model.line import Line
from core.solver.searcher import Searcher

# The fastest first. Each is imported only once a line needs it.
_SEARCHERS = {
    Method.AUTO: (
        "plain:PlainSearcher",
        "general:GeneralSearcher",
        "chain:ChainSearcher",
        "team:TeamSearcher",
        "mixed:MixedSearcher",
    ),
    Method.FILTER_AND_FAN: ("filter_and_fan:FilterAndFan",),
}


def searcher_for(line: Line, method: Method) -> type[Searcher]:
    """The fastest that takes every rule in use, and suits the line.

    Raises ValueError if there is none.
    """
    for searcher in map(_load, _SEARCHERS[method]):
        lacking = [rule for rule in line.rules if not searcher.takes(rule)]
        if not lacking and searcher.suits(line):
            return searcher
    raise ValueError(
        Message(
            "the method {method} cannot balance a line with {rules}",
            method=method.value,
            rules=listed(rule.title for rule in lacking),
        )
    )


def warm_up_all() -> None:
    for name in chain(*_SEARCHERS.values()):
        _load(name).warm_up()


def _load(name: str) -> type[Searcher]:
    return resolve_name(f"core.solver.{name}")
