"""Merges a column whose cells list tasks. Each link is merged alone, so no two edits conflict."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from core.basics.lists import format_ids
from core.basics.message import Message, brief, listed
from core.basics.task import Column
from core.model.cells import with_cell
from core.model.draft import Row
from core.model.update.alignment import Sides
from core.model.update.changes import Cause, Change, Decisions, Subject
from core.model.update.table import Reference
from core.rules import COLUMNS

# A change that leaves more tasks of a list as they were shows only the others.
_MOST_REPEATED = 2


class ListMerge:
    def __init__(
        self, sides: Sides, decisions: Decisions, column: Column, ids: Mapping[int, str]
    ) -> None:
        """`ids` has the id of each task of the merged draft, by its key."""
        self._base, self._ours, self._theirs = sides.base, sides.ours, sides.theirs
        self._decisions, self._column, self._ids = decisions, column, ids
        self._are_links = column is Column.PREDECESSORS

    def write_into(self, rows: dict[int, Row], order: Sequence[int]) -> None:
        """Rewrite each cell that is to list other tasks, or tasks with other ids."""
        ours, theirs, column = self._ours, self._theirs, self._column
        is_held = theirs.holds(column)
        if not (is_held or ours.holds(column)):
            return
        inserted = self._chain_links(order) if self._are_links and not is_held else {}
        # A short form such as 7-9 may mean other tasks once any id has come or gone.
        are_ids_alike = list(map(self._ids.get, ours.keys)) == ours.ids and len(order) == len(
            ours.ids
        )
        for key in order:
            side = ours if key in ours.index else theirs
            own = merged = side.references(key, column)
            if is_held and side is ours and key in theirs.index:
                merged = self._merged(key, own, rows[key])
            linked = list(dict.fromkeys([*self._remaining(merged), *inserted.get(key, ())]))
            if linked != merged:
                self._report(key, merged, linked, rows[key])
            if linked != own or not are_ids_alike:
                rows[key] = with_cell(rows[key], column, self._text(linked))

    def _merged(self, key: int, own: list[Reference], row: Row) -> list[Reference]:
        new = self._theirs.references(key, self._column)
        if set(own) == set(new):
            return own
        if key in self._base.index:
            old = self._base.references(key, self._column)
        else:
            # Without an earlier reading, the workbook is trusted with links, and adds restrictions.
            old = own if self._are_links and not self._base.keys else []
        # The workbook says nothing about a task that only the project has.
        dropped = {each for each in old if each in self._theirs.index or each not in self._ids}
        dropped.difference_update(new)
        added = [each for each in new if each not in old and each not in own]
        merged, cause = [each for each in own if each not in dropped] + added, Cause.WORKBOOK
        if merged == own:
            merged, cause = new, Cause.PROJECT
            if set(self._remaining(own)) == set(self._remaining(new)):
                return own
        elif set(merged) == set(new):
            merged = new
        choice = f"{self._ids[key]}:{self._column}"
        change = self._change(choice, cause, key, row, own, list(self._remaining(merged)))
        return merged if self._decisions.accepts(change) else own

    def _remaining(self, references: Iterable[Reference]) -> Iterator[Reference]:
        """Leave out the tasks that are gone. What followed one now follows its predecessors."""
        waiting, seen = list(references)[::-1], set()
        while waiting:
            if (each := waiting.pop()) in seen:
                continue
            seen.add(each)
            if isinstance(each, str) or each in self._ids:
                yield each
            elif self._are_links:
                side = self._ours if each in self._ours.index else self._theirs
                waiting += side.references(each, self._column)[::-1]

    def _chain_links(self, order: Sequence[int]) -> dict[int, list[int]]:
        """Link new tasks into a chain that runs past them, since the workbook has no links."""
        links: dict[int, list[int]] = {}
        unlinked: list[int] = []
        above: list[int] = []
        new: list[int] = []

        def follows(key: int, others: list[int]) -> bool:
            own = self._remaining(self._ours.references(key, self._column))
            return not set(own).isdisjoint(others)

        for key in order:
            if key not in self._ours.index:
                new.append(key)
                continue
            if new and follows(key, above):
                chain = [*above, *new, key]
                links |= {later: [earlier] for earlier, later in pairwise(chain)}
            else:
                unlinked += new
            above, new = [key], []
        if unlinked := unlinked + new:
            ids = listed(self._ids[key] for key in unlinked)
            note = Message("The workbook has no links. Enter those of {ids}.", ids=ids)
            self._decisions.notes.append(note)
        return links

    def _report(self, key: int, before: list[Reference], after: list[Reference], row: Row) -> None:
        """Record a change that follows from a removed or a new task."""
        gone = [each for each in before if each in self._ours.index and each not in self._ids]
        if self._are_links and (gone or set(after) - set(self._remaining(before))):
            self._decisions.accepts(self._change("", Cause.WORKBOOK, key, row, before, after))
        elif gone:
            self._decisions.notes.append(
                Message(
                    'Task {task} loses its "{column}" with {ids}, which is removed.',
                    task=brief(self._ids[key]),
                    column=COLUMNS[self._column].title,
                    ids=self._former_text(gone),
                )
            )

    def _change(
        self,
        choice: str,
        cause: Cause,
        key: int,
        row: Row,
        before: list[Reference],
        after: list[Reference],
    ) -> Change:
        subject, title = (
            Subject.LINKS if self._are_links else Subject.CELL,
            COLUMNS[self._column].title,
        )
        texts = self._former_text(before), self._text(after)
        if len(same := set(before).intersection(after)) > _MOST_REPEATED:
            lost, gained = ([each for each in ids if each not in same] for ids in (before, after))
            texts = f"… {self._former_text(lost)}", f"… {self._text(gained)}"
        return Change(choice, subject, cause, title, *texts, self._ids[key], row.name)

    def _text(self, references: Iterable[Reference]) -> str:
        return format_ids(each if isinstance(each, str) else self._ids[each] for each in references)

    def _former_text(self, references: Iterable[Reference]) -> str:
        def former(key: int) -> str:
            return (self._ours if key in self._ours.index else self._theirs).id(key)

        return format_ids(each if isinstance(each, str) else former(each) for each in references)
