"""Defines a scenario, and the project that holds a line with its scenarios."""

from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal

from core.basics.goal import Goal, Parameters
from core.basics.options import Options
from core.model import proof
from core.model.balance import Balance
from core.model.draft import Draft
from core.model.editing import relabelled
from core.model.line import Line
from core.model.result import Result
from core.rules import renamed
from core.rules.pins import PINS
from core.rules.settings import KeyKind


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A question and its answer. Each balance has its own line, which may be an earlier one."""

    name: str = ""
    # If Evenline made the name, this is its meaning in English. If empty, the name never changes.
    named_after: str = field(default="", compare=False)
    goal: Goal | None = None
    # The mix, the line's options and the pins.
    options: Options = Options()
    # The takt that is shown where the goal has none.
    takt: Decimal | None = None
    balance: Balance | None = None
    # The solve that the balance came from. After a move by hand, `result.balance` differs.
    result: Result | None = None

    @property
    def takt_time(self) -> Decimal | None:
        return (self.goal and self.goal.cycle_time) or self.takt

    def is_stale(self, line: Line | None) -> bool:
        """Tell whether its balance is of another line than `line`, which has its options."""
        return self.balance is not None and self.balance.line != line

    def after_edit(self, line: Line | None) -> "Scenario":
        """Carry the balance over to the edited line if only labels or pins differ."""
        if self.balance is None or line is None or self.balance.line == line:
            return self
        return (
            self.on_line(line)
            if proof.is_same_problem(self.balance.line, line, but_for=PINS)
            else self
        )

    def on_line(self, line: Line) -> "Scenario":
        """Keep the placements on a line with the same tasks.

        The result keeps the rules under which it was proven, so `proof.holds` can still tell.
        """
        if self.balance is None:
            return self
        balance, result = _relabelled(self.balance, line), self.result
        solved = result and result.balance
        if result and solved and proof.is_same_problem(solved.line, line, but_for=PINS):
            pins = renamed(
                solved.line.options, KeyKind.TASKS, proof.new_ids(solved.line, line) or {}
            ).pins
            moved = _relabelled(solved, line.with_options(replace(line.options, pins=pins)))
            result = replace(result, balance=balance if moved == balance else moved)
        return replace(self, balance=balance, result=result)


def _relabelled(balance: Balance, line: Line) -> Balance:
    return relabelled(balance, line, proof.new_ids(balance.line, line) or {})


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
    # A sentence for each part of the file that was skipped, assumed or damaged.
    notes: tuple[str, ...] = field(default=(), compare=False)
