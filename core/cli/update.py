"""Carries out the command `update`."""

from argparse import Namespace
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial

from core.basics.message import Joined, Message, Plural, brief, message_of
from core.basics.problem import errors
from core.cli import as_json, as_text, console
from core.cli.commands import Exit, UsageError, check_output
from core.formats.loading import Loaded, shortened
from core.formats.plant import read_workbook
from core.formats.project import SUFFIX, load_project, save_project
from core.formats.reading import Imported, ReadError, options_from
from core.formats.updating import read_like, source_of
from core.model.carrying import worked_out
from core.model.draft import check
from core.model.scenario import Project, Scenario
from core.model.update import Cause, Change, Update, UpdateError, updated


def run_update(arguments: Namespace) -> int:
    check_output(arguments, (SUFFIX,))
    project = _project(arguments)
    imported = _table(arguments, project)
    checked = check(project.draft, options=project.scenario.options)
    source = source_of(imported, arguments.file)
    try:
        update = updated(project, checked, source, partial(_answer, arguments))
    except UpdateError as error:
        raise ReadError(message_of(error)) from None
    for pattern, _ in arguments.answers:
        if not any(_matches(change, pattern) for change in update.changes):
            raise UsageError(Message('no change has the key "{key}"', key=brief(pattern)))
    problems = [problem.describe() for problem in errors(update.checked.problems)]
    is_settled = not (update.open_questions or problems)
    if is_settled and arguments.output:
        save_project(arguments.output, update.project)
    if arguments.json:
        written = arguments.output if is_settled else None
        console.show(as_json.dumps(as_json.of_update(update, problems, written)))
    else:
        console.show(as_text.of_update(update))
    _tell_what_is_left(update, problems, arguments)
    return Exit.OK if is_settled else Exit.BAD_INPUT


def _project(arguments: Namespace) -> Project:
    name = arguments.project.name
    try:
        project = load_project(arguments.project)
    except ReadError as error:
        raise UsageError(Joined((name, message_of(error)), ": ")) from None
    for note in shortened(list(project.notes)):
        console.note(note, name)
    return worked_out(project)


def _table(arguments: Namespace, project: Project) -> Imported:
    """Read the workbook. Raises ReadError if it has wrong cells, or two readings."""
    imported = read_like(project, partial(read_workbook, arguments.file), options_from(arguments))
    # Its times may state units that only the project has.
    draft = replace(imported.draft, unit=imported.draft.unit or project.draft.unit)
    table = Project(draft, Scenario(options=imported.line_options), notes=imported.notes)
    loaded = Loaded(table, imported.row_numbers, imported.questions, imported.person_rows)
    for note in shortened(loaded.notes):
        console.note(note, arguments.file.name)
    loaded.sound_line()
    return imported


def _answer(arguments: Namespace, change: Change) -> bool | None:
    """The last flag that names the change decides. `--prefer` settles the other conflicts."""
    for pattern, is_accepted in reversed(arguments.answers):
        if _matches(change, pattern):
            return is_accepted
    if arguments.prefer and change.cause is Cause.BOTH:
        return arguments.prefer == "workbook"
    return None


def _matches(change: Change, pattern: str) -> bool:
    return bool(change.key) and (change.key == pattern or fnmatchcase(change.key, pattern))


def _tell_what_is_left(update: Update, problems: list[str], arguments: Namespace) -> None:
    for problem in shortened(problems):
        console.complain(Message("after the update: {problem}", problem=problem))
    if questions := update.open_questions:
        console.complain(
            Plural(
                "{count} question is open. Answer with --accept KEY or --reject KEY.",
                "{count:,} questions are open. Answer with --accept KEY or --reject KEY.",
                len(questions),
            )
        )
        if any(change.cause is Cause.BOTH for change in questions):
            console.complain(
                Message("--prefer workbook or --prefer project settles all that both sides changed")
            )
    if not arguments.output:
        console.note(Message("nothing is written without --output"))
    elif problems or questions:
        console.complain(Message("{file} was not written", file=arguments.output.name))
