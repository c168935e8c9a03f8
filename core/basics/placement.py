"""Defines where a task is done."""

from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

# A station's tasks that it does not do whole, each with its count of a bundle's pieces.
Pieces = tuple[tuple[str, int], ...]


class Leg(StrEnum):
    """Names a side of a U-shaped line. A straight line has only the entry leg."""

    ENTRY = "entry"
    EXIT = "exit"


class Placement(NamedTuple):
    """Puts one task at one station."""

    task: str
    # Stations count from 1.
    station: int
    leg: Leg
    # This is the part of all units on which each person at the station does the task.
    share: Fraction


class Position(NamedTuple):
    """Names a station to which a task can be moved, and the leg there. None allows either leg."""

    station: int
    leg: Leg | None = None
