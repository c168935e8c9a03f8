"""Words a forecast, for the window, the text and the exports."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core.basics.limits import STEPS
from core.basics.message import Joined, Message, Plural, Sentence
from core.basics.precision import shown_amount
from core.basics.rounding import Real, percent, significant
from core.basics.times import amount, convert
from core.forecast.setup import USUAL_SHIFT_MINUTES, Setup
from core.forecast.value import Forecast
from core.model.output import Output
from core.model.verdict import Tone, Verdict

# The demand counts as safe from this chance on, and as missed below the other.
_SAFE, _MISSED = 0.95, 0.5


def output_verdict(forecast: Forecast) -> Verdict:
    """Say what the line will make, or on a conveyor how much help it will need."""
    setup, estimate = forecast.setup, forecast.estimate
    if estimate is None:
        return launch_verdict(forecast)
    if estimate.overload is not None:
        order = _order_verdict(forecast)
        details = (*_paced(forecast), *(as_notes(order) if setup.balance.line.models else ()))
        tone = Tone.OPEN if estimate.overload.value else Tone.GOOD
        return Verdict(tone, _help_headline(forecast), (*details, *basis(setup)))
    chance, tone = estimate.chance, Tone.OPEN
    if chance is not None and not _MISSED <= chance < _SAFE:
        tone = Tone.BAD if chance < _MISSED else Tone.OPEN if _is_unsure(setup) else Tone.GOOD
    return Verdict(tone, _output_headline(forecast), (*_buffered(forecast), *basis(setup)))


def launch_verdict(forecast: Forecast) -> Verdict:
    verdict = _order_verdict(forecast)
    return replace(verdict, details=(*verdict.details, _conveyor_basis(forecast.setup)))


def as_notes(verdict: Verdict) -> tuple[str, ...]:
    return Sentence(verdict.headline), *verdict.details


def _order_verdict(forecast: Forecast) -> Verdict:
    found, launch = forecast.sequencing, forecast.launch
    assert found and launch
    units, even = len(launch.order), launch.conveyor.even.overload

    def time(steps: int) -> str:
        return shown_amount(Fraction(steps, STEPS), forecast.setup.balance.line)

    details: list[str] = []
    if even > launch.overload:
        details.append(
            Message(
                "An even spread would need {time}, so this order saves {share}.",
                time=time(even),
                share=_share(1 - launch.overload / even),
            )
        )
    if is_proven := launch.overload <= found.bound:
        details += [Message("No order needs less.")] if launch.overload else []
    elif found.bound:
        details.append(Message("No order needs less than {time}.", time=time(found.bound)))
    if (pattern := found.pattern) is launch:
        details.insert(0, _pattern(forecast))
    elif pattern and pattern.overload <= launch.overload:
        details.append(
            Message("A repeated pattern of {count} units is just as good.", count=pattern.period)
        )
    elif pattern:
        details.append(
            Message(
                "A repeated pattern of {count} units is nearly as good, with {time}.",
                count=pattern.period,
                time=time(pattern.overload),
            )
        )
    if forecast.setup.balance.line.has_take_rates:
        details.append(Message("In the launch order, an option counts as its time × take rate."))
    if not launch.overload:
        headline = Message(
            "At standard times, {count:,} units in this order need no help", count=units
        )
        return Verdict(Tone.GOOD, headline, tuple(details), proven=True)
    headline = Message(
        "At standard times, {count:,} units in this order need {time} of help",
        count=units,
        time=time(launch.overload),
    )
    return Verdict(Tone.OPEN, headline, tuple(details), proven=is_proven)


def _pattern(forecast: Forecast) -> str:
    launch = forecast.launch
    assert launch
    models = Joined(forecast.model_names(launch)[: launch.period], " – ")
    text = Message(
        "Launch this pattern {count:,} times: {models}.", count=launch.repeats, models=models
    )
    if rest := len(launch.order) - launch.period * launch.repeats:
        return Joined(
            (text, Plural("{count} more unit follows.", "{count} more units follow.", rest))
        )
    return text


def _conveyor_basis(setup: Setup) -> str:
    line = setup.balance.line
    return Message(
        "A unit enters every {cycle} and stays at a station for {window}.",
        cycle=shown_amount(setup.cycle, line),
        window=amount(setup.flow.window or Decimal(0), line.unit),
    )


def basis(setup: Setup) -> Iterator[str]:
    """Say on what a simulation rests."""
    line, variation = setup.balance.line, setup.flow.variation
    lacking = len(line.tasks) - len(setup.stated)
    if not setup.stated and variation is None:
        yield Message("Every task takes its standard time here: give a variation for real times.")
    elif lacking and variation is None:
        yield Plural(
            "{count} task has no deviation, and always takes its standard time.",
            "{count:,} tasks have no deviation, and always take their standard time.",
            lacking,
        )
    elif lacking and variation is not None:
        yield Plural(
            "This rests on a variation of {share} for the {count} task with no deviation.",
            "This rests on a variation of {share} for the {count:,} tasks with no deviation.",
            lacking,
            share=amount(variation, "%"),
        )
    if setup.flow.window is not None:
        yield _conveyor_basis(setup)
    elif len(line.models) > 1:
        yield Message("The models are launched in an even spread.")
    if setup.plan:
        yield from filter(None, [Output(setup.balance, setup.takt, setup.plan).basis])
    elif setup.shift:
        minutes = amount(USUAL_SHIFT_MINUTES, "min")
        yield Message("A shift is taken to have {minutes} of working time.", minutes=minutes)
    if setup.balance.violations:
        yield Message("The balance breaks rules, and is simulated as it stands.")


def chance_text(chance: float) -> str:
    """A few hundred simulated days cannot tell a chance of 100 % from one of 99 %."""
    if chance > 0.99:
        return Message("over {share}", share=_share(0.99))
    return Message("under {share}", share=_share(0.01)) if chance < 0.01 else _share(chance)


def whole_units(units: float) -> int:
    # The small term keeps a whole number whole, which a float may miss.
    return math.floor(units + 1e-6)


def shift_help(forecast: Forecast) -> float | None:
    """Return the minutes of help that a shift of a conveyor needs."""
    estimate, unit = forecast.estimate, forecast.setup.balance.line.unit
    if not (estimate and estimate.overload and estimate.per_shift and unit):
        return None
    return estimate.overload.value * estimate.per_shift * float(convert(Decimal(1), unit, "min"))


def _is_unsure(setup: Setup) -> bool:
    return bool(setup.balance.violations) or (not setup.stated and setup.flow.variation is None)


def _output_headline(forecast: Forecast) -> str:
    estimate, line = forecast.estimate, forecast.setup.balance.line
    assert estimate
    if not estimate.per_shift or estimate.per_shift < 1:
        time = shown_amount(Fraction(estimate.cycle_time.value), line)
        return Message("Expect a unit every {time}", time=time)
    units = whole_units(estimate.per_shift)
    low, high = estimate.shift_range or (0, 0)
    if high - low < 2:
        return Plural("Expect {count} unit a shift", "Expect {count:,} units a shift", units)
    return Message(
        "Expect {count:,} units a shift; {low:,} to {high:,} in nine shifts of ten",
        count=units,
        low=low,
        high=high,
    )


def _buffered(forecast: Forecast) -> Iterator[str]:
    setup, estimate = forecast.setup, forecast.estimate
    assert estimate
    balance, line = setup.balance, setup.balance.line
    if (demand := setup.demand) and estimate.chance is not None:
        figures = {"count": demand.units, "chance": chance_text(estimate.chance)}
        if demand.is_daily:
            yield Message("The chance of making {count:,} a day is {chance}.", **figures)
        else:
            yield Message(
                "The chance of making the takt's {count:,} a shift is {chance}.", **figures
            )
    if found := forecast.bottleneck:
        name = balance.name_of(found.station + 1)
        if not found.is_alone:
            yield Message(
                "No station is the bottleneck alone: making just one faster gains nothing."
            )
        else:
            yield Message(
                "The bottleneck is station {name}: {faster} faster there gives {gain} more output.",
                name=name,
                faster=amount(Decimal(found.percent), "%"),
                gain=_share(found.gain, 1),
            )
    yield Message(
        "A unit leaves every {time} on average; the balance's cycle time is {cycle}.",
        time=shown_amount(Fraction(estimate.cycle_time.value), line),
        cycle=shown_amount(balance.exact_cycle_time, line),
    )


def _help_headline(forecast: Forecast) -> str:
    estimate, line = forecast.estimate, forecast.setup.balance.line
    assert estimate and estimate.overload
    if not estimate.overload.value:
        return Message("Expect no help to be needed")
    if minutes := shift_help(forecast):
        return Message(
            "Expect {time} of help in a shift of {count:,} units",
            time=amount(significant(minutes), "min"),
            count=whole_units(estimate.per_shift or 0),
        )
    time = amount(significant(estimate.overload.value), line.unit)
    return Message("Expect {time} of help for each unit", time=time)


def _paced(forecast: Forecast) -> Iterator[str]:
    setup, estimate = forecast.setup, forecast.estimate
    assert estimate and estimate.overload
    if most := max(estimate.station_overloads):
        yield Message(
            "Station {name} needs the most: {share} of it.",
            name=setup.balance.name_of(estimate.station_overloads.index(most) + 1),
            share=_share(min(most / estimate.overload.value, 1)),
        )


def _share(share: Real, digits: int = 0) -> str:
    return amount(percent(share, digits), "%")
