"""Decides what each column holds: by its header where that is known, else by its cells."""

import re
from collections.abc import Sequence

from core.basics.lists import is_none
from core.basics.message import Message, translate
from core.formats.reading.cells.sheet import TOP_ROWS, Cells, cell_at, column_name
from core.formats.reading.cells.values import (
    are_marks,
    are_times,
    are_wordy,
    is_time,
    mark_in,
    shape,
)
from core.formats.reading.cells.vocabulary import QUANTITY, TWO_WAY
from core.formats.reading.columns.ids import take_id
from core.formats.reading.columns.layout import (
    LINK_ROLES,
    LIST_ROLES,
    ColumnLayout,
    RoleGuess,
    neighbours,
    with_pointed,
)
from core.formats.reading.columns.link_fit import IdColumn
from core.formats.reading.columns.models import model_columns, one_model
from core.formats.reading.columns.stations import are_stations
from core.formats.reading.columns.times import (
    as_models,
    as_sums,
    ask_about_marks,
    is_for_groups,
    lacks_time,
    take_named_time,
    take_study,
    take_unnamed_time,
)
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.header import BALANCE_KEY, LINK_TOPICS, is_keys
from core.formats.reading.headers.headings import UNKNOWN, Topic
from core.formats.reading.interface import Role
from core.formats.reading.log import ReadingLog
from core.rules import COLUMNS, RESTRICTION_COLUMNS

_NAMED_ROLES = (*LINK_ROLES, *map(Role, RESTRICTION_COLUMNS))
_ROLE_OF: dict[Topic | None, Role] = {
    topic: role for topic in Topic for role in _NAMED_ROLES if topic.name == role.name
}


def guess_layout(
    body: Body, demanded: Sequence[int], linked_names: Cells, log: ReadingLog
) -> ColumnLayout:
    """Give each column a role. `demanded` are the columns with a demand."""
    options = log.options
    pointed = {c: role for c, role in body.sheet.pointed.roles.items() if c < body.width}
    pointed |= {_named(body, name, True): Role.PART for name in options.add_times}
    extras = {_named(body, name): name for name in options.extras}
    models, names = model_columns(body, demanded, options)
    # A range may leave out a model that has a demand, but not one that the caller names.
    pointed = pointed | models if options.models else models | pointed
    pointed |= dict.fromkeys(body.sheet.pointed.demands, Role.MODEL)
    if options.columns is None:
        # A limit may be on a column that has a role as well, such as the time.
        kept = {c: Role.EXTRA for c in extras if not _has_own_role(body, c)}
        roles = _RoleGuesser(one_model(body, pointed), log, kept | pointed).decide(linked_names)
    else:
        roles = (*options.columns, *[Role.IGNORE] * body.width)[: body.width]
    return ColumnLayout(with_pointed(roles, pointed), extras | names)


def _named(body: Body, name: str, may_be_letter: bool = False) -> int:
    letters = list(map(column_name, range(body.width))) if may_be_letter else []
    column = body.column_named(name)
    if name.upper() in letters and (column is None or body.names[column].upper() != name.upper()):
        return letters.index(name.upper())
    if column is None:
        raise body.no_column(name)
    return column


def _titles() -> dict[str, Role]:
    """Return the headers that the window shows."""
    titles = {Role(column): COLUMNS[column].title for column in RESTRICTION_COLUMNS}
    return {text: role for role, title in titles.items() for text in (title, translate(title))}


def _has_own_role(body: Body, column: int) -> bool:
    topic, rank, _ = body.heading(column)
    return rank > 2 or topic in (Topic.ID, *LINK_TOPICS) or body.label(column) in Role.of_columns()


class _RoleGuesser(RoleGuess):
    def decide(self, linked_names: Cells) -> tuple[Role, ...]:
        self._take_own_columns()
        self._take_matrix()
        self._take_named()
        take_study(self)
        take_named_time(self)
        tasks = take_id(self, linked_names)
        if self.body.is_export:
            self._take_added_links(tasks)
        else:
            self._drop_false_lists(tasks)
            self._ask_direction(tasks)
            self._take_unnamed_links(tasks, bool(linked_names))
        self._take_overflow(tasks)
        take_unnamed_time(self)
        self._take_name()
        self._take_station()
        ask_about_marks(self)
        return self.finish()

    def _take_own_columns(self) -> None:
        if not is_keys(self.body.header.labels):
            return
        keys = [label.partition(" (")[0] for label in self.body.header.labels]
        first = int(keys[0] == BALANCE_KEY)
        # What an exported balance adds to its line begins with the last "station_load".
        loads = [c for c, key in enumerate(keys) if first and key == "station_load"]
        for column, key in enumerate(keys):
            is_result = (
                loads and column >= loads[-1] and re.match("station_|proposed_|broken_", key)
            )
            if column < first or is_result or self.body.label(column) in self.body.exported_options:
                self.taken[column] = Role.IGNORE
        self.taken |= enumerate((Role.ID, Role.NAME, Role.TIME, Role.PREDECESSORS), first)

    def _take_matrix(self) -> None:
        body = self.body
        if body.is_export:
            return
        count = len(body.likely_tasks)
        for key in range(min(body.width, 4)) if body.width > count / 2 else ():
            reader = IdColumn(body.cells(key)).reader
            named = [c for c in self.free() if c > key and reader.find(body.label(c))]
            cells = [cell for column in named for cell in body.sample(column)]
            marks = sum(mark_in(cell) is not None for cell in cells)
            if len(named) >= max(2, count / 2) and marks > 0.9 * len(cells):
                # A column among them that names no task is a fault to show, not an extra.
                span = range(named[0], named[-1] + 1)
                inner = [c for c in self.free() if c in span and are_marks(body.sample(c))]
                self.taken |= dict.fromkeys(named + inner, Role.MATRIX)
                self.taken[key] = Role.ID
                return
        # As many columns of marks as there are tasks form a matrix, whatever their headers.
        if 2 < count < body.width and not body.header.topics & LINK_TOPICS:
            marked = [c for c in self.free() if c and are_marks(body.cells(c))]
            for block in neighbours(marked):
                block = [c for c in block if body.label(c)] if body.header.labels else block
                if len(block) == count and body.filled_columns.intersection(block):
                    self.taken |= dict.fromkeys(block, Role.MATRIX)

    def _take_named(self) -> None:
        body = self.body
        # An exact name goes first, so that of two headers it is the one that counts.
        known = {role.value: role for role in _NAMED_ROLES} | ({} if body.is_export else _titles())
        exact = {c: known[body.label(c)] for c in self.free() if body.label(c) in known}
        others = {
            c: _ROLE_OF[body.heading(c).topic] for c in self.free(*_ROLE_OF) if c not in exact
        }
        for column, role in (exact | others).items():
            repeats = role in LIST_ROLES and not body.is_export
            if (repeats or not self.having(role)) and not (body.is_export and role in LINK_ROLES):
                self.taken[column] = role
        self._note_take_rates()

    def _note_take_rates(self) -> None:
        """Take rates lessen the loads. In an export, a look-alike was an extra column and stays."""
        for column in self.having(Role.TAKE_RATE):
            title = self.body.title(column)
            if not self.body.is_export:
                self.log.note(Message("Took column {title} for the take rates.", title=title))
            elif self.body.label(column).partition(" (")[0] != Role.TAKE_RATE:
                self.taken[column] = Role.EXTRA
                self.log.note(
                    Message(
                        "Kept column {title} as text. For take rates, name it take_rate.",
                        title=title,
                    )
                )

    def _take_added_links(self, tasks: IdColumn) -> None:
        """Take a column of links that someone has added to an export."""
        for column in self.filled(*LINK_TOPICS):
            fit = tasks.fit(self.body.cells(column))
            if fit.is_likely and not fit.names_itself:
                self.taken[column] = _ROLE_OF[self.body.heading(column).topic]

    def _drop_false_lists(self, tasks: IdColumn) -> None:
        """Keep as text a column that names no task, such as "Next inspection"."""
        body, shapes = self.body, set(map(shape, tasks.ids[:200]))
        fits = {c: tasks.fit(body.sample(c)) for c in self.having(*LIST_ROLES)}
        has_links = any(fits[column].known for column in self.having(*LINK_ROLES))
        for column, fit in fits.items():
            label = body.words(column)
            is_plain = re.search(r"pre(de)?c|suc|vorg|nachf|antec|oncul", label) and not has_links
            if fit.known or not fit.pairs or is_plain or label.replace(" ", "_") in list(Role):
                continue
            if shapes.isdisjoint(shape(re.split("[ ,-]", other)[0]) for _, other in fit.pairs):
                self.taken[column] = Role.EXTRA
                self.log.note(
                    Message(
                        "Column {title} names no task; kept it as text.", title=body.title(column)
                    )
                )

    def _ask_direction(self, tasks: IdColumn) -> None:
        """Ask about links that all run backwards under a header such as "Precedes"."""
        for column in self.having(*LINK_ROLES):
            if not self.body.says(column, TWO_WAY):
                continue
            cells, role = self.body.cells(column), self.taken[column]
            against = 0 if role is Role.PREDECESSORS else 1
            if (fit := tasks.fit(cells)).known and tasks.backward_share(fit.pairs) == against:
                self._ask_links(column, sorted(LINK_ROLES, key=lambda other: other is not role))

    def _ask_links(self, column: int, readings: Sequence[Role]) -> None:
        # Whole times that name tasks by chance may be a part of the time, or a model's.
        timed = [c for c in self.having(Role.TIME) + self.filled(*UNKNOWN) if self.body.label(c)]
        timed = sorted(c for c in {*timed, column} if are_times(self.body.sample(c)))
        may_be_time = (
            column in timed and len(timed) > 1 and self.body.heading(column).topic in UNKNOWN
        )
        more = [*as_sums(self, timed), as_models(self, timed)] if may_be_time else []
        self.ask_about_links(column, (*readings, Role.EXTRA), *more)

    def _take_unnamed_links(self, tasks: IdColumn, has_links_elsewhere: bool) -> None:
        body = self.body
        if self.having(*LINK_ROLES, Role.MATRIX):
            return
        free = [column for column in self.filled(*UNKNOWN)[:40] if not body.says(column, QUANTITY)]
        if lacks_time(self) and len(times := [c for c in free if are_times(body.sample(c))]) == 1:
            free.remove(times[0])
        fits = {column: tasks.fit(body.sample(column)) for column in free}
        likely = [
            c for c in free if fits[c].is_likely and not (body.label(c) and fits[c].names_itself)
        ]
        if has_links_elsewhere or body.sheet.pointed.has_blocks:
            likely = [c for c in likely if not are_times(body.sample(c))]
        # A column that only ever says 1 counts something.
        likely = [
            c for c in likely if not body.label(c) or fits[c].targets > 1 or len(tasks.ids) < 4
        ]
        if not likely:
            return
        column = max(likely, key=lambda c: (not fits[c].names_itself, fits[c].known))
        fit, title = fits[column], body.title(column)
        backward = tasks.backward_share(tasks.fit(body.cells(column)).pairs)
        readings = LINK_ROLES[::-1] if backward < 0.2 else LINK_ROLES
        self.taken[column] = readings[0]
        # Another column may give the same links from their other end.
        turned = {(b, a) for a, b in fit.pairs}
        mirrors = [c for c in likely if len(turned & set(fits[c].pairs)) * 2 > len(fits[c].pairs)]
        self.taken = dict.fromkeys(mirrors, Role.EXTRA) | self.taken
        if body.heading(column).topic or mirrors:
            is_sure = backward in (0, 1)
        elif body.label(column):
            # A header such as KV-20 is rather a model's.
            is_word = not re.search("[0-9]", body.label(column))
            is_varied = is_word and fit.targets * 2 > len(tasks.ids)
            is_sure = backward == 1 and (fit.has_lists or is_varied)
        else:
            is_sure = readings[0] is Role.PREDECESSORS
        if not is_sure:
            self._ask_links(column, readings)
        elif readings[0] is Role.PREDECESSORS:
            self.log.note(Message("Took column {title} for the predecessors.", title=title))
        else:
            self.log.note(Message("Took column {title} for the successors.", title=title))

    def _take_overflow(self, tasks: IdColumn) -> None:
        """Take the columns without a header through which a list runs on."""
        body = self.body
        for column in self.filled():
            role = self.taken.get(column - 1)
            if role not in LIST_ROLES or body.label(column):
                continue
            rows = [row for row in body.likely_tasks if not is_none(cell_at(row, column))]
            known = [
                row
                for row in rows
                if not is_none(row[column - 1])
                and (tasks.reader.find(row[column]) or len(row[column]) < 4)
            ]
            if len(known) * 2 >= len(rows) and len(rows) < len(body.likely_tasks):
                self.taken[column] = role
                for answer in (answer for _, answers in self.questions for answer in answers):
                    if isinstance(answer, tuple) and column - 1 in (changes := answer[1]):
                        changes[column] = changes[column - 1]

    def _take_name(self) -> None:
        body = self.body
        if self.having(Role.NAME):
            return
        named = self.filled(Topic.NAME) + self.filled(Topic.TASK)
        # The names of each block may be headed by its station.
        heads = (
            body.header.differences(row)
            for _, row in body.rows[:TOP_ROWS]
            if not any(map(is_time, row))
        )
        named += (c for columns in filter(None, heads) for c in columns if c in self.free())
        wordy = [column for column in named if are_wordy(body.sample(column))]
        ids = self.having(Role.ID)
        steps = [c for c in wordy + ids if are_wordy(body.sample(c)) and not is_for_groups(body, c)]
        if steps and wordy and is_for_groups(body, wordy[0]) and not self.having(Role.SECTION):
            # An operation that spans several steps is their section.
            self.taken[wordy.pop(0)] = Role.SECTION
            named = [column for column in named if not is_for_groups(body, column)]
        if not named and not (ids and are_wordy(body.sample(ids[0]))):
            last = self.having(Role.TIME, Role.MODEL)[:1] if body.header.topics else [body.width]
            before = [c for c in self.filled(None) if last and c < last[0]]
            if not ids or body.heading(ids[0]).topic is None:
                wordy = [column for column in before if are_wordy(body.sample(column))]
                wordy += [c for c in before if c - 1 in ids and not are_times(body.sample(c))]
        for column in (wordy + named + self.free(Topic.NAME))[:1]:
            self.taken[column] = Role.NAME

    def _take_station(self) -> None:
        columns = [c for c in self.filled(Topic.STATION) if are_stations(self.body.cells(c))]
        if columns and not (self.having(Role.CURRENT_STATION) or self.body.is_export):
            self.taken[columns[0]] = Role.CURRENT_STATION
            title = self.body.title(columns[0])
            self.log.note(Message("Took column {title} for today's stations.", title=title))
