"""Merges the teams of three aligned tables. People are matched by their names."""

from collections.abc import Container, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from core.basics.message import Message, Plural
from core.basics.skills import (
    Levels,
    format_levels,
    level_key,
    parse_own_time,
    parse_pace,
    parse_skill,
)
from core.model.team_draft import (
    FIRST_SKILL,
    PACE,
    STATION,
    TeamDraft,
    skill_key,
)
from core.model.update.alignment import Sides
from core.model.update.changes import Cause, Change, Decisions, Subject
from core.model.update.merge import DraftMerge
from core.model.update.table import Table
from core.rules.skill_matrix import name_key

_TITLES: dict[int | str, str] = {PACE: Message("Pace %"), STATION: Message("Current station")}
_DIFFERENCES = {
    ("add", "person"): Message("New person"),
    ("remove", "person"): Message("Removed person"),
    ("add", "skill"): Message("New skill"),
    ("remove", "skill"): Message("Removed skill"),
}


class _Cells:
    """Looks up a team's cells by a person's key, and by a position or a skill's key."""

    def __init__(self, team: TeamDraft) -> None:
        self.team = team
        self.people = {name_key(name): row for row, name in enumerate(team.names) if name}
        self.skills = {skill_key(team.by, s): p for p, s in enumerate(team.skills, FIRST_SKILL)}
        self.columns: dict[int | str, int] = {PACE: PACE, STATION: STATION}
        self.columns.update(self.skills)

    def text(self, person: str, column: int | str) -> str | None:
        if person not in self.people or column not in self.columns:
            return None
        return self.team.rows[self.people[person]][self.columns[column]]


def merged_team(sides: Sides, merge: DraftMerge, decisions: Decisions) -> TeamDraft:
    """Return the merged team. A table that has none leaves the project's as it is."""
    ours = sides.ours.draft.team.following(merge.ids, merge.columns)
    base, theirs = (_in_merged_names(table, merge) for table in (sides.base, sides.theirs))
    if not theirs.rows or ours == theirs:
        return ours
    if ours.rows and (ours.by, ours.are_times) == (theirs.by, theirs.are_times):
        is_alike = (base.by, base.are_times) == (ours.by, ours.are_times)
        return _TeamMerge(
            base if is_alike else TeamDraft(), ours, theirs, merge, decisions
        ).merged()
    # A project from before teams keeps its meaning, and one whose team was removed stays without.
    stays = not ours.rows and (base.rows or not sides.base.keys)
    cause = Cause.PROJECT if stays else Cause.of(base, ours, theirs)
    before, after = (
        Plural("{count} person", "{count} people", t.head_count(())) for t in (ours, theirs)
    )
    change = Change("team", Subject.TEAM, cause, Message("The whole team"), before, after)
    if decisions.accepts(change):
        return theirs
    if not (base.rows or ours.rows):
        decisions.notes.append(Message("The workbook has a team, which you may take as well."))
    return ours


def _in_merged_names(table: Table, merge: DraftMerge) -> TeamDraft:
    ids = {table.id(key): merge.id_of.get(key) for key in table.keys}
    headers = merge.headers_of(table).items()
    return table.draft.team.following(ids, {table.draft.extra_columns[i]: h for i, h in headers})


class _TeamMerge:
    def __init__(
        self,
        base: TeamDraft,
        ours: TeamDraft,
        theirs: TeamDraft,
        merge: DraftMerge,
        decisions: Decisions,
    ) -> None:
        self._base, self._ours, self._theirs = map(_Cells, (base, ours, theirs))
        self._draft, self._decisions = merge.draft, decisions
        self._value = cache(self._read)
        # An export holds each level as its speed.
        self._speeds: dict[Hashable, int] = {level_key(k): speed for k, speed in ours.levels}

    def merged(self) -> TeamDraft:
        base, ours, theirs = self._base, self._ours, self._theirs
        lost, gained = self._differences("skill", base.skills, ours.skills, theirs.skills)
        gone, new = self._differences("person", base.people, ours.people, theirs.people)
        rows = (
            *(row for index, row in enumerate(ours.team.rows) if index not in gone),
            *((theirs.team.names[index],) for index in new),
        )
        skills = (*ours.team.skills, *(theirs.team.headers[position] for position in gained))
        team = replace(ours.team, rows=rows, skills=skills, levels=self._levels())
        result = _Cells(team.without_columns(lost))
        return result.team.with_cells(dict(self._cells(result)))

    def _differences(
        self, kind: str, base: Container[str], ours: dict[str, int], theirs: dict[str, int]
    ) -> tuple[list[int], list[int]]:
        """Return our rows or columns that go, and theirs that come."""
        is_person, found = kind == "person", (list[int](), list[int]())
        for is_new, (side, own, other) in enumerate(
            ((self._ours, ours, theirs), (self._theirs, theirs, ours))
        ):
            verb = "add" if is_new else "remove"
            for key in (key for key in own if key not in other):
                name = (side.team.names if is_person else side.team.headers)[own[key]]
                cause = Cause.WORKBOOK if (key in base) != is_new else Cause.PROJECT
                what = _DIFFERENCES[verb, kind]
                texts = ("", name) if is_new else (name, "")
                change = Change(f"{verb}-{kind}:{name}", Subject.TEAM, cause, what, *texts)
                if self._decisions.accepts(change):
                    found[is_new].append(own[key])
        return found

    def _levels(self) -> Levels:
        old, own, new = (side.team.levels for side in (self._base, self._ours, self._theirs))
        if not new or own == new:
            return own
        texts = Message("Levels of skill"), format_levels(own), format_levels(new)
        change = Change("levels", Subject.TEAM, Cause.of(old, own, new), *texts)
        return new if self._decisions.accepts(change) else own

    def _cells(self, result: _Cells) -> Iterator[tuple[tuple[int, int], str]]:
        """Yield the cells to take. Those of a new person or skill come with it."""
        sides = self._base, self._ours, self._theirs
        # A table that places nobody says nothing of where people stand.
        places = any(row[STATION] for row in self._theirs.team.rows)
        for person, row in result.people.items():
            for column, position in result.columns.items():
                old, own, new = (side.text(person, column) for side in sides)
                if new is None or own == new or (column == STATION and not places):
                    continue
                if own is None or self._accepts(result.team, row, position, old, own, new):
                    yield (row, position), new

    def _accepts(
        self, team: TeamDraft, row: int, position: int, old: str | None, own: str, new: str
    ) -> bool:
        kind = min(position, FIRST_SKILL)
        was, ours, theirs = (self._value(text or "", kind) for text in (old, own, new))
        if ours == theirs or (kind == FIRST_SKILL and self._speeds.get(ours) == (theirs or 0)):
            return False
        cause = Cause.of(was, ours, theirs)
        if old is None:
            # The workbook is trusted with skills, and the project with where people stand.
            is_own = own and (position == STATION or (position == PACE and not new))
            cause = Cause.PROJECT if is_own else Cause.WORKBOOK
        if position == STATION:
            own, new = map(self._draft.station_names.named, (own, new))
        name, header = team.names[row], team.headers[position]
        what = _TITLES.get(position, header)
        change = Change(f"team:{name}:{header}", Subject.TEAM, cause, what, own, new, name=name)
        return self._decisions.accepts(change)

    def _read(self, text: str, position: int) -> Hashable:
        """Return the same value for cells that differ only in how they are written: x and 100."""
        with suppress(ValueError):
            if position == PACE:
                return parse_pace(text)
            if position == FIRST_SKILL:
                is_time = self._ours.team.are_times
                return parse_own_time(text, self._draft.unit) if is_time else parse_skill(text)
        return level_key(text)
