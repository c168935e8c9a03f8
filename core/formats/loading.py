"""Opens any file for the command line and Python, where nobody can answer a question."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from core.basics.message import Joined, Message, brief, listed
from core.basics.options import Options
from core.basics.problem import distinct
from core.formats.project import SUFFIX, load_project
from core.formats.reading import ImportOptions, ImportQuestion, ReadError, read_file
from core.formats.updating import source_of
from core.model.draft import Checked, chained, check
from core.model.line import Line
from core.model.scenario import Project, Scenario
from core.rules import SETTINGS
from core.rules.kinds import KINDS
from core.rules.settings import KeyKind, find_column

_MOST_FAULTS = 30


@dataclass(frozen=True)
class Loaded:
    project: Project
    # This gives the file's row for each row of the draft, if the file has rows of its own.
    row_numbers: tuple[int, ...] = ()
    questions: tuple[ImportQuestion, ...] = ()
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
        return [problem.describe(self.row_numbers) for problem in problems]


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
) -> Loaded:
    """Open a file. `settings` are fields of Options, and replace the file's or the scenario's."""
    settings = settings or {}
    if path.suffix.lower() != SUFFIX:
        loaded = _imported(path, reading, Options(**settings))
    elif reading == ImportOptions():
        loaded = Loaded(load_project(path))
    else:
        raise ReadError(
            Message("A project file has one reading, and takes no options for reading.")
        )
    project = loaded.project
    chosen = project.scenario if scenario is None else _kept(project, scenario)
    chosen = replace(chosen, options=replace(chosen.options, **settings))
    draft = chained(project.draft) if in_order else project.draft
    return replace(
        loaded,
        project=replace(project, draft=draft, scenario=chosen),
        has_given_kinds=any(setting.name in settings for setting in KINDS.settings),
    )


def _imported(path: Path, reading: ImportOptions, given: Options) -> Loaded:
    models = tuple(name for name, _ in given.mix)
    named = (
        name for s in SETTINGS if s.keys is KeyKind.COLUMNS for name, _ in getattr(given, s.name)
    )
    extras = tuple(dict.fromkeys(name for name in named if name not in models))
    summed = tuple(name for name, _ in given.max_sum)
    imported = read_file(
        path, replace(reading, models=models or reading.models, extras=extras, summed=summed)
    )
    draft = replace(imported.draft, name=imported.draft.name or path.stem)
    project = Project(
        draft,
        Scenario(options=imported.line_options),
        source=source_of(imported, path),
        notes=imported.notes,
    )
    return Loaded(project, imported.row_numbers, imported.questions)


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
) -> Line:
    """Read the line in a project file, a table, a workbook, an .IN2 or an .alb file.

    sheet: the name or number of the sheet with the tasks.
    unit: that of the times which state none.
    options: each field that is not as on a plain line replaces the file's own.
    scenario: the name of a scenario of a project, whose options the line gets.
    in_order: make each task follow the one above it.

    Raises ReadError if the file cannot be read, has wrong cells, or has two readings.
    """
    settings = {s.name: getattr(options, s.name) for s in SETTINGS if options and s.is_set(options)}
    reading = ImportOptions(sheet=sheet, unit=unit)
    return load(Path(path), reading, settings, scenario=scenario, in_order=in_order).sound_line()
