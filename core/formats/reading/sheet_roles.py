"""Tells what the other sheets of a workbook hold, and reads the demands on one of them."""

from collections import Counter

from core.basics.message import Joined, Message, listed
from core.basics.text import fold
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import (
    Cells,
    NamedCell,
    Sheet,
    cell_at,
)
from core.formats.reading.cells.values import are_marks, are_times, is_time
from core.formats.reading.columns.demands import FIGURE, is_demand
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.header import LINK_TOPICS, Header, find_header, reading_columns
from core.formats.reading.headers.headings import (
    MAY_BE_TIMES,
    Topic,
    is_total,
    normalised,
    topics_in,
)
from core.formats.reading.headers.link_headers import is_headed_as_links
from core.formats.reading.interface import MAX_ROWS, CellRange, ReadError, Role, SheetRole
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.recipe import range_name

_WORDS = {
    SheetRole.SKILLS: words.SKILLS,
    SheetRole.OPTIONS: words.OPTIONS,
    SheetRole.MACHINES: words.STOCK,
}
_TITLES = {
    SheetRole.DEMANDS: Message("demands"),
    SheetRole.STUDY: Message("a stopwatch study"),
    SheetRole.SKILLS: Message("skills"),
    SheetRole.MACHINES: Message("machines in stock"),
    SheetRole.OPTIONS: Message("options and their take rates"),
}
_MOST_COLUMNS = 80

# This gives the label of each list, and its cell for each model.
FigureLists = dict[CellRange, tuple[str, dict[str, NamedCell]]]


def read_other_sheets(
    others: list[Sheet], sheet: Sheet, header: Header, log: ReadingLog
) -> tuple[dict[str, SheetRole], dict[str, NamedCell]]:
    """Return the role of each sheet that holds neither tasks nor links, and the models' demands."""
    asked = log.options.links_sheet
    others = [s for s in others if not (s.is_hidden or s.name == asked or is_ruled_out(s, log))]
    tasks = Body(sheet, header, [row for row in enumerate(sheet.top) if row[0] >= header.end])
    others = [] if tasks.is_export else others
    models, kinds = (_model_names(tasks), _kinds(tasks)) if others else (set(), set())
    roles = {s.name: role for s in others if (role := _role(s, models, kinds))}
    for name, role in roles.items():
        log.note(Message("The sheet {name} holds {what}.", name=quoted(name), what=_TITLES[role]))
    plans = [s for s in others if roles.get(s.name) is SheetRole.DEMANDS]
    plans.sort(key=lambda s: not words.DEMAND.found_in(normalised(s.name)))
    lists = {cells: found for s in plans for cells, found in _figure_lists(s, models).items()}
    return roles, _demands(lists, models, log)


def is_ruled_out(sheet: Sheet, log: ReadingLog) -> bool:
    return any((each.role, each.sheet) == (Role.IGNORE, sheet.name) for each in log.options.ranges)


def _demands(lists: FigureLists, models: set[str], log: ReadingLog) -> dict[str, NamedCell]:
    """Return each model's demand. Ask unless just one list of figures is called a demand."""
    given = [each for each in log.options.ranges if each.sheet and each.role is Role.DEMAND]
    pointed = [c for last in given[-1:] for c in lists if c.sheet == last.sheet and c.meets(last)]
    if given and not pointed:
        cells = f"{given[-1].sheet}!{range_name(given[-1])}"
        raise ReadError(Message("The cells {cells} hold no demands of models.", cells=cells))
    if not lists:
        return {}
    sheet = (pointed or list(lists))[0].sheet
    own = [cells for cells in lists if cells.sheet == sheet]
    named = [cells for cells in own if is_demand(normalised(lists[cells][0]))]
    named = named or own * words.DEMAND.found_in(normalised(sheet))
    found, titles = (
        pointed or named or own,
        {c: label or c.sheet for c, (label, _) in lists.items()},
    )
    demands, rest = lists[found[0]][1], [each for each in log.options.ranges if each not in given]
    log.demand_choices = tuple(
        log.choice(title) if cells == found[0] else log.choice(title, ranges=(*rest, cells))
        for cells, title in titles.items()
    )
    unknown = [name for name in demands if fold(name) not in models]
    cause = Message("The sheet {name} may hold the demands of models.", name=quoted(sheet))
    if unknown:
        names = listed(map(quoted, unknown))
        said = Message("The tasks have no times for {names}, on the sheet of demands.", names=names)
        cause = Joined((cause, said))
        log.note(said)
    if pointed or (len(named) == 1 and not unknown) or log.options.models:
        log.note(Message("Took the demands from {title}.", title=quoted(titles[found[0]])))
    else:
        answers = {
            c: Message("The demands are {title}", title=quoted(titles[c])) for c in found[:12]
        }
        answers[CellRange(Role.IGNORE, 0, 0, MAX_ROWS, 0, sheet)] = Message("It holds none")
        log.ask(cause, *(log.pointing(text, cells) for cells, text in answers.items()))
    return {name: cell for name, cell in demands.items() if name not in unknown}


def _role(sheet: Sheet, models: set[str], kinds: set[str]) -> SheetRole | None:
    rows = [row[:_MOST_COLUMNS] for row in sheet.top if sum(map(bool, row)) > 1]
    if len(rows) < 2 or is_headed_as_links(sheet):
        return None
    if words.SKILLS.found_in(name := normalised(sheet.name)) or any(
        text and not words.TEAM.removed_from(text) for text in (name, normalised(rows[0][0]))
    ):
        return SheetRole.SKILLS
    header = find_header(sheet.top)
    columns = reading_columns(header.labels, True)
    if not are_marks(cell_at(row, c) for row in sheet.top[header.end :] for c in columns):
        return SheetRole.STUDY
    if _figure_lists(sheet, models):
        return SheetRole.DEMANDS
    if topics_in(rows[0]) & LINK_TOPICS:
        return None
    for text in (sheet.name, " ".join(rows[0][:4])):
        for role, known in _WORDS.items():
            if known.found_in(normalised(text)) and Topic.TIME not in topics_in(rows[0][:2]):
                return role
    # In any language, skills have the tasks' machines or tools across, and a stock has them down.
    if len(kinds.intersection(map(fold, rows[0]))) > 1:
        return SheetRole.SKILLS
    known_rows = [row for row in rows if fold(next(filter(None, row))) in kinds]
    if len(known_rows) * 2 > len(rows) and are_times(
        figures := [row[-1].strip("%") for row in known_rows]
    ):
        are_counts = all(row[-1].isdecimal() for row in known_rows) and "0" not in figures
        return SheetRole.MACHINES if are_counts else SheetRole.OPTIONS
    return None


def _model_names(tasks: Body) -> set[str]:
    """Return the headers and the cells that could name a model."""
    names: set[str] = set()
    # The tasks of a matrix are no models.
    ids = set(tasks.sample(0) + tasks.sample(1))
    for column in range(min(tasks.width, _MOST_COLUMNS)):
        topic = tasks.heading(column).topic
        if topic is Topic.MODEL:
            names |= set(tasks.sample(column))
        if topic in (Topic.MODEL, *MAY_BE_TIMES):
            short = words.MODEL.removed_from(words.TIME.removed_from(tasks.words(column)))
            names |= {tasks.label(column), tasks.names[column], short} - ids
    return {fold(name) for name in names if name and not is_time(name)}


def _kinds(tasks: Body) -> set[str]:
    """Return the words that sort the tasks into groups, such as machines."""
    kinds: set[str] = set()
    unique: set[str] = set()
    for column in range(min(tasks.width, _MOST_COLUMNS)):
        counts = Counter(fold(cell) for cell in tasks.sample(column) if cell and not is_time(cell))
        is_kind = len(counts) < 0.8 * counts.total() and tasks.heading(column).topic is None
        if tasks.heading(column).topic not in LINK_TOPICS:
            (kinds if is_kind else unique).update(counts)
    return kinds - unique


def _figure_lists(sheet: Sheet, models: set[str]) -> FigureLists:
    """Find each column or row with a figure for several models."""
    grid = [[cell_at(row, c) for c in range(20)] for row in sheet.top[:_MOST_COLUMNS]]
    for is_across in (False, True):
        lines: list[Cells] = grid if is_across else list(map(list, zip(*grid, strict=True)))
        for key, names in enumerate(lines):
            places = [place for place, name in enumerate(names) if fold(name) in models]
            found = {}
            is_list = len({names[place] for place in places}) == len(places) > 1
            for number, line in enumerate(lines[key + 1 :] if is_list else (), key + 1):
                if all(FIGURE.fullmatch(line[place]) for place in places):
                    # The list may also name models that the tasks lack.
                    at = {
                        p: (number, p) if is_across else (p, number)
                        for p in range(len(names))
                        if FIGURE.fullmatch(line[p])
                        and (p in places or _is_model(names, p, places[0]))
                    }
                    cells = CellRange(Role.DEMAND, *at[min(at)], *at[max(at)], sheet.name)
                    label = next((text for text in line[: min(at)][::-1] if text), "")
                    found[cells] = (
                        label,
                        {names[p]: (sheet.full_place(*at[p]), line[p]) for p in at},
                    )
            # A table of tasks has the models across as well, but many rows of figures.
            if 0 < len(found) <= (4 if is_across else 14):
                return found
    return {}


def _is_model(names: Cells, place: int, known: int) -> bool:
    """Tell whether a name is in one list with a known model's, and is no total or header."""
    name, between = names[place], names[min(place, known) : max(place, known) + 1]
    is_other = is_total(name, True) or is_time(name) or words.MODEL.found_in(normalised(name))
    return all(between) and not is_other
