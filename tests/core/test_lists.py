import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.basics.lists import IdReader, clean_id, format_ids
from core.basics.stations import format_stations, parse_station, parse_stations
from core.model.draft import Draft, Row, check


@pytest.mark.parametrize(
    "ids, cell, expected",
    [
        ("1|2|3", "1, 2;3\n1", "1|2|3"),
        ("1|2|3", "1 and 2 / 3", "1|2|3"),
        ("1|2|12", "1 2", "1|2"),
        ("1|2", "1, 88", "1|88"),
        ("1|2", "01, 002", "1|2"),
        ("1.1|1.01|1.10", "1.10 1.01", "1.10|1.01"),
        ("Op 10|Op 20", "op10 OP 20", "Op 10|Op 20"),
        ("Op 10|Op 20", "Op 99", "Op 99"),
        ("&A|&B", "&A &B", "&A|&B"),
        ("Bolt, 4 screws|Pack", "Pack, Bolt, 4 screws", "Pack|Bolt, 4 screws"),
        ("ab|AB", "Ab", "Ab"),
        ("N|A", "N/A", ""),
        ("1|2", "0", ""),
        ("0|1", "0", "0"),
        ("1|3", "1 - 3", "1|-|3"),
    ],
)
def test_split(ids, cell, expected):
    assert "|".join(IdReader(ids.split("|")).split(cell)) == expected


def test_an_alias_counts_unless_it_is_shared_or_an_id():
    reader = IdReader("123", [("Fit", "1"), ("Pack", "2"), ("Pack", "3"), ("3", "1")])
    assert [reader.find(text) for text in ("fit", "Pack", "3")] == ["1", None, "3"]


@settings(derandomize=True, database=None)
@given(
    st.lists(st.text("aA01 ,/-.", min_size=1, max_size=4).map(clean_id).filter(bool), unique=True)
)
def test_a_formatted_list_reads_back(ids):
    assert IdReader(ids).split(format_ids(ids[::2])) == tuple(ids[::2])


@pytest.mark.parametrize(
    "cell, stations",
    [
        ("4", (4,)),
        ("2 – 4", (2, 3, 4)),
        ("3;1", (1, 3)),
        ("1..2, 5", (1, 2, 5)),
        ("", ()),
        ("Alle", ()),
    ],
)
def test_stations(cell, stations):
    assert parse_stations(cell) == stations
    assert parse_stations(format_stations(stations)) == stations


@pytest.mark.parametrize("cell", ["5-2", "0-3", "1-999999", "left", "2-", "-1"])
def test_bad_stations(cell):
    with pytest.raises(ValueError):
        parse_stations(cell)


def test_one_station():
    assert [parse_station(cell) for cell in ("3", "3.0", "-", "")] == [3, 3, None, None]
    with pytest.raises(ValueError, match="not a station number"):
        parse_station("2-3")


@pytest.mark.parametrize(
    "text, own, ids",
    [
        ("7-8", "", "7 8"),
        ("1; 7..9", "", "1 7 8 9"),
        ("7-9", "8", "7 9"),
        ("9-7", "", "9 7"),
        ("1-7-9", "", "1 7 9"),
        ("7-12", "", "7-12"),
    ],
)
def test_a_dash_with_one_reading_is_read(text, own, ids):
    assert IdReader("1789").resolve(text, own) == tuple(ids.split())


def test_a_typed_dash_with_two_readings_is_a_problem():
    rows = (*(Row(task, time="1") for task in "789"), Row("10", time="1", predecessors="7-9"))
    [problem] = check(Draft(rows)).problems
    assert (problem.row, problem.cause) == (3, '7-9 may stand for "7; 9" or "7; 8; 9"')


def test_ids_that_tie_in_the_natural_order_give_the_same_range_in_every_run():
    ids = IdReader(["1", "01", "001", "0001", "00001", "2", "3"])
    assert ids.resolve("001..3", "9") == ("001", "01", "1", "2", "3")
