"""Gives the three tables of a merge the same task keys, columns, unit and station numbers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count, islice
from statistics import median

from core.basics.message import Message, Plural, brief, listed
from core.basics.numbers import number_in
from core.basics.station_names import StationNames
from core.basics.task import STATION_COLUMNS
from core.basics.times import UNITS, convert, unit_symbol
from core.model.cells import cell, with_cell
from core.model.draft import Draft
from core.model.team_draft import STATION
from core.model.units import convert_unit
from core.model.update.changes import Cause, Change, Decisions, Subject
from core.model.update.matching import TaskMatcher
from core.model.update.table import Table
from core.rules.settings import find_column

# Columns and units are compared on this many tasks.
_SAMPLE = 200
# A column under another header is the same one if this share of its cells is.
_SAME_CELLS = 0.8


class UpdateError(ValueError):
    """The table cannot be matched with the line. The text is a message for the user."""


@dataclass(frozen=True)
class Sides:
    """The table as it was last read, the project's, and the workbook's.

    The keys of `ours` are its row indexes, and its columns are the first of the merged draft.
    A project that remembers no table has an empty `base`.
    """

    base: Table
    ours: Table
    theirs: Table


def aligned(base: Table, ours: Table, theirs: Table, decisions: Decisions) -> Sides:
    """Match the tables with each other. Raises UpdateError."""
    _require_sound_ids(theirs)
    # The user is not asked about their own edits: tasks go by the guess, and columns must be sure.
    guessing, refusing = Decisions(lambda _: None), Decisions(lambda _: False)
    base_rows, ids = TaskMatcher(ours, base, guessing).match(rows_may_shift=False), set(theirs.ids)
    if not base_rows or (ids.isdisjoint(base.ids) and not ids.isdisjoint(ours.ids)):
        # What was last read is no ancestor of both.
        base, base_rows = Table(Draft(), ()), {}
    _set_keys(Sides(base, ours, theirs), base_rows, decisions)
    ours.columns = {index: index for index in range(len(ours.draft.extra_columns))}
    _match_columns(base, ours, refusing)
    _match_columns(theirs, base, decisions)
    _match_columns(theirs, ours, refusing if base.keys else decisions)
    _convert_times(Sides(base, ours, theirs), decisions)
    for table in (base, theirs):
        table.draft = _on_stations(table.draft, ours.draft.station_names)
    return Sides(base, ours, theirs)


def _require_sound_ids(table: Table) -> None:
    uses = Counter(table.ids[row] for row in table.task_rows)
    if uses[""]:
        raise UpdateError(Message("A task in it has no id, so it cannot be matched."))
    if repeated := [brief(i) for i, times in uses.items() if times > 1]:
        raise UpdateError(Message("It uses an id twice: {ids}.", ids=listed(repeated)))


def _set_keys(sides: Sides, base_rows: Mapping[int, int], decisions: Decisions) -> None:
    base, ours, theirs = sides.base, sides.ours, sides.theirs
    ours.keys, fresh = list(range(len(ours.ids))), count(len(ours.ids))
    base.keys = [base_rows[r] if r in base_rows else next(fresh) for r in range(len(base.ids))]
    old = base if base.keys else ours
    matches = TaskMatcher(old, theirs, decisions).match()
    keys = {row: old.keys[old_row] for row, old_row in matches.items()}
    if not keys:
        raise UpdateError(Message("It shares no tasks with this line, so it is not an update."))
    if set(old.ids).isdisjoint(theirs.ids):
        what = Message("No id is the same. Match the tasks by name?")
        found = Plural("{count} name is the same", "{count:,} names are the same", len(keys))
        if not decisions.accepts(
            Change("same:names", Subject.MATCH, Cause.UNSURE, what, "", found), True
        ):
            raise UpdateError(Message("It shares no ids with this line, so it is not an update."))
    if base.keys:
        own = (key for key in ours.task_rows if key not in base.index)
        new = (row for row in theirs.task_rows if row not in keys)
        keys |= TaskMatcher(ours, theirs, decisions).match_additions(own, new)
    theirs.keys = [keys[row] if row in keys else next(fresh) for row in range(len(theirs.ids))]


def _match_columns(new: Table, old: Table, decisions: Decisions) -> None:
    """Give the columns of `new` the places of those of `old`: by header, or else by content."""
    names, old_names = new.draft.extra_columns, old.draft.extra_columns
    free = {index: name for index, name in enumerate(names) if index not in new.columns.values()}
    gone = []
    for place in (place for place in old.columns if place not in new.columns):
        if (found := find_column(list(free.values()), old_names[old.columns[place]])) is None:
            gone.append(place)
        else:
            free.pop(new.columns.setdefault(place, list(free)[found]))
    keys = list(_common_keys(new, old))
    scored = []
    for place in gone:
        before = [old.text(key, place) for key in keys]
        for index in free:
            after = [cell(new.row(key), index) for key in keys]
            filled = [
                one == other for one, other in zip(before, after, strict=True) if one or other
            ]
            share = sum(filled) / max(len(filled), 1)
            # A column of new numbers is known only by standing where the old one stood.
            is_in_place = index == old.columns[place] and all(map(_are_numbers, (before, after)))
            is_model = index in new.models and old.columns[place] in old.models
            if share >= _SAME_CELLS / 2 or is_in_place or is_model:
                scored.append((-share, not is_in_place, place, index))
    for share, _, place, index in sorted(scored):
        if place not in new.columns and index in free:
            before_name, what = old_names[old.columns[place]], Message("Is this the same column?")
            key = f"same:{before_name}={names[index]}"
            change = Change(key, Subject.MATCH, Cause.UNSURE, what, before_name, names[index])
            if -share >= _SAME_CELLS or decisions.accepts(change, guess=True):
                new.columns[place] = index
                del free[index]


def _common_keys(one: Table, other: Table) -> Iterator[int]:
    return islice((key for key in one.keys if key in other.index), _SAMPLE)


def _are_numbers(cells: list[str]) -> bool:
    return any(cells) and all(number_in(text) is not None for text in cells if text)


def _convert_times(sides: Sides, decisions: Decisions) -> None:
    """Express the workbook's times in the project's unit, which the user may have changed."""
    base, ours, theirs = sides.base, sides.ours, sides.theirs
    stated, unit = theirs.draft.unit, ours.draft.unit
    if unit is None:
        if stated:
            note = Message(
                "The line had no unit, and takes the workbook's: {unit}.", unit=unit_symbol(stated)
            )
            decisions.notes.append(note)
        ours.draft = replace(ours.draft, unit=stated)
        return
    was_read_in = _likely_unit(base, ours, base.draft.unit or unit)
    assumed = was_read_in if base.keys and stated in (None, base.draft.unit) else stated or unit
    if (likely := _likely_unit(theirs, ours, assumed)) != assumed:
        what = Message("The times look like another unit. Read them in that one?")
        before, after = unit_symbol(assumed), unit_symbol(likely)
        if decisions.accepts(
            Change("unit", Subject.MATCH, Cause.UNSURE, what, before, after), True
        ):
            assumed = likely
    for table, source in ((base, was_read_in), (theirs, assumed)):
        own_models = (table.columns[place] for place in ours.models if place in table.columns)
        models = {*table.models, *own_models}
        table.draft, inexact = convert_unit(replace(table.draft, unit=source), unit, models)
    units = {"source": unit_symbol(assumed), "target": unit_symbol(unit)}
    if assumed != unit:
        note = Message("The workbook's times are converted from {source} to {target}.", **units)
        decisions.notes.append(note)
    if inexact:
        note = Plural(
            "{count} time is rounded to 0.0001.", "{count:,} times are rounded to 0.0001.", inexact
        )
        decisions.notes.append(note)


def _likely_unit(table: Table, ours: Table, usual: str) -> str:
    """Return the unit in which the table's times are about those of the project."""
    assert ours.draft.unit
    keys = _common_keys(table, ours)
    pairs = ((ours.longest_time(key), table.longest_time(table.index[key])) for key in keys)
    ratios = [own / other for own, other in pairs if own and other]
    if len(ratios) < 3:
        return usual
    ratio = median(ratios)
    off = {u: abs(math.log(ratio / convert(Decimal(1), u, ours.draft.unit))) for u in UNITS}
    likely = min(UNITS, key=off.__getitem__)
    # Seconds and centiminutes are so near that only a close fit tells them apart.
    return likely if off[likely] < off[usual] / 12 else usual


def _on_stations(draft: Draft, names: StationNames) -> Draft:
    """Number the stations as the project does, if it knows them all. One may have become empty."""
    own = draft.station_names
    if not (own and names) or own == names or not all(map(names.number, own)):
        return draft
    rows = list(draft.rows)
    for column in STATION_COLUMNS:
        for index, row in enumerate(rows):
            rows[index] = with_cell(row, column, names.numbered(own.named(cell(row, column))))
    stations = enumerate(names.numbered(own.named(row[STATION])) for row in draft.team.rows)
    team = draft.team.with_cells({(index, STATION): text for index, text in stations})
    return replace(draft, rows=tuple(rows), station_names=names, team=team)
