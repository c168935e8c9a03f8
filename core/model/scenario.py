"""Defines a scenario, and the project that holds a line with its scenarios."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from core.basics.goal import Goal, Parameters
from core.basics.options import Options
from core.model import editing, proof
from core.model.balance import Balance
from core.model.draft import Draft
from core.model.flow import Flow
from core.model.line import Line, LineError
from core.model.output import ShiftPlan
from core.model.result import Result
from core.model.source import Source
from core.rules import renamed
from core.rules.pins import PINS
from core.rules.settings import KeyKind
from core.rules.skill_matrix import name_key


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A question and its answer. The result's balance keeps the line on which it was found."""

    name: str = ""
    # If Evenline made the name, this is its meaning in English. If empty, the name never changes.
    named_after: str = field(default="", compare=False)
    goal: Goal | None = None
    # The mix, the line's options and the pins.
    options: Options = Options()
    # The takt that is shown where the goal has none.
    takt: Decimal | None = None
    # The shifts and the planned efficiency, as they were given to the takt calculator.
    plan: ShiftPlan | None = None
    flow: Flow = Flow()
    balance: Balance | None = None
    # The solve that the balance came from. After a move by hand, `result.balance` differs.
    result: Result | None = None

    @property
    def takt_time(self) -> Decimal | None:
        return (self.goal and self.goal.cycle_time) or self.takt

    @cached_property
    def current_result(self) -> Result | None:
        """The result, unless the balance has been carried over to a line that it does not fit."""
        result, balance = self.result, self.balance
        return None if result and balance and proof.is_outdated(result, balance.line) else result

    def is_stale(self, line: Line | None) -> bool:
        """Tell whether its balance is of another line than `line`, which has its options."""
        return self.balance is not None and self.balance.line != line

    def needs_search(self, line: Line | None) -> bool:
        """Tell whether it lacks a balance of `line`, or the line has changed since its search."""
        if self.balance is None or self.is_stale(line):
            return True
        return self.current_result is not self.result or bool(self.balance.violations)

    def on_line(self, line: Line | None) -> "Scenario":
        """Keep the placements on the edited line, and match the tasks by their ids.

        The scenario stays as it is while the draft is wrong, or if it has none of the line's tasks.
        The result keeps the terms under which it was proven, so `proof.holds` can still tell.
        """
        if self.balance is None or line is None or self.balance.line == line:
            return self
        balance, result = editing.on_line(self.balance, line), self.result
        if not balance.station_of:
            return self
        solved = result and result.balance
        if result and solved and proof.is_same_problem(solved.line, line, but_for=PINS):
            ids = proof.new_ids(solved.line, line) or {}
            pins = renamed(solved.line.options, KeyKind.TASKS, ids).pins
            moved = editing.on_line(solved, line.with_options(replace(line.options, pins=pins)))
            result = replace(result, balance=balance if moved == balance else moved)
        return replace(self, balance=balance, result=result)

    def with_ids(self, ids: Mapping[str, str | None]) -> "Scenario":
        """Follow tasks that have new ids. One with None is removed, and leaves its station."""
        scenario = replace(self, options=renamed(self.options, KeyKind.TASKS, ids))
        if (balance := self.balance) is None:
            return scenario
        names, result = {old: new for old, new in ids.items() if new}, self.result
        gone = (ids.keys() - names.keys()) | (set(names.values()) - names.keys())
        # With no task left there would be no balance to save, so the old one stays out of date.
        if not gone.isdisjoint(balance.station_of) and not gone.issuperset(balance.station_of):
            balance = editing.without(balance, gone)
        with suppress(LineError):
            new = editing.relabelled(balance, names)
            if result and (solved := result.balance):
                solved = new if solved is balance else editing.relabelled(solved, names)
                result = replace(result, balance=solved)
            balance = new
        return replace(scenario, balance=balance, result=result)

    def for_head_count(self, before: int, after: int) -> "Scenario":
        """Follow the number of those who are here. A goal of fewer stays as long as it can."""
        goal = self.goal
        if not (goal and goal.stations and after) or before == after:
            return self
        stations = after if goal.stations >= before else min(goal.stations, after)
        return replace(self, goal=replace(goal, stations=stations))

    def with_people(self, names: Mapping[str, str | None]) -> "Scenario":
        """Follow people who have new names. One with None has left the team."""
        names = {name_key(old): new for old, new in names.items()}
        absent = (names.get(name_key(name), name) for name in self.options.absent)
        scenario = replace(self, options=replace(self.options, absent=tuple(filter(None, absent))))
        balance, result = self.balance, self.result
        with suppress(LineError):
            new = balance and editing.with_people_renamed(balance, names)
            if result and (solved := result.balance):
                solved = new if solved is balance else editing.with_people_renamed(solved, names)
                result = replace(result, balance=solved)
            balance = new
        return replace(scenario, balance=balance, result=result)


@dataclass(frozen=True)
class Project:
    """Holds all that a project file saves. The draft may be wrong."""

    draft: Draft
    # The scenario on the screen.
    scenario: Scenario = Scenario()
    _: KW_ONLY
    # The scenarios that the user has kept, each with a name.
    kept: tuple[Scenario, ...] = ()
    parameters: Parameters = Parameters()
    # What an hour of one person costs, in any currency.
    hourly_rate: Decimal | None = None
    # The table that the line was last read from, for the next update.
    source: Source | None = None
    # The extra columns that the station sheets and the plan of the line show.
    sheet_columns: tuple[str, ...] = ()
    # A sentence for each part of the file that was skipped, assumed or damaged.
    notes: tuple[str, ...] = field(default=(), compare=False)
