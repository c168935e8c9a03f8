"""Makes small tables and projects for the tests of an update."""

import random
from dataclasses import replace
from pathlib import Path

import xlsxwriter

from core import Balance, Options
from core.basics.station_names import StationNames
from core.model.draft import Draft, Row, check
from core.model.scenario import Project, Scenario
from core.model.source import Source
from core.model.update import updated

PLANTS = Path(__file__).parents[2] / "shared/inputs/plants"
LAMP = ("A|Base|10", "B|Stem|20|A", "C|Cable|30|A", "D|Shade|40|B; C")


def table(*rows, unit="s", columns=(), names=()):
    """Each row has "|" between its cells, and "/" before each extra cell."""
    split = (row.split("/") for row in rows)
    made = tuple(Row(*own.split("|"), extra=tuple(extra)) for own, *extra in split)
    return Draft(made, unit, "", tuple(columns), StationNames(names))


def edited(draft, task, **cells):
    rows = (replace(row, **cells) if row.id == task else row for row in draft.rows)
    return replace(draft, rows=tuple(rows))


def project_of(draft, base=None, stations=(), read_options=None, **options):
    """A project that remembers `base`. By default that is its own draft, and False is none."""
    options = Options(**options)
    balance = Balance(check(draft, options=options).line, stations) if stations else None
    source = None if base is False else Source(base or draft, read_options or Options())
    return Project(draft, Scenario(options=options, balance=balance), source=source)


def update(project, draft, answers=None, **options):
    checked = check(project.draft, options=project.scenario.options)
    source = Source(draft, Options(**options))
    return updated(project, checked, source, lambda change: (answers or {}).get(change.key))


def cells(outcome, column):
    return {row.id: getattr(row, column) for row in outcome.project.draft.rows}


def asked(outcome):
    return [change.key for change in outcome.open_questions]


MODELS = ("Eco 7kg", "Plus 9kg", "Pro 11kg")


def write_study(path, revised=False):
    """Write an invented workbook of a plant's shape: a title, 70 tasks in three models, demands.

    Its revision has five new times, the new tasks T295 and T645, and no T170.
    """
    rng, rows = random.Random(5), {}
    for number in range(10, 710, 10):
        time, station = rng.randint(5, 30), f"ST{(number - 10) * 16 // 700 + 1:02}"
        before = f"T{number - 10 * rng.choice((1, 1, 2)):03}" if number > 20 else ""
        side = rng.choice(("Left", "Right", "Front", ""))
        rows[number] = [
            f"Fit part {number}",
            time,
            time,
            time + rng.choice((0, 2.5)),
            before,
            side,
            station,
        ]
    if revised:
        for number in (140, 200, 400, 460, 590):
            rows[number][1:4] = [time + 4 for time in rows[number][1:4]]
        gone = rows.pop(170)
        for row in rows.values():
            row[4] = gone[4] if row[4] == "T170" else row[4]
        rows[295] = ["Fit clip", 8, 8, 8, "T290", "", ""]
        rows[645] = ["Stick label", 5, 5, 5, "T620", "Front", ""]
    header = ["Op no.", "Work element", *MODELS, "Predecessors", "Side", "Current station"]
    tasks = ([f"T{number:03}", *rows[number]] for number in sorted(rows))
    sheets = {
        "Time study": [["Line 2 - standard times (s)"], [], header, *tasks],
        "Demand": [["Model", "Units per day"], *zip(MODELS, (340, 240, 100), strict=True)],
    }
    with xlsxwriter.Workbook(path) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
    return path
