"""Words the verdict on a balance, on today's line, or on a search that found no balance."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core.basics.limits import MAX_WORKERS
from core.basics.message import Joined, Message, Plural, Sentence, brief
from core.basics.precision import shown_amount
from core.basics.task import Task
from core.basics.times import amount
from core.model import proof
from core.model.balance import Balance
from core.model.editing import is_placed_alike, unplaced
from core.model.line import Line
from core.model.result import Result, Status
from core.model.verdict.changes import station_changes
from core.model.verdict.proofs import against_bounds
from core.model.verdict.value import Tone, Verdict
from core.rules.rule import Violation, listed_ids
from core.rules.station_count import counted

_MOST_FAULTS_OF_TODAY = 10


def judge(
    balance: Balance | None,
    result: Result | None,
    *,
    takt: Decimal | None = None,
    enough: Result | None = None,
    line: Line | None = None,
    is_today: bool = False,
) -> Verdict:
    """Say what is true of a balance, which may have been changed since it came from `result`.

    If the `takt` is missed, that is the headline, and `enough` may have a balance that meets it.
    With no balance, the `line` lets the verdict name a remedy.
    """
    result = result and proof.checked(result, balance)
    if balance is None:
        verdict = _without_balance(result, line)
    elif faults := _faults(balance, () if is_today else unplaced(balance)):
        verdict = faults
    else:
        verdict = against_bounds(balance, result)
        if takt and not balance.meets(takt):
            verdict = _missed(balance, takt, enough, verdict)
        changes = () if is_today else station_changes(balance)
        verdict = replace(verdict, details=(*changes, *verdict.details, *_remarks(balance, result)))
    notes = tuple(map(Sentence, result.notes if result else ()))
    return replace(verdict, details=notes + verdict.details, notes=notes)


def brief_verdict(verdict: Verdict, result: Result | None) -> str:
    """Return the headline and the result's notes, for one cell of a table."""
    headline = verdict.headline
    if result and result.balance and result.status is Status.STOPPED:
        headline = Message("{verdict} (stopped early)", verdict=headline)
    return Joined((headline, *verdict.notes), " · ")


def conflict_verdict(result: Result, line: Line | None) -> Verdict:
    """Return the verdict on a result with no balance, with its conflict as a list."""
    verdict = judge(None, result, line=line)
    if len(result.conflict) < 2:
        return verdict
    details = tuple(Joined(("•", detail)) for detail in verdict.details)
    headline = Message("These cannot all hold. Change at least one:")
    return replace(verdict, headline=headline, details=details)


def today_remarks(today: Balance) -> list[str]:
    """Say which tasks today's balance leaves out, and which rules it breaks."""
    remarks: list[str] = []
    if new := len(unplaced(today)):
        remarks.append(Message("New tasks, not in today's figures: {count}.", count=new))
    broken = _broken_rules(today)
    for each in broken[:_MOST_FAULTS_OF_TODAY]:
        remarks.append(Message("Today breaks a rule: {rule}.", rule=each.message))
    if len(broken) > _MOST_FAULTS_OF_TODAY:
        remarks.append(Message("And {count:,} more.", count=len(broken) - _MOST_FAULTS_OF_TODAY))
    return remarks


def too_slow(balance: Balance, takt: Decimal | None) -> list[str]:
    """Say that the takt is missed, under a headline that speaks of something else."""
    if not takt or balance.meets(takt):
        return []
    return [Message("Too slow for the takt of {takt}.", takt=amount(takt, balance.line.unit))]


def named(task: Task) -> str:
    return task.id if task.name in ("", task.id) else f"{task.id} ({brief(task.name)})"


def _broken_rules(balance: Balance) -> Sequence[Violation]:
    """Return the broken rules, but for new tasks that have no station yet."""
    return [each for each in balance.violations if all(map(balance.station_of.get, each.tasks))]


def _faults(balance: Balance, new: Sequence[str]) -> Verdict | None:
    """Name the broken rules, and the `new` tasks. Return None if there are neither."""
    broken = tuple(Sentence(each.message) for each in _broken_rules(balance))
    left_out = (Message("The figures leave out {ids}.", ids=listed_ids(new)),) if new else ()
    if broken:
        headline = Plural("Breaks {count} rule", "Breaks {count} rules", len(broken))
    else:
        headline = Plural("{count} task has no station", "{count} tasks have no station", len(new))
    return Verdict(Tone.BAD, headline, left_out + broken) if new or broken else None


def _missed(balance: Balance, takt: Decimal, enough: Result | None, verdict: Verdict) -> Verdict:
    line = balance.line
    by = shown_amount(balance.exact_cycle_time - Fraction(takt), line)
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
    """Name the tasks that no number of stations brings within the takt, and what would help."""
    if not (over := line.tasks_over(takt)):
        return ()
    tasks = listed_ids(map(named, over))
    fault = Plural(
        "Task {names} takes longer than the takt.",
        "Tasks {names} take longer than the takt.",
        len(over),
        names=tasks,
    )
    if line.options.bundle:
        return fault, Message("Split the work, or let more people share it.")
    if line.team:
        return fault, Message("Split the work, or let people share it in bundles.")
    people = max(math.ceil(line.need_of(task) / Fraction(takt)) for task in over)
    if people > MAX_WORKERS:
        return fault, Message("Split the work into shorter tasks.")
    return fault, Message(
        "Split the work, or let up to {count} people share a station.", count=people
    )


def _remarks(balance: Balance, result: Result | None) -> tuple[str, ...]:
    remarks = []
    if result is not None and (solved := result.balance) is not None:
        if proof.is_outdated(result, balance.line):
            remarks.append(Message("The line has changed since the search."))
        elif not is_placed_alike(solved, balance):
            remarks.append(Message("Changed by hand."))
        elif result.status is Status.STOPPED:
            remarks.append(Message("Stopped early."))
        elif result.status is Status.TIME_LIMIT:
            remarks.append(Message("The time limit was reached."))
        if (limit := result.goal.max_moves) is not None:
            values = {"moved": len(balance.moves), "most": limit}
            if len(balance.moves) > limit:
                remarks.append(Message("Tasks moved: {moved}, over the limit of {most}.", **values))
            else:
                remarks.append(Message("Tasks moved: {moved}, of {most} allowed.", **values))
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
