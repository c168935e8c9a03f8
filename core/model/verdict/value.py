"""Defines a verdict and its tone."""

from dataclasses import dataclass
from enum import Enum, auto


class Tone(Enum):
    GOOD = auto()
    # Neither good nor bad is proven.
    OPEN = auto()
    BAD = auto()


@dataclass(frozen=True)
class Verdict:
    """A headline and whole sentences of detail. They are plain text, and may hold users' words."""

    tone: Tone
    headline: str
    details: tuple[str, ...] = ()
    # Whether this very balance is proven best on what was asked.
    proven: bool = False
    # Two kinds of details are also kept apart: the result's notes, and what the proof assumes.
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def caveats(self) -> tuple[str, ...]:
        """The details that are shown even where there is no room for the others."""
        return self.notes + self.assumptions
