"""Any valid line reads back from Evenline's own exports."""

import argparse
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import Balance, Line, Task
from core.basics.lists import clean_id
from core.basics.times import UNITS
from core.formats.reading import ImportOptions, Role, add_import_flags, options_from, read_file
from core.formats.writing import CsvStyle, write_balance_csv, write_balance_xlsx, write_line_csv
from core.model.draft import Draft
from tests.reading import line_of

AWKWARD = [
    *"0|1|2|01|1.1|1.10|1,2|2-5|A|a|Op 10|OP10|-|none|Total|Σ|#|id|time|From|To|Takt time".split(
        "|"
    ),
    *["=1+2", "'=1", "@x", "+3", '="7"', "<b>x", '"', "2031-02-05", "Checked by:", "1.0", "ığ ñ"],
]
TEXTS = st.sampled_from(AWKWARD) | st.text("aB1 ,;.\"'=-\n\t|é", max_size=6).map(str.strip)
IDS = TEXTS.map(lambda text: clean_id(text.replace(";", ""))).filter(bool)
TIMES = st.sampled_from(["0", "1.234", "500", "12.6", "0.0001", "60"]).map(Decimal) | st.decimals(
    0, 9999, places=3
)
EXTRAS = ["Tool", "Station", "Time", "Std time", "Successors", "Unit", "1", "=A1", "station_load"]
STYLES = [CsvStyle(",", "."), CsvStyle(";", ","), CsvStyle(";", "."), CsvStyle("\t", ",")]


@st.composite
def lines(draw):
    ids = draw(st.lists(IDS, min_size=1, max_size=6, unique=True))
    extras = draw(st.lists(st.sampled_from(EXTRAS), max_size=2, unique=True))
    is_restricted = draw(st.booleans())

    def some(choices):
        return (
            tuple(draw(st.lists(st.sampled_from(choices), max_size=3, unique=True)))
            if choices
            else ()
        )

    tasks = []
    for row, task_id in enumerate(ids):
        task = Task(
            task_id,
            draw(TIMES),
            some(ids[:row]),
            name=draw(TEXTS),
            extra=tuple(draw(TEXTS) for _ in extras),
        )
        if is_restricted:
            task = replace(
                task,
                current_station=draw(st.none() | st.integers(1, 40)),
                allowed_stations=tuple(sorted(some(range(1, 8)))),
                together_with=some(ids[:row]),
                apart_from=some(ids[row + 1 :]),
            )
        tasks.append(task)
    unit = draw(st.sampled_from([None, *UNITS]))
    return Line(tuple(draw(st.permutations(tasks))), unit, extra_columns=tuple(extras))


@settings(derandomize=True, max_examples=80, deadline=None, database=None)
@given(lines(), st.sampled_from(STYLES))
def test_exports_read_back(tmp_path_factory, line, style):
    folder = tmp_path_factory.getbasetemp()
    write_line_csv(folder / "line.csv", Draft.of(line), style)
    assert line_of(read_file(folder / "line.csv")) == line
    balance = Balance.of(line, {task.id: 1 + row % 3 for row, task in enumerate(line.tasks)})
    write_balance_csv(folder / "balance.csv", balance, style)
    write_balance_xlsx(folder / "balance.xlsx", balance)
    for name in ("balance.csv", "balance.xlsx"):
        again = line_of(read_file(folder / name))
        assert replace(again, tasks=tuple(again.task(task.id) for task in line.tasks)) == line
        assert len(again.tasks) == len(line.tasks)


def parsed(*arguments):
    parser = argparse.ArgumentParser()
    add_import_flags(parser)
    return options_from(parser.parse_args(arguments))


def test_flags():
    assert parsed() == ImportOptions()
    flags = "--header-row 0 --columns id,,time --unit minutes --separator tab --decimal-mark comma"
    assert parsed(*flags.split(), "--cell", "C14=3;10") == ImportOptions(
        header_row=0,
        columns=(Role.ID, Role.IGNORE, Role.TIME),
        unit="min",
        separator="\t",
        decimal_mark=",",
        cells=(("C14", "3;10"),),
    )


@pytest.mark.parametrize("flag", ["--header-row", "--columns", "--unit", "--separator", "--cell"])
def test_a_wrong_flag_is_named(flag, capsys):
    with pytest.raises(SystemExit):
        parsed(flag, "what")
    assert '"what"' in capsys.readouterr().err


@pytest.mark.parametrize("name", ["x_x000D_y", "_x000D_x000A_", "_x005F_x000D_", "a\x01b"])
def test_a_text_like_a_workbooks_escape_comes_back(tmp_path, name):
    line = Line([Task("A", 1, name=name), Task("B", 2)], "s")
    write_balance_xlsx(tmp_path / "a.xlsx", Balance(line, (("A", "B"),)))
    assert line_of(read_file(tmp_path / "a.xlsx")).tasks == line.tasks
