"""Holds the state that every view listens to, and makes every change to it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QObject, Signal

from core import Balance, Goal, Line, Parameters, Result
from core.basics.lists import clean_id, format_ids
from core.basics.options import Options
from core.basics.precision import DraftScale, TimeScale, digits_for
from core.basics.problem import Problem
from core.basics.task import Column
from core.model.carrying import with_absent, with_draft, worked_out
from core.model.draft import Checked, Draft, check
from core.model.scenario import Project, Scenario
from core.model.team_draft import TeamCellProblem, TeamDraft
from core.rules.skill_matrix import name_key
from gui.state import scenarios
from gui.state.history import Step, UndoHistory, changed, values_of

DEFAULT_GOAL = Goal(stations=4)


class Document(QObject):
    """Holds the project and the selection. All its values are frozen."""

    # The draft or the options changed, and with them `checked`, `line` and perhaps `is_stale`.
    line_changed = Signal()
    # The goal, the parameters or the takt time changed.
    settings_changed = Signal()
    balance_changed = Signal()
    # The kept scenarios or the hourly rate changed.
    scenarios_changed = Signal()
    # Anything in the project changed. This comes after the signals above.
    changed = Signal()
    selection_changed = Signal()
    # A view wants the editor to show a cell: the draft's row, and a problem's field.
    cell_requested = Signal(object, object)
    # The same for the team: its row and position.
    team_cell_requested = Signal(int, int)
    # Another file was opened. The state is already the new one; the other signals follow.
    replaced = Signal()
    # Editors commit what is being typed.
    commit_requested = Signal()

    def __init__(self, draft: Draft | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = UndoHistory(lambda: self._project, self._apply, self)
        # For each set of options in use, this has the draft that was last checked, and the outcome.
        self._checks: dict[Options, tuple[Draft, Checked]] = {}
        self.load(Project(draft or Draft(unit="s")))

    @property
    def project(self) -> Project:
        return self._project

    @property
    def draft(self) -> Draft:
        return self._project.draft

    @property
    def checked(self) -> Checked:
        return self._checked

    @property
    def line(self) -> Line | None:
        """The line with the options on screen, or None while the draft is wrong."""
        return self._checked.line

    @property
    def time_scale(self) -> TimeScale:
        """What rounds the draft's times for display, even while it is wrong."""
        return self.line or DraftScale(self.draft.unit, digits_for(self._checked.times))

    @property
    def scenario(self) -> Scenario:
        return self._project.scenario

    @property
    def kept(self) -> tuple[Scenario, ...]:
        return self._project.kept

    @property
    def hourly_rate(self) -> Decimal | None:
        return self._project.hourly_rate

    @property
    def parameters(self) -> Parameters:
        return self._project.parameters

    @property
    def goal(self) -> Goal:
        return self.scenario.goal or DEFAULT_GOAL

    @property
    def options(self) -> Options:
        return self.scenario.options

    @property
    def takt(self) -> Decimal | None:
        return self.scenario.takt

    @property
    def balance(self) -> Balance | None:
        return self.scenario.balance

    @property
    def result(self) -> Result | None:
        """The solve that the balance came from. After a move by hand, its own balance differs."""
        return self.scenario.result

    @property
    def is_stale(self) -> bool:
        """Whether there is a balance, and it is of an earlier line: the draft is wrong."""
        return self._is_stale

    @property
    def selection(self) -> tuple[str, ...]:
        return self._selection

    def checked_for(self, scenario: Scenario) -> Checked:
        """Check the draft with this scenario's options."""
        return self._check(self.draft, scenario.options)

    def takt_for(self, line: Line) -> Decimal | None:
        """Return the takt time, unless `line` is an earlier line that has another unit."""
        return self.scenario.takt_time if line.unit == self.draft.unit else None

    def load(self, project: Project, earlier: tuple[Draft, Checked] | None = None) -> None:
        """Replace the project, and clear the undo history.

        An `earlier` check of the same rows saves reading them again.
        """
        self._checks = {earlier[1].options: earlier} if earlier else {}
        self._selection: tuple[str, ...] = ()
        goal = project.scenario.goal or DEFAULT_GOAL
        self._set_project(self._with_balances_carried_over(changed(project, {"goal": goal})))
        self.undo_stack.forget()
        self.replaced.emit()
        self.line_changed.emit()
        self.settings_changed.emit()
        self.balance_changed.emit()
        self.scenarios_changed.emit()
        self.selection_changed.emit()
        self.changed.emit()

    def commit_edits(self) -> None:
        """Make editors commit what is being typed, before a balance, a save or an export."""
        self.commit_requested.emit()

    def change(
        self,
        text: str,
        project: Project | None = None,
        *,
        merges: bool = False,
        is_result: bool = False,
        **values: Any,
    ) -> None:
        """Change the project, as one undo step named `text`. Every change goes through here.

        `values` are fields of the project or of its scenario. Steps of one name that follow each
        other become one if they say that it `merges`. For `is_result`, see `UndoHistory`.
        """
        before, after = self._project, changed(project or self._project, values)
        after = scenarios.with_closing_stations(after, before)
        old = values_of(before)
        names = {name for name, new in values_of(after).items() if _differs(old[name], new)}
        if names:
            self._apply(after, False)
            self.undo_stack.record(Step(text, names, before, self._project, is_result), merges)

    def undo(self) -> None:
        self.undo_stack.undo()

    def redo(self) -> None:
        self.undo_stack.redo()

    def edit(
        self,
        text: str,
        draft: Draft,
        *,
        times: Callable[[Decimal], Decimal] | None = None,
        tasks: Mapping[str, str | None] | None = None,
    ) -> None:
        """Replace the draft. All scenarios follow a column or task that is renamed or deleted.

        With a change of unit, `times` converts every scenario's goal and takt. `tasks` has the
        new id, or None, for each old one; otherwise the rows' places tell.
        """
        self.change(text, with_draft(self._project, draft, tasks, times))

    def set_team(
        self,
        text: str,
        team: TeamDraft,
        *,
        are_others: bool = False,
        absent: Sequence[str] | None = None,
    ) -> None:
        """Replace the team, and the ticks if `absent` is given.

        With `are_others`, only another spelling of a name is taken for a renaming.
        """
        spelt = {name_key(name): name for name in team.names}
        gone = set(self.draft.team.names) - set(team.names)
        people = {name: spelt.get(name_key(name)) for name in gone} if are_others else None
        project = with_draft(self._project, replace(self.draft, team=team), people=people)
        if absent is not None:
            project = replace(project, scenario=with_absent(project.scenario, team, absent))
        self.change(text, project)

    def request_cell_of(self, problem: Problem) -> None:
        if isinstance(problem, TeamCellProblem):
            self.team_cell_requested.emit(problem.person or 0, problem.position)
        elif problem.row is not None:
            self.cell_requested.emit(problem.row, problem.field)

    def set_cells(self, text: str, cells: Mapping[tuple[str, Column], str]) -> None:
        """Write cells, each named by task id and column. Unknown ids are passed over."""
        rows = list(self.draft.rows)
        row_of = {clean_id(row.id): index for index, row in reversed(list(enumerate(rows)))}
        for (task_id, column), cell in cells.items():
            if task_id in row_of:
                change: dict[str, Any] = {column.value: cell}
                rows[row_of[task_id]] = replace(rows[row_of[task_id]], **change)
        self.edit(text, replace(self.draft, rows=tuple(rows)))

    def link(self, before: str, after: str) -> None:
        """Make `before` a predecessor of `after`, whether or not that closes a loop."""
        if before not in (ids := self._predecessors(after)):
            cell = format_ids((*ids, before))
            text = self.tr("Link {0} → {1}").format(before, after)
            self.set_cells(text, {(after, Column.PREDECESSORS): cell})

    def unlink(self, before: str, after: str) -> None:
        if before in (ids := self._predecessors(after)):
            cell = format_ids(other for other in ids if other != before)
            text = self.tr("Remove link {0} → {1}").format(before, after)
            self.set_cells(text, {(after, Column.PREDECESSORS): cell})

    def set_balance(self, text: str, balance: Balance | None, result: Result | None) -> None:
        self.change(text, balance=balance, result=result)

    def set_goal(self, goal: Goal) -> None:
        self.change(self.tr("Change the question"), goal=goal)

    def set_parameters(self, parameters: Parameters) -> None:
        self.change(self.tr("Change the search"), parameters=parameters)

    def set_options(self, text: str, options: Options) -> None:
        self.change(text, options=options)

    def set_pins(self, text: str, pins: Mapping[str, int]) -> None:
        self.change(text, options=replace(self.options, pins=tuple(pins.items())))

    def open_result(self, text: str, result: Result) -> None:
        """Show the balance of another question, such as a row of a sweep, with that question."""
        self.change(text, scenario=scenarios.with_result(self.scenario, result), merges=True)

    def keep(self, result: Result | None = None) -> None:
        """Keep what is on screen, or else a result, as a scenario with a name that describes it."""
        self.commit_edits()
        if (scenario := scenarios.snapshot(self._project, result, self.kept)).balance:
            self.change(self.tr("Keep {0}").format(scenario.name), kept=(*self.kept, scenario))

    def select(self, ids: Iterable[str]) -> None:
        selection = tuple(dict.fromkeys(ids))
        if selection != self._selection:
            self._selection = selection
            self.selection_changed.emit()

    def _predecessors(self, task_id: str) -> tuple[str, ...]:
        return next((task.predecessors for task in self.checked.tasks if task.id == task_id), ())

    def _check(self, draft: Draft, options: Options) -> Checked:
        earlier = self._checks.get(options)
        if earlier is None or earlier[0] is not draft:
            earlier = earlier or next(iter(self._checks.values()), None)
            self._checks[options] = draft, check(draft, earlier, options=options)
        return self._checks[options][1]

    def _with_balances_carried_over(self, project: Project) -> Project:
        project = worked_out(project, lambda options: self._check(project.draft, options).line)
        return replace(project, kept=scenarios.with_true_names(project.kept, project.draft.unit))

    def _set_project(self, project: Project) -> None:
        self._project: Project = project
        self._checked = self.checked_for(project.scenario)
        self._is_stale = project.scenario.is_stale(self.line)
        in_use = {each.options for each in (project.scenario, *project.kept)}
        self._checks = {key: value for key, value in self._checks.items() if key in in_use}

    def _apply(self, project: Project, is_up_to_date: bool) -> None:
        old, checked = self._project, self._checked
        self._set_project(project if is_up_to_date else self._with_balances_carried_over(project))
        before, after = values_of(old), values_of(self._project)
        if self._checked is not checked:
            self.line_changed.emit()
            if self._selection:
                ids = {task.id for task in self._checked.tasks}
                self.select(task_id for task_id in self._selection if task_id in ids)
        for signal, names in (
            (self.settings_changed, ("goal", "parameters", "takt", "plan")),
            (self.balance_changed, ("balance", "result")),
            (self.scenarios_changed, ("kept", "hourly_rate")),
        ):
            if any(_differs(before[name], after[name]) for name in names):
                signal.emit()
        self.changed.emit()


def _differs(old: object, new: object) -> bool:
    return old is not new and old != new
