"""Opens any file for the command line and Python, where nobody can answer a question."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from core.basics.message import Joined, Message, brief, listed
from core.basics.options import Options
from core.basics.problem import distinct
from core.basics.skills import TIMES, format_levels
from core.formats.plant import NO_TEAM, read_workbook, with_team_file
from core.formats.project import SUFFIX, load_project
from core.formats.reading import Imported, ImportOptions, ImportQuestion, ReadError
from core.formats.reading.interface import SheetRole
from core.formats.updating import source_of
from core.model.draft import Checked, chained, check
from core.model.line import Line
from core.model.scenario import Project, Scenario
from core.model.team_draft import TeamDraft, described
from core.rules import SETTINGS
from core.rules.kinds import KINDS
from core.rules.settings import KeyKind, find_column
from core.rules.skill_matrix import name_key

_MOST_FAULTS = 30


@dataclass(frozen=True)
class Loaded:
    project: Project
    # This gives the file's row for each row of the draft, if the file has rows of its own.
    row_numbers: tuple[int, ...] = ()
    questions: tuple[ImportQuestion, ...] = ()
    person_rows: tuple[int, ...] = ()
    # True means that the caller, and not the file, has set an option for kinds.
    has_given_kinds: bool = False

    @cached_property
    def checked(self) -> Checked:
        return check(self.project.draft, options=self.project.scenario.options)

    @cached_property
    def notes(self) -> list[str]:
        """List what was skipped, assumed or rounded."""
        line = self.checked.line
        hints = KINDS.hints(line) if line and self.has_given_kinds else ()
        return [*self.project.notes, *self._problems(warnings=True), *hints]

    @cached_property
    def faults(self) -> list[str]:
        """List every reason why the file is not one valid line."""
        asked = (
            Message("{question} Settle it with {flag}.", question=each.cause, flag=each.flag)
            for each in self.questions
        )
        return [*asked, *self._problems(warnings=False)]

    def sound_line(self) -> Line:
        """Return the line, or raise ReadError with the faults."""
        if self.faults or self.checked.line is None:
            raise ReadError(Joined(shortened(self.faults), "\n"))
        return self.checked.line

    def _problems(self, warnings: bool) -> list[str]:
        problems = (each for each in distinct(self.checked.problems) if each.is_warning == warnings)
        return [described(problem, self.row_numbers, self.person_rows) for problem in problems]


def shortened(sentences: list[str]) -> list[str]:
    more = len(sentences) - _MOST_FAULTS
    return (
        [*sentences[:_MOST_FAULTS], Message("And {count:,} more.", count=more)]
        if more > 1
        else sentences
    )


def load(
    path: Path,
    reading: ImportOptions,
    settings: Mapping[str, Any] | None = None,
    *,
    scenario: str | None = None,
    in_order: bool = False,
    team: Path | bool = True,
) -> Loaded:
    """Open a file. `settings` are fields of Options, and replace the file's or the scenario's.

    `team` is a file with the team, or says whether the file's own is taken. Release 2 read no
    workbook's team or stock, so those count only if an argument speaks of a team.
    """
    settings = dict(settings or {})
    if path.suffix.lower() != SUFFIX:
        given = Options(**settings)
        is_asked = isinstance(team, Path) or given.absent or reading != _without_skills(reading)
        is_own = isinstance(team, Path) and team.resolve() == path.resolve()
        team = is_own or team
        without = [] if is_asked and team is True else [SheetRole.SKILLS]
        if not is_asked:
            without.append(SheetRole.MACHINES)
        imported = _imported(path, reading, given, without, team is True)
        roles = {SheetRole.SKILLS, SheetRole.MACHINES}.intersection(imported.sheet_roles.values())
        if is_own and not (roles or imported.draft.team.rows):
            raise ReadError(NO_TEAM)
        draft = replace(imported.draft, name=imported.draft.name or path.stem)
        own = Scenario(options=imported.line_options)
        project = Project(draft, own, source=source_of(imported, path))
    elif ImportOptions() in (reading, isinstance(team, Path) and _without_skills(reading)):
        project = load_project(path)
        imported = Imported(project.draft, notes=project.notes, given=reading)
    else:
        raise ReadError(
            Message("A project file has one reading, and takes no options for reading.")
        )
    chosen = project.scenario if scenario is None else _kept(project, scenario)
    options, draft = chosen.options, project.draft
    if isinstance(team, Path):
        imported = with_team_file(imported, team)
    if team is not True:
        draft = replace(draft, team=imported.draft.team if team else TeamDraft())
        known = set(map(name_key, draft.team.names))
        options = replace(options, absent=tuple(n for n in options.absent if name_key(n) in known))
    if "max_workers" in settings and settings.get("bundle", options.bundle):
        # As a number of workers, 1 could not be told from no limit.
        settings = {"max_sharers": settings["max_workers"]} | settings | {"max_workers": 1}
    if imported.absent is not None:
        settings["absent"] = tuple(dict.fromkeys((*imported.absent, *settings.get("absent", ()))))
    notes = imported.notes
    if not draft.team.rows and reading != _without_skills(reading):
        notes += (Message("No team is read, so what is said about its skills has no effect."),)
    options, before = (
        replace(options, **settings),
        project.draft.team.head_count(chosen.options.absent),
    )
    chosen = replace(chosen, options=options)
    chosen = chosen.for_head_count(before, draft.team.head_count(options.absent))
    draft = chained(draft) if in_order else draft
    return Loaded(
        replace(project, draft=draft, scenario=chosen, notes=notes),
        imported.row_numbers,
        imported.questions,
        imported.person_rows,
        has_given_kinds=any(setting.name in settings for setting in KINDS.settings),
    )


def _without_skills(reading: ImportOptions) -> ImportOptions:
    return replace(reading, skills_by=None, levels=None)


def _imported(
    path: Path,
    reading: ImportOptions,
    given: Options,
    without: list[SheetRole],
    exported_team: bool,
) -> Imported:
    models = tuple(name for name, _ in given.mix)
    named = (
        name for s in SETTINGS if s.keys is KeyKind.COLUMNS for name, _ in getattr(given, s.name)
    )
    extras = tuple(dict.fromkeys(name for name in named if name not in models))
    summed = tuple(name for name, _ in given.max_sum)
    reading = replace(reading, models=models or reading.models, extras=extras, summed=summed)
    imported = read_workbook(path, reading, without=without, exported_team=exported_team)
    roles, note = imported.sheet_roles.values(), None
    if SheetRole.MACHINES in without and SheetRole.SKILLS in roles:
        note = Message('To use its team and its stock, add --team "{file}".', file=path.name)
    elif SheetRole.MACHINES in without and SheetRole.MACHINES in roles:
        note = Message("Its sheet of machines is not used. To limit them, add --stock.")
    return replace(imported, notes=(*imported.notes, note)) if note else imported


def _kept(project: Project, name: str) -> Scenario:
    names = [scenario.name for scenario in project.kept]
    if (place := find_column(names, name)) is not None:
        return project.kept[place]
    if not names:
        raise ReadError(Message("The file has no scenarios."))
    others = listed((f'"{brief(each)}"' for each in names), 20)
    raise ReadError(
        Message(
            'There is no scenario "{name}". The file has {others}.', name=brief(name), others=others
        )
    )


def read_line(
    path: str | Path,
    *,
    sheet: str | None = None,
    unit: str | None = None,
    options: Options | None = None,
    scenario: str | None = None,
    in_order: bool = False,
    team: str | Path | bool = True,
    skills_by: str | None = None,
    team_times: bool = False,
    levels: Mapping[str, int] | None = None,
) -> Line:
    """Read the line in a project file, a table, a workbook, an .IN2 or an .alb file.

    sheet: the name or number of the sheet with the tasks.
    unit: that of the times which state none.
    options: each field that is not as on a plain line replaces the file's own.
    scenario: the name of a scenario of a project, whose options the line gets.
    in_order: make each task follow the one above it.
    team: a table or a workbook with a skill matrix; `path` itself for a workbook's own team and
        stock. True takes a project's team, and False none.
    skills_by: the column whose values head the skills, or "id".
    team_times: whether the matrix holds each person's own times.
    levels: the speed in % for each level in the matrix, such as {"I": 50, "L": 75}.

    Raises ReadError if the file cannot be read, has wrong cells, or has two readings.
    """
    settings = {s.name: getattr(options, s.name) for s in SETTINGS if options and s.is_set(options)}
    scale = TIMES if team_times else format_levels(tuple(levels.items())) if levels else None
    reading = ImportOptions(sheet=sheet, unit=unit, skills_by=skills_by, levels=scale)
    team = Path(team) if isinstance(team, str) else team
    loaded = load(Path(path), reading, settings, scenario=scenario, in_order=in_order, team=team)
    return loaded.sound_line()
