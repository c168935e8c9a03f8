"""Gathers the links of a line from lists, matrices and pairs."""

from collections.abc import Iterable, Sequence

from core.basics import graph
from core.basics.lists import Reading, format_ids
from core.basics.message import Joined, Message, Sentence
from core.formats.reading.cells.values import mark_in
from core.formats.reading.columns.link_fit import IdColumn
from core.formats.reading.links.references import References
from core.formats.reading.log import ReadingLog

# Looking for loops costs a pass over all links, so only so many cells get it.
_MOST_LOOP_CHECKS = 40
_ORDERS = {
    "matrix": {
        "row-first": Message("The row's task is done first"),
        "column-first": Message("The column's task is done first"),
    },
    "pairs": {
        "left-first": Message("The left task is done first"),
        "right-first": Message("The right task is done first"),
    },
}


# A cell of a matrix that is not blank is its task's row, the text over its column, and its own.
MatrixMark = tuple[int, str, str]


class LinkSet:
    """Collects each task's predecessors. A link to an unknown task is kept, to be reported."""

    def __init__(
        self, ids: Sequence[str], aliases: Iterable[tuple[str, str]], log: ReadingLog
    ) -> None:
        self.ids, self.reader, self.log = ids, References(ids, aliases), log
        self.rows = {task_id: row for row, task_id in reversed(list(enumerate(ids)))}
        self.tasks = IdColumn(ids)
        self._before: list[dict[str, None]] = [{} for _ in ids]
        self._ambiguous: list[tuple[int, str, str, list[Reading], bool]] = []

    def __bool__(self) -> bool:
        return any(self._before) or bool(self._ambiguous)

    def has(self, before: str, after: str) -> bool:
        return after in self.rows and before in self._before[self.rows[after]]

    def add(self, row: int, others: Reading, are_successors: bool = False) -> None:
        if not are_successors:
            self._before[row].update(dict.fromkeys(others))
            return
        for other in others:
            if other in self.rows:
                self._before[self.rows[other]][self.ids[row]] = None
            else:
                self._before[row][f"{other} (successor)"] = None

    def add_cell(self, row: int, cell: str, place: str, are_successors: bool = False) -> None:
        readings, is_repaired = self.reader.readings(cell)
        if len(readings) > 1:
            self._ambiguous.append((row, cell, place, readings, are_successors))
            return
        if is_repaired:
            self.log.note_or_ask(place, cell, [format_ids(readings[0])])
        self.add(row, readings[0], are_successors)

    def runs_forward(self, pairs: Sequence[tuple[str, str]], what: str, option: str) -> bool:
        """Tell whether the first task of each pair is done first, as the order of the ids shows."""
        log, orders = self.log, _ORDERS[option]
        if not (order := getattr(log.options, option)):
            backward = self.tasks.backward_share(pairs)
            likely = list(orders)[:: -1 if backward > 0.5 else 1]
            order = likely[0]
            if backward in (0, 1):
                said = Message("The direction of {what} follows the order of the ids.", what=what)
                log.note(Joined((said, Sentence(orders[order]))))
            else:
                cause = Message(
                    "Nothing in {what} shows which task of a link is done first.", what=what
                )
                log.ask(cause, *(log.choice(orders[k], **{option: k}) for k in likely))
        log.detected[option] = order
        return order == next(iter(orders))

    def add_matrix(self, marks: Sequence[MatrixMark], is_turned: bool = False) -> None:
        """Add a matrix's links. Questions name its rows and columns as the file has them."""
        marks = [(row, self.reader.find(other) or other, cell) for row, other, cell in marks]
        marks = [(row, other, cell) for row, other, cell in marks if other != self.ids[row]]
        links = [(self.ids[row], other) for row, other, _ in marks]
        as_seen = [(b, a) for a, b in links] if is_turned else links
        is_forward = self.runs_forward(as_seen, Message("the matrix"), "matrix") != is_turned
        for row, other, cell in marks:
            if mark_in(cell):
                self.add(row, (other,), is_forward)
            else:
                # Join the words, so that none of them is taken for a task.
                text = "_".join(f"{cell} (matrix column {other})".replace(",", ".").split())
                self.add(row, (text,))

    def cells(self) -> list[str]:
        """Return each task's cell of predecessors. Drop the readings that would close a loop."""
        taken: list[tuple[int, Reading, bool]] = []
        for row, cell, place, readings, are_successors in self._ambiguous:
            if len(taken) < _MOST_LOOP_CHECKS:
                barred = self._closing_a_loop(row, are_successors)
                readings = [r for r in readings if barred.isdisjoint(r)] or readings[:1]
            self.log.note_or_ask(place, cell, [format_ids(reading) for reading in readings])
            # Only what every reading holds is sure, and may rule out the readings of other cells.
            sure = set(readings[0]).intersection(*readings)
            self.add(row, tuple(other for other in readings[0] if other in sure), are_successors)
            taken.append((row, readings[0], are_successors))
        for each in taken:
            self.add(*each)
        self._ambiguous = []
        return [format_ids(before) for before in self._before]

    def _closing_a_loop(self, row: int, are_successors: bool) -> set[str]:
        """Return the task and all that come after it, or before it if the cell lists successors."""
        before = [[self.rows[i] for i in ids if i in self.rows] for ids in self._before]
        neighbours = before if are_successors else graph.transposed(before)
        seen, queue = {row}, [row]
        for node in queue:
            queue += (other for other in neighbours[node] if other not in seen)
            seen.update(neighbours[node])
        return {self.ids[node] for node in seen}
