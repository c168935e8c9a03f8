"""Collects what a reading skipped or assumed, and what it has to ask."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from core.formats.reading.flags import flag_for
from core.formats.reading.model import Choice, ImportOptions, Question

_MOST_QUESTIONS = 50


@dataclass
class Findings:
    # As the user gave them.
    options: ImportOptions
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def ask(self, cause: str, option: str, answers: Mapping[str, Any]) -> None:
        """`answers` gives a value of `option` for each label; the first is the one taken."""
        if len(self.questions) < _MOST_QUESTIONS:
            choices = tuple(
                Choice(label, replace(self.options, **{option: value}))
                for label, value in answers.items()
            )
            known = len(self.options.cells)
            flags = (
                flag_for(option, replace(choice.options, cells=choice.options.cells[known:]))
                for choice in choices
            )
            self.questions.append(Question(cause, " or ".join(flags), choices))

    def ask_cells(self, cause: str, answers: Mapping[str, Mapping[str, str]]) -> None:
        """Each answer gives new texts for some cells."""
        known = self.options.cells
        self.ask(cause, "cells", {k: known + tuple(cells.items()) for k, cells in answers.items()})

    def settle(self, cell: str, written: str, readings: Sequence[str]) -> None:
        """Report how a cell that is not as it was typed is read, or ask if it has two readings."""
        if len(readings) == 1:
            self.repairs.append(f"{cell} ({written}) as {readings[0]}")
        else:
            either = " or ".join(f'"{reading}"' for reading in readings)
            self.ask_cells(
                f"Cell {cell} holds {written}, which may stand for {either}.",
                {reading: {cell: reading} for reading in readings},
            )

    def all_notes(self) -> tuple[str, ...]:
        repaired = (
            [f"Read {several('cell', dict.fromkeys(self.repairs), 20)}."] if self.repairs else []
        )
        return (*self.notes, *repaired)


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    texts = list(map(str, items))
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def several(noun: str, items: Iterable[object], most: int = 8) -> str:
    """Such as "row 3" or "rows 1, 2 and 5"."""
    texts = list(items)
    return f"{noun}{'s' if len(texts) > 1 else ''} {listed(texts, most)}"


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 40 else f'"{text[:39]}…"'
