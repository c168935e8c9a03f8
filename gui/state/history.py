"""Implements undo and redo. A step swaps the project's values for those that it keeps."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.model.scenario import Project, Scenario

_OF_SCENARIO = tuple(field.name for field in fields(Scenario) if field.init)
_OF_PROJECT = tuple(field.name for field in fields(Project) if field.name != "scenario")


def values_of(project: Project) -> dict[str, Any]:
    """Return the fields of the project and of the scenario on screen, in one mapping."""
    own = {name: getattr(project, name) for name in _OF_PROJECT}
    return own | {name: getattr(project.scenario, name) for name in _OF_SCENARIO}


def changed(project: Project, values: Mapping[str, Any]) -> Project:
    own = dict(values)
    if inner := {name: own.pop(name) for name in _OF_SCENARIO if name in own}:
        own["scenario"] = replace(own.get("scenario", project.scenario), **inner)
    return replace(project, **own) if own else project


@dataclass
class Step:
    text: str
    # These are the fields that were set. Others may have changed as a consequence.
    names: set[str]
    # Undo and redo swap these two: the project to return to, and the one that the step left.
    other: Project
    applied: Project
    is_result: bool = False


class UndoHistory(QUndoStack):
    """An undo stack that inserts a search's result at the step where the search began.

    What the user did meanwhile stays on top, and what they undid can still be redone.
    """

    def __init__(
        self, read: Callable[[], Project], write: Callable[[Project, bool], None], parent: QObject
    ) -> None:
        """Create the stack. `write` is also told whether the document held that project before."""
        super().__init__(parent)
        self._read, self._write = read, write
        self._steps: list[Step] = []
        self._is_rebuilding = False
        # During a search, this counts the steps before it that are not undone.
        self._search_began: int | None = None
        # This is the last step, while a next one of the same name may still merge into it.
        self._merging: Step | None = None
        # The search's result is to become part of this step.
        self._joined: Step | None = None

    def forget(self) -> None:
        self._steps, self._merging, self._search_began = [], None, None
        self.clear()

    def begin_search(self, joins: bool) -> None:
        """Mark where a search begins. If it `joins` the last step, one Undo takes back both."""
        self._joined = self._steps[self.index() - 1] if joins and self.index() else None
        self._search_began, self._merging = self.index(), None

    def end_search(self) -> None:
        self._search_began = self._joined = None

    def record(self, step: Step, merges: bool) -> None:
        """Add a step that has already been applied."""
        steps, done = self._steps, self.index()
        last = steps[done - 1] if done else None
        merging = self._merging if merges and last and last.text == step.text else None
        if last and last is (self._joined if step.is_result else merging):
            last.applied, last.names = step.applied, last.names | step.names
            return
        self._merging = step if merges else None
        if step.is_result:
            place = done if self._search_began is None else self._search_began
            steps.insert(place, step)
            self._rebuild(place, done + 1)
        else:
            steps[done:] = [step]
            self._rebuild(done, done + 1)

    def undo(self) -> None:
        """Undo the last step. During a search, skip results and undo the last edit."""
        if self._search_began is not None:
            steps, done = self._steps, self.index()
            last = next((i for i in reversed(range(done)) if not steps[i].is_result), None)
            if last is None:
                return
            steps.insert(done - 1, steps.pop(last))
            self._rebuild(last, done)
            self._search_began = min(self._search_began, done - 1)
        super().undo()

    def _rebuild(self, first: int, done: int) -> None:
        """Fill Qt's stack again from `first` on, since it cannot insert a command."""
        self._is_rebuilding = True
        self.setIndex(first)
        for step in self._steps[first:]:
            self.push(_Command(step, self._swap))
        self.setIndex(done)
        self._is_rebuilding = False

    def _swap(self, step: Step) -> None:
        if self._is_rebuilding:
            return
        self._merging, now = None, self._read()
        if now is step.applied:
            self._write(step.other, True)
        else:
            # A search's result has arrived since this step, and is kept.
            kept = values_of(step.other)
            self._write(changed(now, {name: kept[name] for name in step.names}), False)
        step.other, step.applied = now, self._read()


class _Command(QUndoCommand):
    def __init__(self, step: Step, swap: Callable[[Step], None]) -> None:
        # Menus read an ampersand as a shortcut, and Qt splits a command's text at a line break.
        super().__init__(" ".join(step.text.split()).replace("&", "&&"))
        self._step, self._swap = step, swap

    def redo(self) -> None:
        self._swap(self._step)

    undo = redo
