"""Defines a mixed-model line: a column of times for each model, their demands, and a peak."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial

from core.basics.goal import Goal
from core.basics.limits import MAX_MODELS, STEPS
from core.basics.lists import is_none
from core.basics.message import Joined, Message
from core.basics.options import Options
from core.basics.precision import shown_time
from core.basics.problem import Problem
from core.basics.tables import Labelled, ResultColumn
from core.basics.task import Task
from core.basics.text import fold, folded_set
from core.basics.times import amount, parse_time, rounded, rounding_note
from core.rules.protocols import BalanceLike, LineLike, StationLike
from core.rules.rule import Relaxation, Rule, Term, TermsByRule
from core.rules.settings import KeyKind, Setting, column_indexes, read_number

# In a model's column, these stand for the task's own time.
MARKS = folded_set("x × ✓ ✔ ✗ ✘ √ • ● ○ 〇 * y yes ja sí si oui sim evet 是")


def is_mark(cell: str) -> bool:
    return fold(cell.strip()) in MARKS


@lru_cache(maxsize=1 << 15)
def _stated(cell: str, unit: str | None) -> tuple[Decimal | None, str]:
    """Read a model's cell. Return its time, or None for a mark, and a note if it is rounded."""
    if is_mark(cell):
        return None, ""
    if is_none(cell):
        return Decimal(0), ""
    time = parse_time(cell, unit)
    return rounded(time), rounding_note(cell, time, unit)


@dataclass(frozen=True)
class Mix:
    """Computes with the models' times. A line without a mix has one model, with the task times."""

    # The models' indexes among the extra columns. There are none without a mix.
    places: tuple[int, ...]
    # The demands as the least whole numbers.
    weights: tuple[int, ...]
    peak: Decimal | None
    unit: str | None

    @classmethod
    def of(cls, options: Options, columns: Sequence[str], unit: str | None) -> "Mix":
        models = column_indexes(columns, options.mix)
        demands = [int(demand * STEPS) for _, demand in models]
        factor = math.gcd(*demands) or 1
        weights = tuple(demand // factor for demand in demands) or (1,)
        peak = options.peak if models else None
        return cls(tuple(index for index, _ in models), weights, peak, unit)

    def times(self, task: Task) -> tuple[Decimal, ...]:
        """Return the task's time in each model. Raises ValueError for a wrong cell."""
        if not self.places:
            return (task.time,)
        stated = [_stated(task.cell(index), self.unit)[0] for index in self.places]
        return tuple([task.time if time is None else time for time in stated])

    def mean(self, times: Sequence[Decimal]) -> Fraction:
        """Return the mean of one time for each model, weighted by demand."""
        if len(times) == 1:
            return Fraction(*times[0].as_integer_ratio())
        weighted = sum([int(t * STEPS) * w for t, w in zip(times, self.weights, strict=True)])
        return Fraction(weighted, sum(self.weights) * STEPS)

    def need(self, times: Sequence[Decimal]) -> Fraction:
        """Return the least cycle time for one worker. Programs reach this through `Line.mix`."""
        return max(self.needs(self.mean(times), times))

    def needs(self, mean: Fraction, times: Iterable[Decimal | Fraction]) -> tuple[Fraction, ...]:
        """Return all that must fit one worker's cycle: the mean, and each model over the peak."""
        if self.peak is None:
            return (mean,)
        factor = 100 / Fraction(self.peak)
        return (mean, *[Fraction(time) * factor for time in times])


class Models(Rule):
    title = Message("several models")
    settings = (
        Setting(
            "mix",
            Message("Model mix"),
            Message("The column with each model's times, and its demand."),
            "A=5,B=3",
            partial(read_number, least=0, most=10**9),
            KeyKind.COLUMNS,
            MAX_MODELS,
        ),
        Setting(
            "peak",
            Message("Peak"),
            Message("No model's load may be above this percentage of a station's time."),
            "PERCENT",
            partial(read_number, least=100, most=10_000),
        ),
    )

    def is_used(self, line: LineLike) -> bool:
        return bool(line.options.mix)

    def problems(self, line: LineLike) -> Iterator[Problem]:
        mix = line.options.mix
        if mix and not any(demand for _, demand in mix):
            names = Joined((name for name, _ in mix), ", ")
            yield Problem(Message("the demand is 0 for every model: {names}", names=names))
        for index, _ in column_indexes(line.extra_columns, mix):
            column = line.extra_columns[index]
            for row, task in enumerate(line.tasks):
                try:
                    if note := _stated(task.cell(index), line.unit)[1]:
                        yield Problem(note, row, column, task.id, is_warning=True, extra=index)
                except ValueError as error:
                    yield Problem.of_cell(error, row, column, task.id, index)

    def summary(self, line: LineLike) -> Iterator[str]:
        demands = Joined((Joined((name, Decimal(n))) for name, n in line.options.mix), "; ")
        yield Message("models and their demands: {demands}", demands=demands)
        if line.options.peak:
            yield peak_clause(line)

    def station_columns(self, line: LineLike) -> Iterator[ResultColumn[StationLike]]:
        """A model's column holds the station's whole load, however many people share it."""
        yield ResultColumn(Message("Over the cycle"), _excess_cell, is_time=True, is_detail=True)
        for number, name in enumerate(line.models):
            load, key = partial(_model_load, number), f"station_model: {name}"
            yield ResultColumn(name, load, key, is_time=True, is_detail=True)

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        line = balance.line
        times = zip(line.models, line.model_times[line.index[task.id]], strict=True)
        return Joined((Joined((name, amount(t, line.unit)), ": ") for name, t in times), "; ")

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        mix = Mix.of(line.options, line.extra_columns, line.unit)
        yield Term(self, (), (mix.weights, mix.peak))

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        if peak := line.options.peak:
            higher = range(int(peak) // 10 * 10 + 10, 201, 10)
            steps = [
                Relaxation(Message("with a peak of {peak} %", peak=each), {"peak": Decimal(each)})
                for each in higher
            ]
            yield [*steps, Relaxation(Message("with no peak"), {"peak": None})]

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if line.options.mix and line.options.peak:
            yield peak_clause(line)


def models_over_cycle(station: StationLike) -> list[tuple[str, Fraction]]:
    """Return each model that exceeds the cycle time here, and by how much. The worst is first."""
    loads = zip(station.line.models, station.exact_model_loads, strict=True)
    over = ((name, load / station.workers - station.cycle_time) for name, load in loads)
    return sorted((pair for pair in over if pair[1] > 0), key=lambda pair: -pair[1])


def _excess_cell(station: StationLike) -> Labelled | None:
    over = [(name, shown_time(time, station.line)) for name, time in models_over_cycle(station)]
    text = Joined((Joined(pair, " +") for pair in over), "; ")
    return Labelled(text, text, is_good=False) if over else None


def _model_load(number: int, station: StationLike) -> Fraction:
    return station.exact_model_loads[number]


def peak_clause(line: LineLike) -> str:
    return Message("no model may take over {peak} % of a station's time", peak=line.options.peak)


MODELS = Models()
