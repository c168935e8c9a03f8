"""Lists the main figures of a balance and of a comparison, for the text, xlsx and PDF."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from core.basics.message import Joined, Message, Sentence, listed
from core.basics.precision import time_cell
from core.basics.rounding import decimals, significant
from core.basics.tables import (
    Cell,
    DataTable,
    Rounded,
    TableColumn,
    rate_cell,
    rows_of,
    share_cell,
    with_unit,
)
from core.basics.task import Task
from core.model.balance import Balance
from core.model.comparison import Comparison
from core.model.editing import unplaced
from core.model.line import Line
from core.model.output import Output
from core.model.result import Result
from core.model.station_table import ALL_TASKS, label_table, machine_table, task_columns
from core.model.verdict import Tone, Verdict, judge, spare_people, today_remarks
from core.rules.station_count import counts_people

Figures = list[tuple[str, Cell]]
WHAT_WOULD_HELP = Message("What would help")
_MOST_UNPLACED = 20


def title_of(line: Line) -> str:
    return " ".join(line.name.split()) or Message("Line balance")


def named(name: str, value: Cell) -> str:
    return Message("{name}: {value}", name=name, value=value)


def figures(balance: Balance, takt: Decimal | None, *, with_output: bool = True) -> Figures:
    line, smoothness = balance.line, balance.smoothness
    # A line that misses the takt does not run at it.
    at_takt = share_cell(balance.efficiency_at(takt)) if takt and balance.meets(takt) else None
    found: Figures = [
        (Message("People"), balance.people if counts_people(balance) else None),
        (Message("Stations"), len(balance.stations)),
        (
            with_unit(Message("Cycle time"), line.unit),
            time_cell(balance.exact_cycle_time, line, takt),
        ),
        (with_unit(Message("Takt time"), line.unit), takt),
        (Message("Units per hour"), rate_cell(balance.units_per_hour) if with_output else None),
        (Message("Efficiency"), share_cell(balance.efficiency)),
        (Message("Efficiency against the takt"), at_takt),
        (
            with_unit(Message("Smoothness"), line.unit),
            Rounded(smoothness, decimals(significant(smoothness))),
        ),
        (with_unit(Message("Total work"), line.unit), time_cell(line.exact_total_time, line)),
        (Message("Number of tasks"), len(line.tasks)),
    ]
    return [(title, value) for title, value in found if value is not None]


def figure_groups(output: Output) -> list[Figures]:
    """Return the balance's figures. With a plan, those of the output are a group of their own."""
    balance, is_less = output.balance, output.has_losses
    if output.per_shift is None:
        return [figures(balance, output.takt)]
    found: Figures = [
        (Message("Units per hour"), rate_cell(balance.units_per_hour)),
        (Message("Expected per hour"), rate_cell(output.expected_per_hour) if is_less else None),
        (Message("Units per shift"), output.per_shift),
        (Message("Expected per shift"), output.expected_per_shift if is_less else None),
    ]
    own: Figures = [(title, value) for title, value in found if value is not None]
    return [figures(balance, output.takt, with_output=False), own]


def verdicts(
    output: Output, result: Result | None, is_today: bool = False, advice: Sequence[str] = ()
) -> list[Verdict]:
    """Say whether the demand is met, if there is one, how good the balance is, and what helps."""
    balance = output.balance
    if is_today:
        verdict = Verdict(Tone.OPEN, Message("Today's balance"), tuple(today_remarks(balance)))
    else:
        verdict = judge(balance, result, takt=output.takt)
    helps = Verdict(Tone.OPEN, WHAT_WOULD_HELP, tuple(advice)) if advice else None
    return [each for each in (output.demand_verdict(), verdict, helps) if each]


def needs(balance: Balance) -> list[str]:
    """Return the machines that the line needs as a line of text, if it has any."""
    rows = rows_of(machine_table(balance))
    counts = [f"{count}\u00a0×\u00a0{kind}" for kind, count, *_ in rows if count]
    return [named(Message("Machines needed"), Joined(counts, ", "))] if counts else []


def conditions(output: Output) -> list[str]:
    """Return a sentence for each option in force, for those who are spare, and for the shift."""
    options = map(Sentence, output.balance.line.summary)
    return [*options, *spare_people(output.balance), *filter(None, [output.basis])]


def station_list(balance: Balance, label: Callable[[Task], str], room: int = 10**9) -> DataTable:
    """Return the stations' labels and, last, their tasks. Any tasks with no station are a last row.

    Where a station's tasks form several lists, as in a U, each has its own line and its title.
    """
    (names, *labels), lists = label_table(balance), task_columns(balance, label, room)
    cells = list(lists[0].cells)
    if len(lists) > 1:
        cells = [
            Joined((named(c.title, c.cells[row]) for c in lists if c.cells[row]), "\n")
            for row in range(len(cells))
        ]
    if ids := unplaced(balance):
        names = replace(names, cells=[*names.cells, Message("No station")])
        labels = [replace(column, cells=[*column.cells, None]) for column in labels]
        cells.append(listed((label(balance.line.task(each)) for each in ids), _MOST_UNPLACED))
    return [names, *labels, TableColumn(ALL_TASKS.title, cells)]


def comparison_table(comparison: Comparison) -> DataTable:
    """Return a row for each measure and each differing term, and a column for each scenario."""
    rows = (*comparison.rows, *comparison.differences)
    table = [TableColumn("", [row.title for row in rows])]
    for number, entry in enumerate(comparison.entries):
        table.append(TableColumn(entry.name, [row.cells[number] for row in rows]))
    return table


def comparison_notes(comparison: Comparison) -> list[tuple[str, bool]]:
    """List the texts under a comparison, and mark the verdicts. Common texts come once, first."""
    each = [conditions(entry.output) + needs(entry.balance) for entry in comparison.entries]
    common = [text for text in each[0] if all(text in own for own in each)]
    notes = [(text, False) for text in (*comparison.cost_basis, *common)]
    for entry in comparison.entries:
        verdict = named(entry.name, entry.verdict.headline)
        own = (text for text in needs(entry.balance) if text not in common)
        notes += [(verdict, True), *((text, False) for text in (*entry.verdict.caveats, *own))]
    return notes
