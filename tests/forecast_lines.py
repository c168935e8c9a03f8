"""Small lines with one station for each row of times."""

from decimal import Decimal

from core import Balance, Line, Options, Task


def mixed(loads, counts, workers=(), unit="s"):
    """One task a station, with a time for each model."""
    names = tuple("ABCDEFGHIJKL"[: len(counts)])
    tasks = [Task(str(n), 0, extra=tuple(map(str, row))) for n, row in enumerate(loads, 1)]
    options = Options(mix=tuple(zip(names, map(Decimal, counts), strict=True)))
    line = Line(tasks, unit, extra_columns=names, options=options)
    return Balance(line, tuple((task.id,) for task in tasks), workers=tuple(workers))


def varying(means, deviations, workers=(), title="deviation", unit="s"):
    pairs = enumerate(zip(means, deviations, strict=True), 1)
    tasks = [Task(str(n), mean, extra=(str(deviation),)) for n, (mean, deviation) in pairs]
    line = Line(tasks, unit, extra_columns=(title,))
    return Balance(line, tuple((task.id,) for task in tasks), workers=tuple(workers))
