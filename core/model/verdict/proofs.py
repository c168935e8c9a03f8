"""Words what the bounds of a result prove about a balance, and what the proof assumes."""

from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction

from core.basics.goal import Goal
from core.basics.message import Message, Plural, listed
from core.basics.rounding import down
from core.basics.times import amount
from core.model import proof
from core.model.balance import Balance
from core.model.line import Line
from core.model.result import Objective, Result
from core.model.verdict.value import Tone, Verdict
from core.rules.models import peak_clause
from core.rules.pins import PINS
from core.rules.station_count import counted

_NOT_COMPARED = Message("Not compared with the best possible")


def against_bounds(balance: Balance, result: Result | None) -> Verdict:
    """Compare a valid balance with the result's bounds, if they hold for it."""
    if result is None or not _bounds_apply(balance, result):
        return Verdict(Tone.OPEN, _NOT_COMPARED)
    if result.objective is Objective.STATIONS:
        verdict = _on_stations(balance, result)
    elif result.goal.cycle_time is not None:
        verdict = _on_takt(balance, result)
    else:
        verdict = _on_cycle_time(balance, result)
    # A verdict with no details makes no claim about other balances.
    if verdict.details and (clauses := assumed_by(result)):
        caveat = Message("The proof assumes {limits}.", limits=listed(clauses, len(clauses)))
        return replace(verdict, details=(*verdict.details, caveat), assumptions=(caveat,))
    return verdict


def _bounds_apply(balance: Balance, result: Result) -> bool:
    return proof.cycle_time_bound(
        result, balance.people
    ) == result.least_cycle_time and proof.holds(result, balance.line, len(balance.moves))


def _assumptions(line: Line, goal: Goal) -> dict[str, list[str]]:
    """Collect all that limits a proof on this line: a name for each kind, with its clauses."""
    found: dict[str, list[str]] = {Message("the pins"): [], Message("the restrictions"): []}
    pins, restrictions = found.values()
    for rule in line.rules:
        if rule.is_restriction:
            (pins if rule is PINS else restrictions).extend(rule.assumptions(line))
    if line.mix.peak:
        found[Message("the peak")] = [peak_clause(line)]
    if goal.max_moves is not None and line.has_current_stations:
        moves = Plural("at most {count} move", "at most {count} moves", goal.max_moves)
        found[Message("the move limit")] = [moves]
    return {name: clauses for name, clauses in found.items() if clauses}


def assumed_by(result: Result) -> list[str]:
    """Return what the proof assumes, a clause each. A pin that was set later limits no proof."""
    kinds = _assumptions(result.balance.line, result.goal) if result.balance else {}
    return [clause for clauses in kinds.values() for clause in clauses]


def _qualified(claim: str, result: Result) -> str:
    """Add the limits of the proof to a claim, as in "Proven best, given the pins"."""
    if not result.balance or not (kinds := _assumptions(result.balance.line, result.goal)):
        return claim
    return Message("{claim}, given {limits}", claim=claim, limits=listed(kinds))


def gap_percent(value: Decimal | Fraction, bound: Decimal | Fraction) -> Decimal:
    """Return how far `value` is above `bound`, rounded up so that "at most" stays true."""
    exact = (Fraction(value) / Fraction(bound) - 1) * 100
    percent = Decimal(exact.numerator) / exact.denominator
    return percent.quantize(Decimal("0.01" if percent < 1 else "0.1"), ROUND_CEILING)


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
        return Verdict(Tone.GOOD, _qualified(Message("Proven best"), result), (meaning,), True)
    if not (gap := _gap(balance, result)):
        return Verdict(Tone.OPEN, _NOT_COMPARED)
    bound = amount(down(result.least_cycle_time, line.time_digits), line.unit)
    headline = _qualified(Message("At most {gap} above the best possible", gap=gap), result)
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
        return Verdict(Tone.GOOD, _qualified(headline, result), details, proven=True)
    gap = amount(gap_percent(Decimal(balance.people), Decimal(bound)), "%")
    headline = Message(
        "{stations}: at most {gap} above the best possible", stations=stations, gap=gap
    )
    least = Message(
        "A takt of {takt} needs at least {stations}.", takt=takt, stations=counted(line, bound)
    )
    return Verdict(Tone.OPEN, _qualified(headline, result), (least, *details))


def _on_takt(balance: Balance, result: Result) -> Verdict:
    takt, line = result.goal.cycle_time, balance.line
    assert takt is not None and result.balance is not None
    values = {"stations": counted(line, balance.people), "takt": amount(takt, line.unit)}
    headline: str
    if balance.meets(takt):
        tone, headline = Tone.GOOD, Message("Yes: {stations} can meet the takt of {takt}", **values)
    elif result.least_cycle_time > Fraction(takt):
        tone = Tone.BAD
        headline = _qualified(
            Message("No: {stations} cannot meet the takt of {takt}", **values), result
        )
    elif result.balance.meets(takt):
        tone, headline = Tone.BAD, Message("This balance misses the takt of {takt}", **values)
    else:
        tone = Tone.OPEN
        headline = Message(
            "Undecided: no way found yet for {stations} to meet the takt of {takt}", **values
        )
    proven = balance.exact_cycle_time == result.least_cycle_time
    return Verdict(tone, headline, _cycle_time_remark(balance, result), proven)
