"""What the commands print for people, in the chosen language."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal

from core.basics.lists import format_ids
from core.basics.message import Joined, Message, Plural, Sentence, spoken, translate
from core.basics.rounding import half_up, percent, significant
from core.basics.task import Column, Task
from core.basics.times import amount
from core.model.balance import Balance
from core.model.draft import Row
from core.model.line import Line
from core.model.precision import Time, exact_time, exact_total, shown_amount
from core.model.result import Objective, Progress, Result, Status
from core.model.station import Station
from core.model.verdict import Verdict, judge
from core.rules.station_count import counted

_WIDTH = 100


def of_line(line: Line) -> str:
    rows = [Row.of(task) for task in line.tasks]
    columns = [column for column in Column if any(getattr(row, column) for row in rows)]
    table = [[*columns, *line.extra_columns]]
    table += ([*(getattr(row, column) for column in columns), *row.extra] for row in rows)
    summary = Message(
        "{tasks}, {links}, {work} of work. The longest task is {name}, at {time}.",
        tasks=Plural("{count} task", "{count:,} tasks", len(rows)),
        links=Plural("{count} link", "{count:,} links", line.link_count),
        work=shown_amount(exact_total(line), line),
        name=_named(line.longest_task),
        time=shown_amount(exact_time(line, line.longest_task.id), line),
    )
    return f"{_aligned(table)}\n\n{_lines([summary, *map(Sentence, line.summary)])}"


def of_result(result: Result, balance: Balance) -> str:
    line, output = balance.line, balance.units_per_hour
    figures: list[list[str]] = [
        [Message("Cycle time"), shown_amount(balance.exact_cycle_time, line)],
        [Message("Stations"), str(len(balance.stations))],
        [Message("People"), str(balance.people) if line.has_crews else ""],
        [Message("Units per hour"), _fixed(significant(output)) if output else ""],
        [Message("Efficiency"), _percent(balance.efficiency)],
        [Message("Smoothness"), amount(significant(balance.smoothness), line.unit)],
        *([total.title, total.text] for total in balance.totals),
        [Message("Solved in"), amount(_fixed(half_up(result.seconds, 2)), "s")],
    ]
    moves = (
        Message(
            "Move {name}: {source} → {target}",
            name=_named(m.task),
            source=m.source,
            target=m.target,
        )
        for m in balance.moves
    )
    verdict = of_verdict(judge(balance, result)) if result.feasible else ""
    parts = _stations(balance), _aligned([row for row in figures if row[1]]), _lines(moves), verdict
    return "\n\n".join(filter(None, parts))


def of_verdict(verdict: Verdict) -> str:
    return _lines([Sentence(verdict.headline), *verdict.details], "\n  ")


def of_progress(progress: Progress, line: Line) -> str:
    balance = progress.balance
    if progress.objective is Objective.STATIONS:
        best = counted(line, balance.people) if balance else "-"
        text = Message("{stations}, at least {bound}", stations=best, bound=progress.lower_bound)
    else:
        best = shown_amount(balance.exact_cycle_time, line) if balance else "-"
        text = Message(
            "cycle time {time}, at least {bound}",
            time=best,
            bound=shown_amount(progress.lower_bound, line),
        )
    return _lines([amount(f"{_fixed(half_up(progress.seconds, 2)):>6}", "s"), text], "  ")


def of_what_if(results: Sequence[Result], line: Line) -> str:
    """The row of the latest result, under the header if it is the first."""
    result, figures = results[-1], ["-", "-", "-"]
    if balance := result.balance:
        output = _fixed(significant(balance.units_per_hour)) if balance.units_per_hour else "-"
        figures = [
            shown_amount(balance.exact_cycle_time, line),
            output,
            _percent(balance.efficiency),
        ]
    verdict = judge(balance, result).headline
    if balance and result.status is Status.STOPPED:
        verdict = Message("{verdict} (stopped early)", verdict=verdict)
    count = Message("People") if line.has_crews else Message("Stations")
    titles = count, Message("Cycle time"), Message("Units per hour"), Message("Efficiency")
    header = [
        _padded(translate(t), width, True) for t, width in zip(titles, (8, 12, 14, 10), strict=True)
    ]
    cells = zip((str(result.goal.stations), *map(translate, figures)), header, strict=True)
    row = _lines([*(_padded(cell, _width(title), True) for cell, title in cells), verdict], "  ")
    return row if len(results) > 1 else f"{'  '.join(header)}\n{row}"


def of_what_if_remarks(results: Sequence[Result], line: Line) -> str:
    """What stands under the table: each caveat once, and from where on stations don't help."""
    verdicts = (judge(result.balance, result) for result in results)
    remarks = list(dict.fromkeys(caveat for verdict in verdicts for caveat in verdict.caveats))
    for result in results:
        if task := result.bottleneck:
            remark = Message(
                "Task {name} alone sets the cycle time from {stations} on: "
                "more stations won't help.",
                name=_named(task),
                stations=counted(line, result.goal.stations or 0),
            )
            remarks.append(remark)
            break
    return f"\n{_lines(remarks)}" if remarks else ""


def _stations(balance: Balance) -> str:
    rows = [_station(station) for station in balance.view]
    table = [[title for title, _ in rows[0]], *([cell for _, cell in row] for row in rows)]
    lines = _aligned(table, right=True).split("\n")
    tasks = [Message("Tasks, in order"), *map(_tasks, balance.view)]
    return "\n".join(
        textwrap.fill(
            translate(text),
            max(_WIDTH, len(start) + 40),
            initial_indent=f"{start}  ",
            subsequent_indent=" " * (_width(start) + 2),
            break_on_hyphens=False,
        )
        for start, text in zip(lines, tasks, strict=True)
    )


def _station(station: Station) -> list[tuple[str, str]]:
    """Each cell, with the title of its column."""
    line = station.line

    def timed(title: str, time: Time) -> tuple[str, str]:
        return title, shown_amount(time, line)

    crew = (Message("People"), str(station.workers)), timed(Message("Each"), station.work.each)
    return [
        (Message("Station"), str(station.number)),
        timed(Message("Load"), station.work.mean),
        *(crew if line.has_crews else ()),
        timed(Message("Idle"), station.cycle_time - station.work.each),
        *map(timed, line.models, station.model_loads),
        *((figure.title, figure.text) for figure in station.figures),
        (Message("Used"), _percent(station.utilisation)),
    ]


def _tasks(station: Station) -> str:
    if station.exit:
        legs = {"entry": format_ids(station.entry) or "-", "exit": format_ids(station.exit)}
        return Message("{entry} | exit leg: {exit}", **legs)
    return format_ids(station.entry) or Message("(empty)")


def _aligned(table: Sequence[Sequence[str]], right: bool = False) -> str:
    rows = [[" ".join(translate(cell).split()) for cell in row] for row in table]
    widths = [min(max(map(_width, cells)), 40) for cells in zip(*rows, strict=True)]
    lines = (map(_padded, row, widths, [right] * len(row)) for row in rows)
    return "\n".join("  ".join(cells).rstrip() for cells in lines)


def _width(text: str) -> int:
    """A Chinese character takes two places of a terminal."""
    wide = () if text.isascii() else (unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + sum(wide)


def _padded(text: str, width: int, right: bool) -> str:
    room = " " * (width - _width(text))
    return room + text if right else text + room


def _lines(texts: Iterable[str], joint: str = "\n") -> str:
    return translate(Joined(texts, joint))


def _named(task: Task) -> str:
    return f"{task.id} ({task.name})" if task.name else task.id


def _fixed(number: Decimal) -> str:
    return f"{number:f}".replace(".", spoken().decimal_mark)


def _percent(share: float) -> str:
    return amount(_fixed(percent(share)), "%")
