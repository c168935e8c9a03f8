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
        # The readings of a cell are known to fit. A sheet or a row with faults may be right.
        is_known = any(
            getattr(choice.options, name) != getattr(imported.given, name)
            for choice in question.choices
            for name in ("cells", "sheet", "keep_rows", "landmarks")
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
            questions[place] = replace(question, choices=choices)
            first, said = choices[0].options, imported.given
            rearranges = (first.ranges, first.add_times) != (said.ranges, said.add_times)
            if choices[0] != question.choices[0] or rearranges:
                # The later questions were about another reading.
                imported = replace(readings[choices[0]], given=said)
                del questions[place + 1 :]
    questions = [replace(q, flag=q.flag or flags_for(q.choices, given)) for q in questions]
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
