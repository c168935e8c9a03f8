"""Formats what the commands print for people, in the chosen language."""

import textwrap
from collections.abc import Iterable, Sequence

from core.basics.lists import format_ids
from core.basics.message import Joined, Message, Plural, Sentence, brief, spoken, translate
from core.basics.precision import shown_amount
from core.basics.tables import Cell, DataTable, Rounded, cell_text, rate_cell, rows_of, share_cell
from core.basics.task import STATION_COLUMNS, Column
from core.basics.text import text_width
from core.basics.times import amount
from core.formats.writing.summary import WHAT_WOULD_HELP, figures
from core.model.balance import Balance
from core.model.draft import Draft, Row
from core.model.line import Line
from core.model.result import Objective, Progress, Result
from core.model.station import Station
from core.model.station_table import (
    ALL_TASKS,
    label_columns,
    machine_table,
    station_columns,
    task_lists,
    tasks_in,
    with_pieces,
)
from core.model.update import Update
from core.model.update.groups import grouped
from core.model.verdict import (
    Verdict,
    brief_verdict,
    judge,
    named,
    person_changes,
    spare_people,
    sweep_remarks,
)
from core.rules.rule import TaskList
from core.rules.station_count import count_title, counted

_WIDTH = 100


def of_line(line: Line) -> str:
    rows = [Row.of(task) for task in line.tasks]
    columns = [column for column in Column if any(getattr(row, column) for row in rows)]
    table = [[*columns, *line.extra_columns]]
    for row in rows:
        cells = ((column, getattr(row, column)) for column in columns)
        texts = (line.naming.named(t) if c in STATION_COLUMNS else t for c, t in cells)
        table.append([*texts, *row.extra])
    summary = Message(
        "{tasks}, {links}, {work} of work. The longest task is {name}, at {time}.",
        tasks=Plural("{count} task", "{count:,} tasks", len(rows)),
        links=Plural("{count} link", "{count:,} links", line.link_count),
        work=shown_amount(line.exact_total_time, line),
        name=named(line.longest_task),
        time=shown_amount(line.exact_time_of(line.longest_task.id), line),
    )
    team = Draft.of(line).team
    people = f"{_aligned([team.headers, *team.rows])}\n\n" if team.rows else ""
    return f"{_aligned(table)}\n\n{people}{_lines([summary, *map(Sentence, line.summary)])}"


def of_result(result: Result, balance: Balance) -> str:
    machines, stock = machine_table(balance), ""
    if balance.line.options.stock:
        machines, stock = [], of_table(machines)
    needed = ", ".join(f"{count} × {kind}" for kind, count in rows_of(machines))
    rows = [
        *([title, _text(cell)] for title, cell in figures(balance, result.goal.cycle_time)),
        [Message("Machines needed"), needed],
        [Message("Solved in"), f"{_text(Rounded(result.seconds, 2))} s"],
    ]
    moves = (
        Message(
            "Move {name}: {source} → {target}",
            name=named(m.task),
            source=balance.line.naming.name(m.source),
            target=balance.name_of(m.target),
        )
        for m in balance.moves
    )
    parts = (
        _stations(balance),
        _aligned([row for row in rows if row[1]]),
        stock,
        _lines([*moves, *person_changes(balance), *spare_people(balance)]),
        of_verdict(judge(balance, result)) if result.feasible else "",
    )
    return "\n\n".join(filter(None, parts))


def of_verdict(verdict: Verdict) -> str:
    return _lines([Sentence(verdict.headline), *verdict.details], "\n  ")


def of_advice(sentences: Sequence[str]) -> str:
    none = Message("None of the changes that were tried would help.")
    return _lines([Joined((WHAT_WOULD_HELP, ":"), ""), *(sentences or [none])], "\n  ")


def of_table(table: DataTable) -> str:
    rows = ([_text(cell) for cell in row] for row in rows_of(table))
    return _aligned([[column.title for column in table], *rows], right=True)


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
    return _lines([amount(f"{_text(Rounded(progress.seconds, 2)):>6}", "s"), text], "  ")


def of_what_if(results: Sequence[Result], line: Line) -> str:
    """Format the row of the latest result. The first row comes with the header."""
    result, texts = results[-1], ["-", "-", "-"]
    if balance := result.balance:
        cells = rate_cell(balance.units_per_hour), share_cell(balance.efficiency)
        texts = [shown_amount(balance.exact_cycle_time, line), *map(_text, cells)]
    verdict = brief_verdict(judge(balance, result), result)
    titles = (
        count_title(line),
        Message("Cycle time"),
        Message("Units per hour"),
        Message("Efficiency"),
    )
    header = [
        _padded(translate(t), width, True) for t, width in zip(titles, (8, 12, 14, 10), strict=True)
    ]
    pairs = zip((str(result.goal.stations), *map(translate, texts)), header, strict=True)
    row = _lines(
        [*(_padded(cell, text_width(title), True) for cell, title in pairs), verdict], "  "
    )
    return row if len(results) > 1 else f"{'  '.join(header)}\n{row}"


def of_what_if_remarks(results: Sequence[Result], line: Line) -> str:
    remarks = sweep_remarks(results, line)
    return f"\n{_lines(remarks)}" if remarks else ""


def of_update(update: Update) -> str:
    """List the changes in groups. A sign says if each is made, and its key comes first."""
    parts = []
    for title, changes in grouped(update.changes).items():
        rows = [
            [
                "  ?" if each.is_open else "  +" if each.is_accepted else "  -",
                each.key or each.task,
                brief(each.name, 40),
                each.what,
                _lines([each.before or "-", each.after or "-"], " → "),
            ]
            for each in changes
        ]
        parts.append(_lines([title, _aligned(rows)]))
    effects = (effect.text for effect in update.effects)
    return "\n\n".join([*parts, _lines([update.summary, *effects, *update.notes])])


def _stations(balance: Balance) -> str:
    """Lay out the station table. The tasks come last, and wrap within their column."""
    columns = *label_columns(balance), *station_columns(balance)
    lines = of_table([column.filled(balance.view) for column in columns]).split("\n")
    lists = task_lists(balance)
    tasks = [ALL_TASKS.title, *(_tasks(station, lists) for station in balance.view)]
    return "\n".join(
        textwrap.fill(
            translate(text),
            max(_WIDTH, len(start) + 40),
            initial_indent=f"{start}  ",
            subsequent_indent=" " * (text_width(start) + 2),
            break_on_hyphens=False,
        )
        for start, text in zip(lines, tasks, strict=True)
    )


def _tasks(station: Station, lists: Sequence[TaskList]) -> str:
    """Join the station's task lists. All but the first are named, and left out if empty."""
    first, *others = (
        format_ids(with_pieces(station, task.id, task.id) for task in tasks_in(station, each))
        for each in lists
    )
    titled = [
        Message("{name}: {value}", name=each.title, value=ids)
        for each, ids in zip(lists[1:], others, strict=True)
        if ids
    ]
    return Joined((first or ("-" if titled else Message("(empty)")), *titled), " | ")


def _text(cell: Cell) -> str:
    return cell_text(cell, spoken().decimal_mark)


def _aligned(table: Sequence[Sequence[str]], right: bool = False) -> str:
    rows = [[" ".join(translate(cell).split()) for cell in row] for row in table]
    widths = [min(max(map(text_width, cells)), 40) for cells in zip(*rows, strict=True)]
    lines = (map(_padded, row, widths, [right] * len(row)) for row in rows)
    return "\n".join("  ".join(cells).rstrip() for cells in lines)


def _padded(text: str, width: int, right: bool) -> str:
    room = " " * (width - text_width(text))
    return room + text if right else text + room


def _lines(texts: Iterable[str], joint: str = "\n") -> str:
    return translate(Joined(texts, joint))
