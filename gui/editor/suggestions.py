"""Suggests the tasks that a half-typed list of ids may mean, without Qt."""

import re
from collections.abc import Sequence

from core import Task
from core.basics.lists import NONE_WORDS
from core.basics.text import fold

MOST = 50


def suggest(typed: str, tasks: Sequence[Task], own_id: str) -> tuple[int, list[Task]]:
    """Return where the unfinished id starts, and the tasks whose id or name it may begin."""
    after_separator = max(typed.rfind(";"), typed.rfind(",")) + 1
    ids = {task.id for task in tasks}
    # Ids may hold spaces, and spaces may also stand between ids.
    for word in re.finditer(r"\S+", typed[after_separator:]):
        start = after_separator + word.start()
        piece = fold(typed[start:])
        listed = {own_id, "", *re.split(r"\s*[;,]\s*", typed[:start].strip())}
        free = [task for task in tasks if task.id not in listed]
        found = sorted(
            (task for task in free if fold(task.id).startswith(piece)),
            key=lambda task: len(task.id),
        )
        if not piece[0].isdigit() and piece not in NONE_WORDS:
            found += (
                task
                for task in free
                if f" {piece}" in f" {fold(task.name)}" and not fold(task.id).startswith(piece)
            )
        if found:
            return start, found[:MOST]
        if word[0] not in ids:
            break
    return len(typed), []


def is_certain(piece: str, found: Sequence[Task]) -> bool:
    """Tell whether `piece` is part of one task's name, and not the id of a task to come."""
    return len(found) == 1 and len(piece) >= 3 and not any(map(str.isdigit, piece))
