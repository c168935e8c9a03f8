"""Updates a project from a new reading of its workbook, by a three-way merge.

The three sides are the table as it was last read, the project's, and the workbook's now.
`alignment` matches their tasks, columns and units; `merge` and `lists` merge the cells, and `team`
the people; and `scenarios` brings options, pins and balances along. Every difference is a `Change`
that the user may accept or reject, and the merge is run again with each answer.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

from core.basics.message import Joined, Message, Plural, Sentence, brief, listed
from core.basics.options import Options
from core.basics.precision import shown_amount
from core.model.balance import Balance
from core.model.carrying import with_team, worked_out
from core.model.draft import Checked, Draft, check
from core.model.editing import unplaced
from core.model.line import Line
from core.model.scenario import Project
from core.model.source import Source
from core.model.update.alignment import UpdateError, aligned
from core.model.update.changes import Answers, Cause, Change, Decisions, Subject
from core.model.update.merge import DraftMerge
from core.model.update.scenarios import merged_scenario
from core.model.update.table import Table
from core.model.update.team import merged_team

__all__ = ["Answers", "Cause", "Change", "Subject", "Update", "UpdateError", "updated"]


class Effect(NamedTuple):
    """A balance before and after the update, with the same placements."""

    title: str
    before: Balance
    after: Balance

    @property
    def text(self) -> str:
        old, new = (shown_amount(b.exact_cycle_time, b.line) for b in (self.before, self.after))
        parts = [Message("{title}: cycle time {old} → {new}", title=self.title, old=old, new=new)]
        if count := len(unplaced(self.after)):
            parts.append(Plural("without {count} new task", "without {count:,} new tasks", count))
        if (count := self.broken_rules) > 0:
            parts.append(Plural("breaks {count} rule", "breaks {count:,} rules", count))
        return Joined(parts, ", ")

    @property
    def broken_rules(self) -> int:
        return len(self.after.violations) - len(unplaced(self.after))


@dataclass(frozen=True)
class Update:
    """The project as it would be, and all that differs from before."""

    project: Project
    # The check of its draft, with the options on screen.
    checked: Checked
    changes: tuple[Change, ...]
    # Sentences about what follows from the changes, such as a pin that goes with its task.
    notes: tuple[str, ...]
    effects: tuple[Effect, ...]

    @cached_property
    def open_questions(self) -> tuple[Change, ...]:
        return tuple(change for change in self.changes if change.is_open)

    def tasks(self, subject: Subject) -> list[str]:
        """Return the ids of the tasks that get a change of this kind."""
        made = (each for each in self.changes if each.subject is subject and each.is_accepted)
        return list(dict.fromkeys(change.task for change in made))

    @cached_property
    def summary(self) -> str:
        n = {subject: len(self.tasks(subject)) for subject in Subject}
        others = sum(
            change.is_accepted and change.subject in (Subject.CELL, Subject.LINE)
            for change in self.changes
        )
        team = sum(change.is_accepted for change in self.changes if change.subject is Subject.TEAM)
        parts = (
            Plural(
                "{count} task with new times", "{count:,} tasks with new times", n[Subject.TIME]
            ),
            Plural("{count} with new links", "{count:,} with new links", n[Subject.LINKS]),
            Plural("{count} new task", "{count:,} new tasks", n[Subject.ADDED]),
            Plural("{count} removed task", "{count:,} removed tasks", n[Subject.REMOVED]),
            Plural("{count} new id", "{count:,} new ids", n[Subject.ID]),
            Plural("{count} change in the team", "{count:,} changes in the team", team),
            Plural("{count} other change", "{count:,} other changes", others),
        )
        counted = [part for part in parts if part.arguments["count"]]
        return Sentence(listed(counted)) if counted else Message("Nothing changes.")


def updated(project: Project, checked: Checked, source: Source, answers: Answers) -> Update:
    """Merge a new reading into the project, whose draft has been `checked`. Raises UpdateError."""
    decisions, last = Decisions(answers), project.source or Source(Draft())
    scenarios = project.scenario, *project.kept
    sides = aligned(
        Table(last.draft, (last.options,)),
        Table(project.draft, tuple(each.options for each in scenarios)),
        Table(source.draft, (source.options,)),
        decisions,
    )
    merge = DraftMerge(sides, decisions)
    old, team = project.draft.team, merged_team(sides, merge, decisions)
    gone = dict.fromkeys(set(old.names) - set(team.names))
    shown, *kept = (
        with_team(merged_scenario(each, index > 0, sides, merge, decisions), old, team, gone)
        for index, each in enumerate(scenarios)
    )
    if not sides.base.keys and any(
        c.cause is Cause.WORKBOOK and c.before for c in decisions.changes
    ):
        decisions.notes.append(
            Message(
                "The project does not remember an earlier reading, so a time or a link that you "
                "changed in Evenline is listed as changed in the workbook."
            )
        )
    # A pasted table does not make the project forget its file.
    remembered = last if last.paths and not source.paths else source
    draft = replace(merge.draft, team=team)
    new = replace(project, draft=draft, scenario=shown, kept=tuple(kept), source=remembered)
    new_check = check(new.draft, (project.draft, checked), options=shown.options)

    @cache
    def line_with(options: Options) -> Line | None:
        is_shown = options == shown.options
        return (
            new_check if is_shown else check(new.draft, (new.draft, new_check), options=options)
        ).line

    new = worked_out(new, line_with)
    pairs = zip(_balances(project, checked), _balances(new, new_check), strict=True)
    effects = tuple(Effect(t, a, b) for (t, a), (_, b) in pairs if a and b and new_check.line)
    return Update(new, new_check, tuple(decisions.changes), tuple(decisions.notes), effects)


def _balances(project: Project, checked: Checked) -> list[tuple[str, Balance | None]]:
    return [
        (Message("The balance"), project.scenario.balance),
        (Message("Today"), Balance.today(checked.line) if checked.line else None),
        *((f'"{brief(each.name)}"', each.balance) for each in project.kept),
    ]
