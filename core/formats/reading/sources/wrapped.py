"""Rejoins a header that a slide, a PDF or a web page has broken into several lines."""

from collections.abc import Iterator
from itertools import chain, islice

from core.formats.reading.cells.sheet import Cells
from core.formats.reading.cells.values import is_time
from core.formats.reading.headers.headings import Topic, heading, topics_in

_MOST_LINES = 12
_LEADING = {Topic.ID, Topic.NAME, Topic.TIME, Topic.PREDECESSORS, Topic.SUCCESSORS}


def unwrapped(rows: Iterator[Cells], separator: str) -> Iterator[Cells]:
    """Return the rows, with such a header joined in the last of its lines."""
    top = list(islice(rows, 2 * _MOST_LINES))
    end = next((i for i, row in enumerate(top[:_MOST_LINES]) if any(map(is_time, row[:30]))), 0)
    width = max(map(len, top[end:]), default=0)
    for start in reversed(range(end - 1)):
        lines = top[start:end]
        if not all(lines) or any(len(line) > 30 or "" in line for line in lines):
            break
        labels = _by_words(lines) if separator == " " else _glued(lines, width)
        most = max(len(_kinds(line)) for line in lines)
        if len(labels) == width and Topic.TIME in _kinds(labels) and len(_kinds(labels)) > most:
            top[start:end] = [*([] for _ in lines[1:]), labels]
            break
    return chain(top, rows)


def _kinds(labels: Cells) -> set[Topic]:
    return _LEADING & {Topic.ID if topic is Topic.TASK else topic for topic in topics_in(labels)}


def _glued(lines: list[Cells], width: int) -> Cells:
    """Join the lines, taking each break to be between two cells, or else each inside one."""
    if sum(map(len, lines)) == width:
        return list(chain(*lines))
    labels = lines[0].copy()
    for first, *others in lines[1:]:
        labels[-1:] = [f"{labels[-1]} {first}", *others]
    return labels


def _by_words(lines: list[Cells]) -> Cells:
    """Regroup the words, so that a header begins at each word with a new topic."""
    labels: Cells = []
    seen: set[Topic] = set()
    for word in " ".join(chain(*lines)).split()[:100]:
        new = _kinds([word]) - seen if len(word) > 2 or heading(word).topic is Topic.ID else set()
        seen |= new
        if new or not labels:
            labels.append(word)
        else:
            labels[-1] += f" {word}"
    return labels
