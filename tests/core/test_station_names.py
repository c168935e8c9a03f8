from functools import partial

import pytest

from core import Balance, Line, LineError, Options, Task, read_line
from core.basics.station_names import StationNames
from core.basics.stations import parse_stations
from core.formats.writing import CsvStyle, write_balance_csv, write_balance_xlsx

NUMBERED = ("ST01", "ST02", "ST03")


@pytest.mark.parametrize(
    ("known", "names"),
    [
        ({1: "1", 2: "2"}, ()),
        ({2: "ST02", 4: "ST04"}, ("ST01", "ST02", "ST03", "ST04")),
        ({1: "Press", 3: "Weld"}, ("Press", "2", "Weld")),
        ({1: "A", 2: "a"}, ()),
    ],
)
def test_gaps_are_filled_and_plain_numbers_are_no_names(known, names):
    assert StationNames.of(known) == names


@pytest.mark.parametrize(
    ("names", "fourth"),
    [
        ((), "4"),
        (NUMBERED, "ST04"),
        (("10", "20"), "40"),
        (("Press", "Weld"), "4"),
        (("4", "X"), "#4"),
    ],
)
def test_further_stations_carry_the_count_on(names, fourth):
    assert StationNames(names).name(4) == fourth and StationNames(names).number(fourth) == 4


@pytest.mark.parametrize(
    "names", [NUMBERED, ("10", "20"), ("A-1", "A-2"), ("Final test", "Final", "2"), ("İş 1",)]
)
@pytest.mark.parametrize("cell", ["1", "1-3", "2;4-12", "5;7"])
def test_a_cell_that_is_shown_with_names_reads_back(names, cell):
    names = StationNames(names)
    assert parse_stations(names.numbered(names.named(cell))) == parse_stations(cell)


def test_no_message_gives_the_number_of_a_named_station():
    tasks = (
        Task("a", 1, allowed_stations=(1, 3), together_with=("c",), extra=("p", "5")),
        Task("b", 1, ("c",), apart_from=("a",), current_station=1, extra=("q", "5")),
        Task("c", 1),
    )
    options = Options(max_kinds={"K": 1}, max_sum={"S": 9}, pins={"c": 1})
    line = Line(tasks, extra_columns=("K", "S"), options=options, station_names=NUMBERED)
    balance = Balance(line, ((), ("a", "b"), ("c",)), workers=(1, 2))
    notes = (rule.task_note(balance, task) for rule in line.rules for task in tasks)
    texts = [*(each.message for each in balance.violations), *filter(None, notes)]
    assert len(texts) == 11 and all("ST0" in text for text in texts)
    assert not any(f"station {number}" in text for text in texts for number in "123")


def test_a_name_cannot_stand_twice():
    with pytest.raises(LineError, match="used twice"):
        Line((Task("a", 1),), station_names=("A", "a"))


@pytest.mark.parametrize("names", [NUMBERED, ("3", "2", "10"), ("Weld", "A-1", "Press")])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_reads_back_with_its_names(tmp_path, names, suffix):
    tasks = (
        Task("a", 1, name="One", current_station=3, allowed_stations=(2, 3, 5)),
        Task("b", 2, name="Two", current_station=2),
    )
    line, path = Line(tasks, "s", name="line", station_names=names), tmp_path / f"line{suffix}"
    as_csv = partial(write_balance_csv, style=CsvStyle(",", "."))
    write = as_csv if suffix == ".csv" else write_balance_xlsx
    write(path, Balance(line, ((), ("a",), ("b",))))
    assert read_line(path) == line
