"""Sorts the rows of a table into tasks, continuations of a task, and skipped rows."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace

from core.basics.message import Joined, Plural, listed
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.cells.values import are_wordy, shape
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.headings import is_total, names_stations, normalised
from core.formats.reading.interface import CellRange, ImportChoice, ImportOptions, Role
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
    skip, keep = (
        {index for index, _ in body.rows if numbers and body.sheet.row_number(index) in numbers}
        for numbers in (set(log.options.skip_rows), set(log.options.keep_rows))
    )
    firsts: dict[str, SheetRow] = {}
    repeats = []
    for place, (index, row) in enumerate(body.rows):
        key = cell_at(row, classifier.id) or cell_at(row, classifier.name)
        is_free = index not in skip and index not in keep
        if is_free and rows.tasks and classifier.continues(index, row):
            rows.continued[index] = rows.tasks[-1][0]
        elif is_free and key and key in firsts and classifier.repeats(row, firsts[key][1]):
            rows.continued[index] = firsts[key][0]
            repeats.append(body.sheet.row_number(index))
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
                rows=row_list(body, rows.skipped),
            )
        )
    _skip_sums(body, rows, {i: each for i, each in totals.items() if not each.is_labelled}, log)
    if bare := _skip(rows, _bare_rows(classifier, rows) - owners):
        cause = Plural(
            "Row {rows} may be a heading or a leftover, or a task that lacks a cell.",
            "Rows {rows} may be headings or leftovers, or tasks that lack a cell.",
            len(bare),
            rows=row_list(body, bare),
        )
        _ask(cause, body, bare, log)
    return rows


def section_headings(body: Body, rows: TaskRows) -> dict[int, str]:
    """Return the heading above each task that has one, within its block.

    That is a skipped row with one text, or a word in which the header differs from its repeats.
    """
    texts: dict[int, str] = {}
    first = next(filter(None, (_lone_text(row) for _, row in reversed(body.titles))), "")
    for index, row in rows.skipped:
        if columns := body.header.differences(row):
            first, texts[index] = body.label(columns[0]), row[columns[0]]
        elif text := _lone_text(row):
            texts[index] = text
    is_first = first in body.header.labels or names_stations([first, *texts.values()])
    headings, heading, block = {}, first * (is_first and not body.sheet.pointed.has_blocks), 0
    for index in sorted({*texts, *dict(rows.tasks)}) if texts else ():
        if block != (block := body.sheet.block_of(index)):
            heading = ""
        if (heading := texts.get(index, heading)) and index not in texts:
            headings[index] = heading
    return headings


def _lone_text(row: Cells) -> str:
    """Return a row's only text, which may follow a number and is no total."""
    cells = [cell for cell in row if cell]
    is_lone = len(cells) - (len(cells[0]) < 4) == 1 and re.match(r"[0-9.) ]*[^\W\d]{2}", cells[-1])
    return cells[-1].rstrip(": ") if is_lone and not is_total(cells[-1], True) else ""


def _bare_rows(classifier: RowClassifier, rows: TaskRows) -> set[int]:
    """Return the rows with only a name, and the last ones if they have only numbers."""
    if classifier.body.is_export or not classifier.layout.timed:
        return set()
    keys = classifier.layout.all(Role.ID, Role.NAME)
    timed = sorted({classifier.body.rows[p][0] for p in classifier.timed} & dict(rows.tasks).keys())
    last = max((i for i, row in rows.tasks if any(cell_at(row, c) for c in keys)), default=None)
    lone = {i: row for i, row in rows.tasks if sum(map(bool, row)) == 1}
    labels = {i: classifier.label(lone[i]) for i in lone.keys() - timed if timed and i < timed[-1]}
    names = {
        i for i, text in labels.items() if are_wordy([text]) or not classifier.shapes[shape(text)]
    }
    leftovers = {i for i in timed if last is not None and i > last}
    bare = names | leftovers
    return {i for i, row in rows.tasks if i in bare and not classifier.is_linked(row)}


def _ask(cause: str, body: Body, rows: list[SheetRow], log: ReadingLog) -> None:
    """Ask whether the rows are tasks. Lone texts are left out by the answers already offered."""
    options, sheet, count = log.options, body.sheet, len(rows)
    numbers = tuple(dict.fromkeys(sheet.row_number(index) for index, _ in rows))
    # Another block may have a task in the same row.
    cells = tuple(
        CellRange(Role.IGNORE, *sheet.origin(index, c), *sheet.origin(index, c))
        for index, row in (rows if sheet.pointed.has_blocks else ())
        for c, cell in enumerate(row)
        if cell
    )

    def without(label: str, given: ImportOptions) -> ImportChoice:
        skipped = (*given.skip_rows, *(() if cells else numbers))
        return ImportChoice(label, replace(given, skip_rows=skipped, ranges=given.ranges + cells))

    if log.questions and all(sum(map(bool, row)) == 1 for _, row in rows):
        first = log.questions[0]
        said = Plural(
            "Row {rows} has no time, and is left out.",
            "Rows {rows} have no time, and are left out.",
            count,
            rows=row_list(body, rows),
        )
        choices = tuple(without(choice.label, choice.options) for choice in first.choices)
        log.questions[0] = replace(first, cause=Joined((first.cause, said)), choices=choices)
        return
    log.ask(
        cause,
        without(Plural("It is no task", "They are no tasks", count), options),
        log.choice(
            Plural("It is a task", "They are tasks", count),
            keep_rows=(*options.keep_rows, *numbers),
        ),
    )


def row_list(body: Body, rows: list[SheetRow]) -> str:
    """Name the rows for a message."""
    number = body.sheet.row_number
    names = (f"{number(index)} ({quoted(next(filter(None, row)))})" for index, row in rows)
    return listed(dict.fromkeys(names), 20)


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


def _skip_sums(body: Body, rows: TaskRows, found: dict[int, TotalRow], log: ReadingLog) -> None:
    sums = _skip(rows, found)
    rows.totals += (row for row in sums if found[row[0]].parts >= len(rows.tasks))
    if sure := [row for row in sums if found[row[0]].is_sure]:
        log.note(
            Plural(
                "Skipped row {rows}, whose time is the sum of other rows.",
                "Skipped rows {rows}, whose times are sums of other rows.",
                len(sure),
                rows=row_list(body, sure),
            )
        )
    if unsure := [row for row in sums if not found[row[0]].is_sure]:
        cause = Plural(
            "Row {rows} may be a task, or a figure such as the sum of other rows.",
            "Rows {rows} may be tasks, or figures such as sums of other rows.",
            len(unsure),
            rows=row_list(body, unsure),
        )
        _ask(cause, body, unsure, log)
