"""Tasks and figures, worded alike in every view."""

from core.basics.message import brief, translate
from core.basics.rounding import significant
from core.model.balance import Balance
from core.model.line import Line
from core.model.precision import Time, exact_excess, shown_time
from core.model.station import Station
from core.rules.rule import Figure
from gui.widgets import theme


def smoothness_text(balance: Balance) -> str:
    return theme.time_text(significant(balance.smoothness), balance.line.unit)


def short_time(time: Time, line: Line) -> str:
    """An exact time as it is shown, without its unit."""
    return theme.time_text(shown_time(time, line))


def time_with_unit(time: Time, line: Line) -> str:
    return theme.time_text(shown_time(time, line), line.unit)


def cycle_time_text(balance: Balance) -> str:
    return time_with_unit(balance.exact_cycle_time, balance.line)


def figure_text(figure: Figure) -> str:
    return f"{translate(figure.title)}: {translate(figure.text) or '–'}"


def excess_text(station: Station, most: int | None = None) -> str:
    """The models that are over the cycle time, and by how much: the worst first."""
    over = zip(exact_excess(station), station.line.models, strict=True)
    texts = [
        f"{brief(m, 24)} +{short_time(by, station.line)}"
        for by, m in sorted(over, reverse=True)
        if by
    ]
    return "; ".join(texts[:most] + ["…"] * (len(texts) > (most or len(texts))))
