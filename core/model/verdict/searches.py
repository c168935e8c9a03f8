"""Words what is said of a running search, of a sweep, and of a U against a straight line."""

from collections.abc import Sequence
from dataclasses import replace

from core.basics.message import Joined, Message, Sentence
from core.basics.precision import shown_amount
from core.basics.rounding import down
from core.basics.task import task_label
from core.basics.times import amount
from core.model.balance import Balance
from core.model.line import Line
from core.model.result import Objective, Progress, Result
from core.model.verdict.balances import brief_verdict, judge, named
from core.rules.station_count import counted


def bound_so_far(progress: Progress, line: Line) -> str:
    if progress.objective is Objective.STATIONS:
        stations = counted(line, int(progress.lower_bound))
        return Message("It takes at least {stations}.", stations=stations)
    bound = amount(down(progress.lower_bound, line.time_digits), line.unit)
    return Message("No cycle time is below {time}.", time=bound)


def sweep_remark(result: Result, line: Line | None, *, over_moves: bool) -> str:
    """Return the verdict for one row of a sweep over the stations, or over the moves."""
    verdict = judge(result.balance, result, line=line)
    if result.balance is None:
        return Joined((Sentence(verdict.headline), *verdict.details))
    task = result.bottleneck
    claim = Message("Set by {name}", name=task_label(task)) if task else verdict.headline
    if over_moves and (task or (result.optimal and result.goal.max_moves is None)):
        claim = Message("{claim}; more moves won't help", claim=claim)
    elif task:
        claim = Message("{claim}; more stations won't help", claim=claim)
    return brief_verdict(replace(verdict, headline=claim), result)


def sweep_remarks(results: Sequence[Result], line: Line) -> list[str]:
    """Return each caveat of a sweep over the stations once, and say where more stop helping."""
    verdicts = (judge(result.balance, result) for result in results)
    remarks = list(dict.fromkeys(caveat for verdict in verdicts for caveat in verdict.caveats))
    for result in results:
        if task := result.bottleneck:
            remark = Message(
                "Task {name} alone sets the cycle time from {stations} on: "
                "more stations won't help.",
                name=named(task),
                stations=counted(line, result.goal.stations or 0),
            )
            return [*remarks, remark]
    return remarks


def gain_of_u(balance: Balance | None, straight: Result | None) -> str:
    """Compare a U with the answer for a straight line. The text is empty until there is one."""
    if not (balance and straight and straight.balance) or balance.violations:
        return ""
    line, other = balance.line, straight.balance
    if straight.objective is Objective.STATIONS and other.people > balance.people:
        text = Message(
            "The U saves {saved}: a straight line has {needed}.",
            saved=counted(line, other.people - balance.people),
            needed=counted(line, other.people),
        )
    elif other.people >= balance.people and other.cycle_time > balance.cycle_time:
        text = Message(
            "The U gains {gain}: a straight line has a cycle time of {time}.",
            gain=shown_amount(other.exact_cycle_time - balance.exact_cycle_time, line),
            time=shown_amount(other.exact_cycle_time, line),
        )
    else:
        return Message("The U gains nothing here: a straight line does as well.")
    is_proven = straight.optimal and (
        other.people > balance.people or other.exact_cycle_time == straight.least_cycle_time
    )
    return text if is_proven else Joined((text, Message("A better straight line may exist.")))
