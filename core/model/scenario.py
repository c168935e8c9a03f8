"""One trial on a line, and the project that holds a line with its trials."""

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
    # For a name that Evenline made: what it says, in English. Empty for a name that must stay.
    named_after: str = field(default="", compare=False)
    goal: Goal | None = None
    # The mix, the line's options and the pins.
    options: Options = Options()
    # The takt to show where the goal has none.
    takt: Decimal | None = None
    balance: Balance | None = None
    # The solve that the balance came from. After a move by hand its own balance is another.
    result: Result | None = None

    @property
    def takt_time(self) -> Decimal | None:
        return (self.goal and self.goal.cycle_time) or self.takt

    def is_stale(self, line: Line | None) -> bool:
        """Whether it has a balance of another line. `line` has this scenario's options."""
        return self.balance is not None and self.balance.line != line

    def after_edit(self, line: Line | None) -> "Scenario":
        """After an edit: on the new line if only labels or pins differ, and otherwise as it is."""
        if self.balance is None or line is None or self.balance.line == line:
            return self
        return (
            self.on_line(line)
            if proof.is_same_problem(self.balance.line, line, but_for=PINS)
            else self
        )

    def on_line(self, line: Line) -> "Scenario":
        """The same placements on a line with the same tasks.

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
    """All that is saved. The draft may be wrong."""

    draft: Draft
    # The one on the screen.
    scenario: Scenario = Scenario()
    _: KW_ONLY
    # Named snapshots.
    kept: tuple[Scenario, ...] = ()
    parameters: Parameters = Parameters()
    # What an hour of one person costs, in any currency.
    hourly_rate: Decimal | None = None
    # From reading the file: a sentence for each part that was skipped, assumed or damaged.
    notes: tuple[str, ...] = field(default=(), compare=False)
