"""Sorts the changes of an update under the headings that the window and the text show."""

from collections.abc import Iterable
from itertools import chain

from core.basics.message import Message
from core.model.update.changes import Cause, Change, Subject

STAYING = Message("Stays as in the project")
_TITLES: dict[Cause | Subject, str] = {
    Cause.UNSURE: Message("Please confirm"),
    Cause.BOTH: Message("Please choose"),
    Subject.TIME: Message("Times"),
    Subject.ADDED: Message("New tasks"),
    Subject.REMOVED: Message("Removed tasks"),
    Subject.LINKS: Message("Links"),
    Subject.LINE: Message("The whole line"),
    Subject.TEAM: Message("Team"),
    Subject.CELL: Message("Other cells"),
    Subject.ID: Message("New ids"),
    Cause.PROJECT: STAYING,
}


def grouped(changes: Iterable[Change]) -> dict[str, list[Change]]:
    """Return the changes by heading, with the questions first and those of a task together."""
    groups: dict[str, dict[str, list[Change]]] = {title: {} for title in _TITLES.values()}
    for change in changes:
        by_task = groups[_TITLES.get(change.cause) or _TITLES[change.subject]]
        by_task.setdefault(change.task, []).append(change)
    return {title: list(chain(*tasks.values())) for title, tasks in groups.items() if tasks}
