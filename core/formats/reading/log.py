"""Collects what a reading skipped or assumed, and what it has to ask."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from core.basics.message import Message, Plural, brief, either, listed
from core.formats.reading.cells.sheet import column_name
from core.formats.reading.interface import CellRange, ImportChoice, ImportOptions, ImportQuestion

_MOST_QUESTIONS = 50


@dataclass
class ReadingLog:
    # The options are those that the user gave, with nothing detected.
    options: ImportOptions
    notes: list[str] = field(default_factory=list)
    questions: list[ImportQuestion] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    demand_choices: tuple[ImportChoice, ...] = ()
    # Each step adds the options that it has detected, such as the unit.
    detected: dict[str, Any] = field(default_factory=dict)

    @property
    def settled(self) -> ImportOptions:
        return replace(self.options, **self.detected)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def choice(self, label: str, **changes: Any) -> ImportChoice:
        return ImportChoice(label, replace(self.options, **changes))

    def pointing(self, label: str, *ranges: CellRange, **changes: Any) -> ImportChoice:
        """Return an answer that says what some ranges hold."""
        return self.choice(label, ranges=(*self.options.ranges, *ranges), **changes)

    def cells_choice(self, label: str, cells: Iterable[tuple[str, str]]) -> ImportChoice:
        """Return an answer that gives new texts for some cells."""
        return self.choice(label, cells=(*self.options.cells, *cells))

    def ask(self, cause: str, *choices: ImportChoice) -> None:
        """Record a question. Until it is answered, the reading follows its first choice."""
        if len(self.questions) < _MOST_QUESTIONS:
            self.questions.append(ImportQuestion(cause, "", choices))

    def note_or_ask(self, cell: str, written: str, readings: Sequence[str]) -> None:
        """Note how a changed cell is read, or ask if it has two readings."""
        parts = {"cell": cell, "text": brief(written)}
        if len(readings) == 1:
            repair = Message("{cell} ({text}) as {reading}", reading=brief(readings[0]), **parts)
            self.repairs.append(repair)
        else:
            options = either([f'"{brief(reading)}"' for reading in readings])
            self.ask(
                Message(
                    "Cell {cell} holds {text}, which may stand for {readings}.",
                    readings=options,
                    **parts,
                ),
                *(self.cells_choice(brief(text), [(cell, text)]) for text in readings),
            )

    def all_notes(self) -> tuple[str, ...]:
        if not (repairs := dict.fromkeys(self.repairs)):
            return tuple(self.notes)
        cells = listed(repairs, 20)
        read = Plural("Read cell {cells}.", "Read cells {cells}.", len(repairs), cells=cells)
        return (*self.notes, read)


def quoted(text: str) -> str:
    return f'"{brief(text, 40)}"'


def column_title(column: int, label: str) -> str:
    """Name a column for a message."""
    return f"{column_name(column)} ({quoted(label)})" if label else column_name(column)
