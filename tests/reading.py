"""Invented tables and workbooks for the tests of importing."""

import argparse
import datetime
import io
import shlex
import zipfile
from dataclasses import replace
from decimal import Decimal
from functools import partial

import xlsxwriter

from core.formats.reading import (
    ImportOptions,
    add_import_flags,
    options_from,
    parse_recipe,
    read_file,
    read_text,
)

# An invented desk lamp: number, name, seconds, predecessors.
LAMP = [
    (1, "Set base on pallet", "8.4", []),
    (2, "Glue felt, 3 pads", "15", [1]),
    (3, "Screw in stem", "21.6", [1]),
    (4, "Strip cable ends", "12", []),
    (5, "Thread cable", "30.6", [3, 4]),
    (6, "Wire socket", "75", [5]),
    (7, "Fit switch", "18.6", [5]),
    (8, "Mount shade", "24", [6]),
    (9, "Test insulation", "13.2", [2, 6, 7]),
    (10, "Insert bulb", "6", [8]),
    (11, "Light test", "9", [9, 10]),
    (12, "Pack in carton", "33", [11]),
]
LINKS = [(before, task) for task, _, _, befores in LAMP for before in befores]
TIMES = [Decimal(time) for _, _, time, _ in LAMP]
NAMES = [name for _, name, _, _ in LAMP]
HEADER = ["Task", "Description", "Time (s)", "Predecessors"]


def letter(number):
    return chr(64 + number)


def name_of(number):
    return NAMES[number - 1]


def lamp_rows(label=str, join=", ", none="", time=str, links=LINKS):
    """Rows of id, name, time and predecessors."""
    return [
        [
            label(task),
            name,
            time(seconds),
            join.join(label(a) for a, b in links if b == task) or none,
        ]
        for task, name, seconds, _ in LAMP
    ]


def successor_rows(**style):
    return lamp_rows(links=[(b, a) for a, b in LINKS], **style)


def text_of(rows, separator=","):
    def cell(value):
        text = str(value)
        special = separator in text or "\n" in text or '"' in text
        return '"' + text.replace('"', '""') + '"' if special else text

    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def workbook_bytes(sheets, hidden=(), merged=()):
    """`sheets` gives the rows of each sheet. Texts that are numbers become numbers, as if typed.

    `merged` are ranges of the last sheet.
    """
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "strings_to_numbers": True}) as book:
        formats = {
            datetime.date: book.add_format({"num_format": "d-mmm"}),
            datetime.time: book.add_format({"num_format": "h:mm:ss"}),
            datetime.timedelta: book.add_format({"num_format": "[h]:mm:ss"}),
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for cells in merged if name == list(sheets)[-1] else ():
                sheet.merge_range(cells, "")
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    if isinstance(value, tuple):
                        sheet.write_formula(row, column, value[0], None, value[1])
                    elif isinstance(value, Text):
                        sheet.write_string(row, column, value)
                    else:
                        sheet.write(row, column, value, formats.get(type(value)))
    return data.getvalue()


class Text(str):
    """A cell that is formatted as text."""


def rezipped(data, member, change):
    """The workbook with the bytes of one member changed."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, change(content) if name == member else content, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def read_bytes(folder, data, name="line.xlsx", **options):
    (folder / name).write_bytes(data)
    return read_file(folder / name, ImportOptions(**options))


def problems_of(imported):
    return [problem.describe(imported.row_numbers) for problem in imported.checked.problems]


def line_of(imported):
    """The line of a file that has one reading and no fault."""
    assert imported.questions == ()
    assert problems_of(imported) == []
    return imported.checked.line


def assert_lamp(imported, label=str, times=TIMES):
    line = line_of(imported)
    assert {task.id: task.time for task in line.tasks} == {
        label(number): time for number, time in enumerate(times, 1)
    }
    links = {(before, task.id) for task in line.tasks for before in task.predecessors}
    assert links == {(label(before), label(after)) for before, after in LINKS}
    return line


def read_rows(rows, separator=",", **options):
    return read_text(text_of(rows, separator), ImportOptions(**options))


def links_of(line):
    return {f"{before}>{task.id}" for task in line.tasks for before in task.predecessors}


def offered(read):
    """The reading for each answer to the first question of `read(options)`, by way of its flag."""
    question = read(ImportOptions()).questions[0]
    parser = argparse.ArgumentParser()
    add_import_flags(parser)
    parser.add_argument("--mix", default="")
    readings = []
    for flag, choice in zip(question.flag.split(" or "), question.choices, strict=True):
        given = parser.parse_args(shlex.split(flag))
        models = tuple(filter(None, given.mix.replace("=1", "").split(",")))
        options = options_from(given)
        assert replace(options, models=models or options.models) == choice.options
        readings.append(read(choice.options))
    return readings


def answers(read):
    """The same for a file with one question, all of whose answers give a line."""
    assert len(read(ImportOptions()).questions) == 1
    readings = offered(read)
    assert all(map(line_of, readings))
    return readings


def settled(read):
    """The lines that a file gives at once or by one answer. Each one's recipe gives it again."""
    first = read(ImportOptions())
    readings = offered(read) if first.questions else [first]
    readings = [each for each in readings if each.checked.line and not each.questions]
    for reading in readings:
        again = read(parse_recipe(reading.recipe))
        assert (again.draft, again.mix, again.questions) == (reading.draft, reading.mix, ())
    return readings


def answers_to(rows):
    return answers(partial(read_text, text_of(rows, ";")))


def book(folder, sheets, **more):
    (folder / "line.xlsx").write_bytes(workbook_bytes(sheets, **more))
    return partial(read_file, folder / "line.xlsx")
