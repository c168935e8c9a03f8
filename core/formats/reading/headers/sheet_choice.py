"""Picks the sheet that holds the tasks, and the row of its header."""

from itertools import islice

from core.basics.message import Message, Plural, listed
from core.basics.text import fold
from core.formats.reading.cells.sheet import TOP_ROWS, Sheet, cell_at
from core.formats.reading.cells.values import are_times, is_time
from core.formats.reading.headers.header import (
    BALANCE_KEY,
    LINK_TOPICS,
    NO_HEADER,
    Header,
    find_header,
    header_at,
    lies_on_its_side,
    reading_columns,
)
from core.formats.reading.headers.headings import Topic, heading
from core.formats.reading.headers.link_headers import is_headed_as_links
from core.formats.reading.interface import TIMED_ROLES, ReadError
from core.formats.reading.log import ReadingLog, quoted


def sheet_named(sheets: list[Sheet], name: str) -> Sheet:
    found = [sheet for sheet in sheets if sheet.name == name]
    found += [sheet for sheet in sheets if fold(sheet.name.strip()) == fold(name.strip())]
    found += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    if not found:
        known = listed((quoted(sheet.name) for sheet in sheets), 20) or Message("none")
        raise ReadError(
            Message(
                "There is no sheet {name} among those to read: {sheets}.",
                name=quoted(name),
                sheets=known,
            )
        )
    return found[0]


def filled_sheets(sheets: list[Sheet], log: ReadingLog) -> list[Sheet]:
    """Return the sheets that hold something. Hidden ones are not parsed for that."""
    filled = []
    for sheet in sheets:
        if sheet.is_hidden or any(map(any, sheet.top)):
            filled.append(sheet)
        elif any(map(any, sheet.source())):
            if log.options.header_row is None and len(sheets) == 1:
                raise ReadError(
                    Message(
                        "The first {count} rows are empty; name the header's (--header-row).",
                        count=TOP_ROWS,
                    )
                )
            filled.append(sheet)
    if not filled:
        raise ReadError(Message("The file is empty: there are no tasks."))
    return filled


def likeliest_sheet(sheets: list[Sheet], log: ReadingLog) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    ranks = [(_rank(sheet), sheet) for sheet in sheets if not sheet.is_hidden]
    if max((rank for rank, _ in ranks), default=0) < 2:
        ranks += [(_rank(sheet), sheet) for sheet in sheets if sheet.is_hidden]
    if any(is_headed_as_links(sheet) for rank, sheet in ranks if not rank):
        # A table without links may be the one that these belong to.
        ranks = [(4 if rank == 3 else rank, sheet) for rank, sheet in ranks]
    highest = max(rank for rank, _ in ranks)
    best = [sheet for rank, sheet in ranks if rank == highest]
    alternatives = [sheet for sheet in best[1:] if sheet.top != best[0].top]
    if alternatives and highest:
        names = [sheet.name for sheet in (best[0], *alternatives)]
        log.ask(
            Message(
                "The sheets {names} may each hold the tasks.", names=listed(map(quoted, names))
            ),
            *(log.choice(name, sheet=name) for name in names[:20]),
        )
    else:
        rest = listed(quoted(sheet.name) for sheet in sheets if sheet is not best[0])
        log.note(
            Message(
                "Read the tasks from the sheet {name}, and none from {others}.",
                name=quoted(best[0].name),
                others=rest,
            )
        )
    return best[0]


def _rank(sheet: Sheet) -> float:
    """Rate how much the sheet looks like a table of tasks."""
    if lies_on_its_side(sheet.top):
        sheet = sheet.turned()
    header = find_header(sheet.top)
    timed = sum(any(map(is_time, row)) for row in sheet.top[header.end :])
    topics = header.topics
    if not timed:
        # An empty table is no reason to take the figures on a cover sheet for tasks.
        return int(Topic.TIME in topics and not any(map(any, sheet.top[header.end :])))
    if Topic.TIME not in topics and topics & {Topic.FROM, Topic.TO, *LINK_TOPICS}:
        # The headers of times may be the names of models.
        unknown = [c for c, label in enumerate(header.labels) if label and not heading(label).topic]
        rows = sheet.top[header.end :]
        times = [c for c in unknown[:40] if are_times([cell_at(row, c) for row in rows])]
        return 2.5 if len(times) > 1 and topics & {Topic.ID, Topic.TASK, Topic.NAME} else 0
    if not topics & LINK_TOPICS and reading_columns(header.labels, True):
        # A stopwatch study may only stand behind the times of another sheet.
        return 2
    if header.labels[:3] == [BALANCE_KEY, "id", "name"]:
        return 5
    if Topic.TIME not in topics or not topics & {Topic.ID, Topic.TASK, Topic.NAME, *LINK_TOPICS}:
        # A list of links names some tasks twice.
        firsts = [next(filter(None, row), "") for row in sheet.top[header.end :] if any(row)]
        return int(timed > 2 and len(set(firsts)) == len(firsts) and not is_headed_as_links(sheet))
    is_matrix = sum(map(bool, header.labels)) > timed > 4
    if topics & LINK_TOPICS or is_matrix:
        return 4
    # A list of stations with their tasks and times is a balance, not a line.
    first = next(filter(None, header.labels))
    return 2 if Topic.STATION in Header(0, [first], 1).topics else 3


def header_of(sheet: Sheet, log: ReadingLog) -> Header:
    number = log.options.header_row
    if number is None:
        header = find_header(sheet.top)
        timed = [each for each in log.options.ranges if each.role in TIMED_ROLES]
        first = min((each.top for each in timed if not each.is_column), default=TOP_ROWS)
        if first < len(sheet.top) and (header.row is None or header.row > first):
            above = [i for i in range(first) if any(sheet.top[i])][-1:]
            is_header = above and not any(map(is_time, sheet.top[above[0]]))
            header = header_at(sheet.top[:first], above[0]) if is_header else NO_HEADER
    elif number <= 0:
        header = NO_HEADER
    else:
        rows = list(islice(sheet.source(), number + 1))
        if number > len(rows):
            raise ReadError(Message("There is no row {row} to take the header from.", row=number))
        header = header_at(rows, number - 1)
    if titles := [str(n) for n, row in enumerate(sheet.top[: header.row or 0], 1) if any(row)]:
        log.note(
            Plural(
                "Skipped row {rows} above the header.",
                "Skipped rows {rows} above the header.",
                len(titles),
                rows=listed(titles),
            )
        )
    return header
