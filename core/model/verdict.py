"""What can truthfully be said of a balance, in the words that every output shares."""

import math
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal
from enum import Enum, auto
from fractions import Fraction

from core.basics.goal import Goal
from core.basics.limits import MAX_WORKERS, RESOLUTION
from core.basics.message import Message, Plural, Sentence, brief, listed
from core.basics.rounding import down
from core.basics.task import Task
from core.basics.times import amount
from core.model import proof
from core.model.balance import Balance
from core.model.line import Line
from core.model.precision import shown_amount
from core.model.result import Objective, Result, Status
from core.rules.pins import PINS
from core.rules.rule import some
from core.rules.station_count import counted

_NOT_COMPARED = Message("Not compared with the best possible")


class Tone(Enum):
    GOOD = auto()
    # Neither good nor bad is proven.
    OPEN = auto()
    BAD = auto()


@dataclass(frozen=True)
class Verdict:
    """Messages in plain text, which may hold users' words. The details are whole sentences."""

    tone: Tone
    headline: str
    details: tuple[str, ...] = ()
    # Whether this very balance is proven best on what was asked.
    proven: bool = False
    # The details that must be shown even where there is no room for the others: what the proof
    # assumes, and the result's notes.
    caveats: tuple[str, ...] = ()


def gap_percent(value: Decimal | Fraction, bound: Decimal | Fraction) -> Decimal:
    """How far `value` is above `bound`, rounded up so that "at most" stays true."""
    exact = (Fraction(value) / Fraction(bound) - 1) * 100
    percent = Decimal(exact.numerator) / exact.denominator
    return percent.quantize(Decimal("0.01" if percent < 1 else "0.1"), ROUND_CEILING)


def judge(
    balance: Balance | None,
    result: Result | None,
    *,
    takt: Decimal | None = None,
    enough: Result | None = None,
    line: Line | None = None,
) -> Verdict:
    """`balance` may have been changed by hand since it came from `result`.

    A `takt` that is missed takes the headline; `enough` has a balance that would meet it.
    Without a balance, the `line` lets the verdict name a remedy.
    """
    result = result and proof.checked(result, balance)
    verdict = _judge(balance, result, takt, enough, line)
    notes = tuple(map(Sentence, result.notes if result else ()))
    return replace(verdict, details=notes + verdict.details, caveats=notes + verdict.caveats)


def assumptions(line: Line, goal: Goal) -> dict[str, list[str]]:
    """All that limits a proof on this line: a short name for each kind, and its clauses."""
    found: dict[str, list[str]] = {Message("the pins"): [], Message("the restrictions"): []}
    pins, restrictions = found.values()
    for rule in line.rules:
        if rule.is_restriction:
            (pins if rule is PINS else restrictions).extend(rule.assumptions(line))
    if goal.max_moves is not None and line.has_current_stations:
        moves = Plural("at most {count} move", "at most {count} moves", goal.max_moves)
        found[Message("the move limit")] = [moves]
    return {name: clauses for name, clauses in found.items() if clauses}


def assumed_by(result: Result) -> list[str]:
    """The clauses for the line that was solved. A pin that was set later limits no proof."""
    kinds = assumptions(result.balance.line, result.goal) if result.balance else {}
    return [clause for clauses in kinds.values() for clause in clauses]


def qualified(claim: str, result: Result) -> str:
    """Add to a claim that rests on the result's bounds what limits them: ", given the pins"."""
    if not result.balance or not (kinds := assumptions(result.balance.line, result.goal)):
        return claim
    return Message("{claim}, given {limits}", claim=claim, limits=listed(kinds))


def _judge(
    balance: Balance | None,
    result: Result | None,
    takt: Decimal | None,
    enough: Result | None,
    line: Line | None,
) -> Verdict:
    if balance is None:
        return _without_balance(result, line)
    if broken := balance.violations:
        headline = Plural("Breaks {count} rule", "Breaks {count} rules", len(broken))
        return Verdict(Tone.BAD, headline, tuple(Sentence(each.message) for each in broken))
    if result is None or not _bounds_apply(balance, result):
        verdict = Verdict(Tone.OPEN, _NOT_COMPARED)
    else:
        verdict = _on_bounds(balance, result)
    if takt and not balance.meets(takt):
        verdict = _missed(balance, takt, enough, verdict)
    return replace(verdict, details=verdict.details + _remarks(balance, result))


def named(task: Task) -> str:
    return task.id if task.name in ("", task.id) else f"{task.id} ({brief(task.name)})"


def _bounds_apply(balance: Balance, result: Result) -> bool:
    return proof.cycle_time_bound(
        result, balance.people
    ) == result.least_cycle_time and proof.holds(result, balance.line, len(balance.moves))


def _on_bounds(balance: Balance, result: Result) -> Verdict:
    if result.objective is Objective.STATIONS:
        verdict = _on_stations(balance, result)
    elif result.goal.cycle_time is not None:
        verdict = _on_takt(balance, result)
    else:
        verdict = _on_cycle_time(balance, result)
    # A verdict with no details makes no claim about other balances.
    if verdict.details and (clauses := assumed_by(result)):
        caveat = Message("The proof assumes {limits}.", limits=listed(clauses, len(clauses)))
        return replace(verdict, details=(*verdict.details, caveat), caveats=(caveat,))
    return verdict


def _gap(balance: Balance, result: Result) -> str | None:
    value, bound = balance.exact_cycle_time, result.least_cycle_time
    return amount(gap_percent(value, bound), "%") if 0 < bound < value else None


def _on_cycle_time(balance: Balance, result: Result) -> Verdict:
    line = balance.line
    if balance.exact_cycle_time == result.least_cycle_time:
        stations = counted(line, balance.people)
        if assumed_by(result):
            meaning = Message(
                "No balance on {stations} has a shorter cycle time within these limits.",
                stations=stations,
            )
        else:
            meaning = Message(
                "No balance on {stations} has a shorter cycle time.", stations=stations
            )
        return Verdict(Tone.GOOD, qualified(Message("Proven best"), result), (meaning,), True)
    if not (gap := _gap(balance, result)):
        return Verdict(Tone.OPEN, _NOT_COMPARED)
    bound = amount(down(result.least_cycle_time, line.time_digits), line.unit)
    headline = qualified(Message("At most {gap} above the best possible", gap=gap), result)
    return Verdict(Tone.OPEN, headline, (Message("No cycle time is below {time}.", time=bound),))


def _cycle_time_remark(balance: Balance, result: Result) -> tuple[str, ...]:
    if balance.exact_cycle_time == result.least_cycle_time:
        return (Message("The cycle time is proven best for these stations."),)
    gap = _gap(balance, result)
    return (
        (Message("The cycle time is at most {gap} above the best possible.", gap=gap),)
        if gap
        else ()
    )


def _on_stations(balance: Balance, result: Result) -> Verdict:
    assert result.goal.cycle_time is not None
    line, takt = balance.line, amount(result.goal.cycle_time, balance.line.unit)
    if not balance.meets(result.goal.cycle_time):
        return Verdict(Tone.BAD, Message("This balance misses the takt of {takt}", takt=takt))
    bound, stations = max(int(result.lower_bound), 1), counted(line, balance.people)
    details = _cycle_time_remark(balance, result)
    if balance.people == bound:
        headline = Message(
            "Proven best: a takt of {takt} needs {stations}", takt=takt, stations=stations
        )
        return Verdict(Tone.GOOD, qualified(headline, result), details, proven=True)
    gap = amount(gap_percent(Decimal(balance.people), Decimal(bound)), "%")
    headline = Message(
        "{stations}: at most {gap} above the best possible", stations=stations, gap=gap
    )
    least = Message(
        "A takt of {takt} needs at least {stations}.", takt=takt, stations=counted(line, bound)
    )
    return Verdict(Tone.OPEN, qualified(headline, result), (least, *details))


def _on_takt(balance: Balance, result: Result) -> Verdict:
    takt, line = result.goal.cycle_time, balance.line
    assert takt is not None and result.balance is not None
    said = {"stations": counted(line, balance.people), "takt": amount(takt, line.unit)}
    headline: str
    if balance.meets(takt):
        tone, headline = Tone.GOOD, Message("Yes: {stations} can meet the takt of {takt}", **said)
    elif result.least_cycle_time > Fraction(takt):
        tone = Tone.BAD
        headline = qualified(
            Message("No: {stations} cannot meet the takt of {takt}", **said), result
        )
    elif result.balance.meets(takt):
        tone, headline = Tone.BAD, Message("This balance misses the takt of {takt}", **said)
    else:
        tone = Tone.OPEN
        headline = Message(
            "Undecided: no way found yet for {stations} to meet the takt of {takt}", **said
        )
    proven = balance.exact_cycle_time == result.least_cycle_time
    return Verdict(tone, headline, _cycle_time_remark(balance, result), proven)


def _missed(balance: Balance, takt: Decimal, enough: Result | None, verdict: Verdict) -> Verdict:
    line = balance.line
    by = shown_amount(max(balance.exact_cycle_time - Fraction(takt), Fraction(RESOLUTION)), line)
    headline = Message("Takt missed by {time}", time=by)
    if enough and enough.balance and enough.balance.meets(takt):
        stations = counted(line, enough.balance.people)
        headline = Message(
            "Takt missed by {time}; {stations} would meet it", time=by, stations=stations
        )
    # "Proven best" alone would read as if the takt were met.
    details = (
        verdict.details
        if verdict.tone is Tone.GOOD
        else (Sentence(verdict.headline), *verdict.details)
    )
    details = (*_remedy(line, takt), *details)
    return replace(verdict, tone=Tone.BAD, headline=headline, details=details)


def _remedy(line: Line, takt: Decimal) -> tuple[str, ...]:
    """For the tasks that no number of stations brings within the takt."""
    if not (over := line.tasks_over(takt)):
        return ()
    tasks = some(map(named, over))
    fault = Plural(
        "Task {names} takes longer than the takt.",
        "Tasks {names} take longer than the takt.",
        len(over),
        names=tasks,
    )
    people = max(math.ceil(line.need_of(task) / Fraction(takt)) for task in over)
    if people > MAX_WORKERS:
        return fault, Message("Split the work into shorter tasks.")
    return fault, Message(
        "Split the work, or let up to {count} people share a station.", count=people
    )


def _remarks(balance: Balance, result: Result | None) -> tuple[str, ...]:
    remarks = []
    if result is not None and (solved := result.balance) is not None:
        if (solved.station_of, solved.workers, solved.exit_leg) != (
            balance.station_of,
            balance.workers,
            balance.exit_leg,
        ):
            remarks.append(Message("Changed by hand."))
        elif result.status is Status.STOPPED:
            remarks.append(Message("Stopped early."))
        elif result.status is Status.TIME_LIMIT:
            remarks.append(Message("The time limit was reached."))
        if (limit := result.goal.max_moves) is not None:
            said = {"moved": len(balance.moves), "most": limit}
            if len(balance.moves) > limit:
                remarks.append(Message("Tasks moved: {moved}, over the limit of {most}.", **said))
            else:
                remarks.append(Message("Tasks moved: {moved}, of {most} allowed.", **said))
    if task := balance.bottleneck:
        line, time = balance.line, shown_amount(balance.exact_cycle_time, balance.line)
        if line.time_of(task.id) == balance.cycle_time:
            remarks.append(
                Message(
                    "Task {name} alone takes {time} and sets the cycle time: "
                    "more stations won't help.",
                    name=named(task),
                    time=time,
                )
            )
        else:
            remarks.append(
                Message(
                    "Task {name} alone sets the cycle time: more stations won't help.",
                    name=named(task),
                )
            )
    return tuple(remarks)


def _without_balance(result: Result | None, line: Line | None) -> Verdict:
    if result is None:
        return Verdict(Tone.OPEN, Message("Not balanced yet"))
    if result.status is Status.INFEASIBLE:
        takt = result.goal.cycle_time if result.goal.stations is None else None
        remedy = _remedy(line, takt)[1:] if line and takt else ()
        details = (*map(Sentence, result.conflict), *remedy)
        return Verdict(Tone.BAD, Message("No balance is possible"), details)
    if result.status is Status.STOPPED:
        return Verdict(Tone.OPEN, Message("Stopped before a balance was found"))
    advice = Message("One may still exist. Allow more time, or loosen the restrictions.")
    return Verdict(Tone.OPEN, Message("No balance was found in the time"), (advice,))
