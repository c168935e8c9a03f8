"""Sorts the rows of a table into tasks, continuations of a task, and skipped rows."""

from collections.abc import Container
from dataclasses import dataclass, field

from core.basics.message import Plural, listed
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.headings import is_total, normalised
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.rows.classifier import RowClassifier
from core.formats.reading.rows.totals import TotalRow, find_totals


@dataclass
class TaskRows:
    """Holds each row of a body in `tasks`, `continued` or `skipped`."""

    tasks: list[SheetRow] = field(default_factory=list)
    # This maps each row that only continues a task's lists to the row of that task.
    continued: dict[int, int] = field(default_factory=dict)
    skipped: list[SheetRow] = field(default_factory=list)
    # These skipped rows may give the work of the whole line.
    totals: list[SheetRow] = field(default_factory=list)


def task_rows(body: Body, layout: ColumnLayout, linked_names: Cells, log: ReadingLog) -> TaskRows:
    """Sort the rows. Keep one that is uncertain, since a wrong cell shows and a lost task does not.

    `linked_names` are the tasks that tables of links name.
    """
    classifier, rows = RowClassifier(body, layout, linked_names), TaskRows()
    skip, keep = ({n - 1 for n in ns} for ns in (log.options.skip_rows, log.options.keep_rows))
    firsts: dict[str, SheetRow] = {}
    repeats = []
    for place, (index, row) in enumerate(body.rows):
        key = cell_at(row, classifier.id) or cell_at(row, classifier.name)
        is_free = index not in skip and index not in keep
        if is_free and rows.tasks and classifier.continues(index, row):
            rows.continued[index] = rows.tasks[-1][0]
        elif is_free and key and key in firsts and classifier.repeats(row, firsts[key][1]):
            rows.continued[index] = firsts[key][0]
            repeats.append(index + 1)
        elif classifier.is_task(place) if is_free else index in keep:
            rows.tasks.append((index, row))
            firsts.setdefault(key, (index, row))
        else:
            rows.skipped.append((index, row))
    owners = keep | set(rows.continued.values())
    totals = {t.row: t for t in find_totals(classifier, rows.tasks) if t.row not in owners}
    _skip(rows, {index for index, total in totals.items() if total.is_labelled})
    _skip(rows, _remarks_below_total(classifier, rows) - owners)
    for index, row in rows.skipped:
        if is_total(label := classifier.label(row), False) and "sub" not in normalised(label):
            rows.totals.append((index, row))
    if repeats:
        log.note(
            Plural(
                "Took only the link from row {rows}, where a task repeats.",
                "Took only the link from rows {rows}, where a task repeats.",
                len(repeats),
                rows=listed(repeats),
            )
        )
    if rows.skipped:
        log.note(
            Plural(
                "Skipped row {rows}, where there is no task.",
                "Skipped rows {rows}, where there is no task.",
                len(rows.skipped),
                rows=row_list(rows.skipped),
            )
        )
    _skip_sums(rows, {i: total for i, total in totals.items() if not total.is_labelled}, log)
    return rows


def row_list(rows: list[SheetRow]) -> str:
    """Name the rows for a message."""
    return listed((f"{index + 1} ({quoted(next(filter(None, row)))})" for index, row in rows), 20)


def _remarks_below_total(classifier: RowClassifier, rows: TaskRows) -> set[int]:
    """Return the rows that have a name but no time, and stand below the last total."""
    timed, tasks = [classifier.body.rows[place][0] for place in classifier.timed], dict(rows.tasks)
    if classifier.has_codes or len(tasks.keys() & timed) < 2 or timed[-1] in tasks:
        return set()
    return {i for i, row in rows.tasks if i > timed[-1] and not classifier.has_links(row)}


def _skip(rows: TaskRows, indices: Container[int]) -> list[SheetRow]:
    skipped = [task for task in rows.tasks if task[0] in indices]
    rows.tasks = [task for task in rows.tasks if task[0] not in indices]
    rows.skipped = sorted(rows.skipped + skipped)
    return skipped


def _skip_sums(rows: TaskRows, found: dict[int, TotalRow], log: ReadingLog) -> None:
    sums, options = _skip(rows, found), log.options
    rows.totals += (row for row in sums if found[row[0]].parts >= len(rows.tasks))
    if sure := [row for row in sums if found[row[0]].is_sure]:
        log.note(
            Plural(
                "Skipped row {rows}, whose time is the sum of other rows.",
                "Skipped rows {rows}, whose times are sums of other rows.",
                len(sure),
                rows=row_list(sure),
            )
        )
    if unsure := [row for row in sums if not found[row[0]].is_sure]:
        numbers, count = [index + 1 for index, _ in unsure], len(unsure)
        log.ask(
            Plural(
                "Row {rows} may be a task, or a figure such as the sum of other rows.",
                "Rows {rows} may be tasks, or figures such as sums of other rows.",
                count,
                rows=row_list(unsure),
            ),
            log.choice(
                Plural("It is no task", "They are no tasks", count),
                skip_rows=(*options.skip_rows, *numbers),
            ),
            log.choice(
                Plural("It is a task", "They are tasks", count),
                keep_rows=(*options.keep_rows, *numbers),
            ),
        )
