"""Tries the answers to a reading's questions, so that none is offered which leads nowhere."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from core.basics.lists import is_none
from core.basics.problem import errors
from core.basics.task import Column
from core.formats.reading.flags import flags_for
from core.formats.reading.interface import Imported, ImportOptions, ReadError

# Each answer costs a whole reading. A short table counts as this long.
_MOST_ROWS_IN_ALL, _LEAST_ROWS = 20_000, 400


def with_usable_answers(
    read: Callable[[ImportOptions], Imported], given: ImportOptions
) -> Imported:
    imported = read(given)
    budget = _MOST_ROWS_IN_ALL // max(len(imported.draft.rows), _LEAST_ROWS)
    questions = list(imported.questions)
    for place, question in enumerate(questions):
        # The readings of a cell are known to fit, and a sheet with faults may be the right one.
        is_known = any(
            (choice.options.cells, choice.options.sheet) != (given.cells, given.sheet)
            for choice in question.choices
        )
        if is_known or not 1 < len(question.choices) <= budget:
            continue
        budget -= len(question.choices)
        readings = {}
        for choice in question.choices:
            with suppress(ReadError):
                readings[choice] = read(choice.options)
        sound = [reading for reading in readings.values() if _is_usable(reading)]
        # Dropping all links always removes their faults, so it must not hide the other answers.
        choices = tuple(
            choice
            for choice, reading in readings.items()
            if reading in sound or not any(_has_links(s) >= _has_links(reading) for s in sound)
        )
        if choices:
            questions[place] = replace(question, flag=flags_for(choices, given), choices=choices)
            if choices[0] != question.choices[0]:
                imported = readings[choices[0]]
    return replace(imported, questions=tuple(questions))


def _is_usable(reading: Imported) -> bool:
    """Tell whether a reading has only rare typing errors, and no loop or missing time."""
    faults, rows = errors(reading.checked.problems), reading.draft.rows
    return len(faults) <= max(1, len(rows) / 20) and not any(
        fault.row is None
        or fault.is_shared
        or (fault.field is Column.TIME and is_none(rows[fault.row].time))
        for fault in faults
    )


def _has_links(reading: Imported) -> bool:
    return any(row.predecessors for row in reading.draft.rows)
