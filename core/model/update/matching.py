"""Finds the rows of two tables that are the same task: by id, or by name where ids have shifted."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from difflib import SequenceMatcher
from itertools import islice

from core.basics.message import Message
from core.model.update.changes import Cause, Change, Decisions, Subject
from core.model.update.table import Table

# From this many tasks whose ids went to other tasks, the ids have shifted as a whole.
_SHIFTED = 3
# Names are similar from this ratio of common letters on.
_SIMILAR = 0.6
# A renamed task is looked for among this many neighbours, which keeps the work linear.
_NEIGHBOURS = 8


class TaskMatcher:
    """Pairs the rows of an old and a new table. It asks about each pair that is unsure."""

    def __init__(self, old: Table, new: Table, decisions: Decisions) -> None:
        self._old, self._new, self._decisions = old, new, decisions
        # The rows that have no partner yet, in order.
        self._old_rows = dict.fromkeys(old.task_rows)
        self._new_rows = dict.fromkeys(new.task_rows)
        self._pairs: dict[int, int] = {}
        self._asked: set[tuple[int, int]] = set()

    def match(self, rows_may_shift: bool = True) -> dict[int, int]:
        """Return the old row of each new row that has one.

        In a workbook, ids that count the rows shift with them. In a project they do not.
        """
        old, new = self._old, self._new
        are_row_numbers = rows_may_shift and new.has_row_numbers
        if are_row_numbers and (set(old.names) - {""}).isdisjoint(new.names):
            self._match_without_names()
            return self._pairs
        by_name = self._unique(lambda table, row: table.names[row])
        old_ids, new_ids = set(old.ids), set(new.ids)
        moved = [(o, n) for o, n in by_name if old.ids[o] != new.ids[n]]
        contested = {(o, n) for o, n in moved if old.ids[o] in new_ids or new.ids[n] in old_ids}
        has_shifted = len(contested) >= _SHIFTED or (are_row_numbers and self._names_shift())
        for pair in by_name:
            if pair in contested and not has_shifted:
                self._ask(*pair, guess=True)
            else:
                self._pair(*pair)
        if not has_shifted:
            for pair in self._unique(lambda table, row: table.ids[row]):
                if not are_row_numbers or self._are_similar(*pair) or self._take_as_long(*pair):
                    self._pair(*pair)
                else:
                    self._ask(*pair, guess=True)
        self._match_repeated_names()
        if by_name and (has_shifted or 2 * len(moved) > len(by_name)):
            self._match_renamed()
        return self._pairs

    def match_additions(self, old_rows: Iterable[int], new_rows: Iterable[int]) -> dict[int, int]:
        """Pair rows that each side has added on its own. Here the same id may be chance."""
        self._old_rows, self._new_rows = dict.fromkeys(old_rows), dict.fromkeys(new_rows)
        for pair in self._unique(lambda table, row: (table.ids[row], table.names[row])):
            self._pair(*pair)
        for pair in self._unique(lambda table, row: table.names[row]):
            self._ask(*pair, guess=True)
        for pair in self._unique(lambda table, row: table.ids[row]):
            self._ask(*pair, guess=self._are_similar(*pair))
        return self._pairs

    def _match_without_names(self) -> None:
        """Match row numbers where no name is shared. The times show where rows came or went."""
        old, new = self._old, self._new
        same_id = self._unique(lambda table, row: table.ids[row])
        same_times = sum(self._take_as_long(*pair) for pair in same_id)
        if any(old.names) and any(new.names) and 2 * same_times <= len(same_id):
            # This is another line. With the same times, the names would have been translated.
            return
        if len(self._old_rows) == len(self._new_rows) or not old.has_row_numbers:
            for pair in same_id:
                self._pair(*pair)
            return
        olds, news = list(self._old_rows), list(self._new_rows)
        times = list(map(old.longest_time, olds)), list(map(new.longest_time, news))
        for _, start, end, new_start, new_end in SequenceMatcher(None, *times).get_opcodes():
            for pair in zip(olds[start:end], news[new_start:new_end], strict=False):
                if end - start == new_end - new_start:
                    self._pair(*pair)
                else:
                    self._ask(*pair, guess=True)

    def _names_shift(self) -> bool:
        """Tell whether an id now has a name that another id had, or the reverse."""
        old, new = self._old.names, self._new.names
        old_names, new_names = set(old) - {""}, set(new) - {""}
        same_id = self._unique(lambda table, row: table.ids[row])
        return any(
            old[o] != new[n] and (old[o] in new_names or new[n] in old_names) for o, n in same_id
        )

    def _match_repeated_names(self) -> None:
        """Tell tasks of one name apart by the task above them, and then by their times."""
        above = self._matched_above()
        for olds, news in self._groups(
            lambda t, row: t.names[row] and (t.names[row], above(t, row))
        ):
            if len(olds) == len(news):
                for pair in zip(olds, news, strict=True):
                    self._pair(*pair)
        for pair in self._unique(
            lambda t, row: t.names[row] and (t.names[row], t.longest_time(row))
        ):
            self._pair(*pair)
        for olds, news in self._groups(lambda table, row: table.names[row]):
            waiting = deque(olds)
            for new in news:
                for old in list(islice(waiting, _NEIGHBOURS)):
                    if self._ask(old, new, guess=True):
                        waiting.remove(old)
                        break

    def _match_renamed(self) -> None:
        """Ask about the rows that are left between the same two matched tasks."""
        for olds, news in self._groups(self._matched_above()):
            for position, new in enumerate(news):
                near = olds[max(position - _NEIGHBOURS, 0) : position + _NEIGHBOURS]
                free = (row for row in near if row in self._old_rows)
                old = max(free, key=lambda row: self._similarity(row, new), default=None)
                if old is not None:
                    is_likely = self._are_similar(old, new) or self._take_as_long(old, new)
                    if is_likely or len(olds) == len(news) == 1:
                        self._ask(old, new, guess=is_likely)

    def _matched_above(self) -> Callable[[Table, int], Hashable]:
        """Return a function that gives the nearest matched task above a row, as its old row."""

        def nearest(count: int, matched: dict[int, int]) -> Iterator[int]:
            last = -1
            for row in range(count):
                yield (last := matched.get(row, last))

        old = list(nearest(len(self._old.ids), {row: row for row in self._pairs.values()}))
        new = list(nearest(len(self._new.ids), self._pairs))
        return lambda table, row: (old if table is self._old else new)[row]

    def _groups(self, key: Callable[[Table, int], Hashable]) -> list[tuple[list[int], list[int]]]:
        """Group the unmatched rows of both tables by a key. An empty text is no key."""
        groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for row in self._old_rows:
            groups[key(self._old, row)][0].append(row)
        for row in self._new_rows:
            groups[key(self._new, row)][1].append(row)
        return [group for each, group in groups.items() if each != "" and all(group)]

    def _unique(self, key: Callable[[Table, int], Hashable]) -> list[tuple[int, int]]:
        return [(old[0], new[0]) for old, new in self._groups(key) if len(old) == len(new) == 1]

    def _similarity(self, old: int, new: int) -> float:
        names = self._old.names[old][:100], self._new.names[new][:100]
        return 1 if names[0] == names[1] else SequenceMatcher(None, *names).ratio()

    def _are_similar(self, old: int, new: int) -> bool:
        """Tell whether the names are similar, or one is missing."""
        is_named = self._old.names[old] and self._new.names[new]
        return not is_named or self._similarity(old, new) >= _SIMILAR

    def _take_as_long(self, old: int, new: int) -> bool:
        return self._old.longest_time(old) == self._new.longest_time(new)

    def _pair(self, old: int, new: int) -> None:
        self._pairs[new] = old
        del self._old_rows[old], self._new_rows[new]

    def _ask(self, old: int, new: int, guess: bool) -> bool:
        """Pair two rows if the user confirms it, or the guess does meanwhile. Return whether."""
        if (old, new) in self._asked:
            return False
        self._asked.add((old, new))
        ids = self._old.ids[old], self._new.ids[new]
        names = self._old.draft.rows[old].name, self._new.draft.rows[new].name
        before, after = (f"{i} {name}".strip() for i, name in zip(ids, names, strict=True))
        key, what = f"same:{ids[0]}={ids[1]}", Message("Is this the same task?")
        change = Change(key, Subject.MATCH, Cause.UNSURE, what, before, after, ids[0], names[0])
        if is_same := self._decisions.accepts(change, guess):
            self._pair(old, new)
        return is_same
