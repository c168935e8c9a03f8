"""Lists the main figures of a balance and of a comparison, for the text, xlsx and PDF."""

from decimal import Decimal

from core.basics.message import Message, Sentence
from core.basics.precision import time_cell
from core.basics.rounding import significant
from core.basics.tables import (
    Cell,
    DataTable,
    TableColumn,
    rate_cell,
    share_cell,
    with_unit,
)
from core.model.balance import Balance
from core.model.comparison import Comparison
from core.model.line import Line
from core.rules.station_count import counts_people


def title_of(line: Line) -> str:
    return " ".join(line.name.split()) or Message("Line balance")


def figures(balance: Balance, takt: Decimal | None) -> list[tuple[str, Cell]]:
    line = balance.line
    # A line that misses the takt does not run at it.
    at_takt = share_cell(balance.efficiency_at(takt)) if takt and balance.meets(takt) else None
    found: list[tuple[str, Cell]] = [
        (Message("People"), balance.people if counts_people(balance) else None),
        (Message("Stations"), len(balance.stations)),
        (with_unit(Message("Cycle time"), line.unit), time_cell(balance.exact_cycle_time, line)),
        (with_unit(Message("Takt time"), line.unit), takt),
        (Message("Units per hour"), rate_cell(balance.units_per_hour)),
        (Message("Efficiency"), share_cell(balance.efficiency)),
        (Message("Efficiency against the takt"), at_takt),
        (with_unit(Message("Smoothness"), line.unit), significant(balance.smoothness)),
        (with_unit(Message("Total work"), line.unit), time_cell(line.exact_total_time, line)),
        (Message("Number of tasks"), len(line.tasks)),
    ]
    return [(title, value) for title, value in found if value is not None]


def conditions(balance: Balance) -> list[str]:
    """Return a sentence for each option in force, and for what the line needs, such as machines."""
    needs = [
        Message("{name}: {value}", name=f.title, value=f.text) for f in balance.totals if f.text
    ]
    return [*map(Sentence, balance.line.summary), *needs]


def comparison_table(comparison: Comparison) -> DataTable:
    """Return a row for each measure, and a column for each scenario."""
    rows = comparison.rows
    table = [TableColumn("", [row.title for row in rows])]
    for number, entry in enumerate(comparison.entries):
        table.append(TableColumn(entry.name, [row.cells[number] for row in rows]))
    return table


def comparison_notes(comparison: Comparison) -> list[tuple[str, bool]]:
    """List the texts under a comparison, and mark the verdicts. Common texts come once, first."""
    each = [conditions(entry.balance) for entry in comparison.entries]
    common = [text for text in each[0] if all(text in own for own in each)]
    notes = [(text, False) for text in (*comparison.cost_basis, *common)]
    for entry, own in zip(comparison.entries, each, strict=True):
        verdict = Message("{name}: {value}", name=entry.name, value=entry.verdict.headline)
        details = (*entry.verdict.caveats, *(text for text in own if text not in common))
        notes += [(verdict, True), *((text, False) for text in details)]
    return notes
