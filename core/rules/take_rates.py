"""Defines take rates. The mean load counts a task's time × its rate, and a peak the whole time."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from core.basics.lists import is_blank
from core.basics.message import Message, brief
from core.basics.numbers import number_in, parse_number
from core.basics.problem import Problem
from core.basics.task import Column, Task
from core.basics.text import narrow
from core.basics.times import format_time
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import ColumnKind, Rule, Subproblem, Term

_FINEST = 10**6


def read_take_rate(text: str) -> Fraction | None:
    """Read 30 %, 0.3 or 3/10. Raises ValueError with the cause."""
    if is_blank(text):
        return None
    plain = narrow(text).strip()
    top, slash, bottom = plain.partition("/")
    if slash:
        number, whole = parse_number(top.strip()), parse_number(bottom.strip())
    else:
        # No rate reaches a thousand, so a lone comma is a decimal mark.
        number = number_in(plain.strip("% "))
        whole = Decimal(100 if "%" in plain else 1)
    if number is None or not whole:
        raise ValueError(
            Message('"{text}" is not a take rate such as 30 %, 0.3 or 1/10', text=brief(text))
        )
    if number > whole == 1 and number <= 100:
        raise ValueError(
            Message('"{text}" is above 100 %; for a percentage, add the % sign', text=brief(text))
        )
    if number > whole:
        raise ValueError(Message('"{text}" is above 100 %', text=brief(text)))
    return (Fraction(number) / Fraction(whole)).limit_denominator(_FINEST)


def format_take_rate(rate: Fraction) -> str:
    percent = rate * 100
    if _FINEST % percent.denominator:
        return str(rate)
    return f"{format_time(Decimal(percent.numerator) / percent.denominator)} %"


class TakeRates(Rule):
    title = Message("take rates")
    column = ColumnKind(
        Column.TAKE_RATE,
        Message("Take rate"),
        Message("The share of units that need it: 30 %, 0.3 or 1/10. Empty for all."),
        lambda text, _: read_take_rate(text),
        format_take_rate,
    )

    def is_used(self, line: LineLike) -> bool:
        return line.has_take_rates

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for row, task in enumerate(line.tasks if line.has_take_rates else ()):
            if not 0 <= task.rate <= 1:
                cause = Message("the take rate is not between 0 and 100 %")
                yield Problem(cause, row, Column.TAKE_RATE, task.id)

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        if task.rate == 1:
            return ""
        return Message("Needed by {rate} of the units", rate=format_take_rate(task.rate))

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if line.has_take_rates:
            yield Term(self, (), line.options.peak)
            yield from (Term(self, (task.id,), task.rate) for task in tasks if task.rate != 1)

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        """A time is never copied without its rate."""
        for task_id, fields in subproblem.fields.items() if line.has_take_rates else ():
            fields[Column.TAKE_RATE] = line.task(task_id).rate


TAKE_RATES = TakeRates()
