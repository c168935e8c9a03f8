"""A number such as 1,200 means the same in every cell and flag, or else is asked about."""

from decimal import Decimal

import pytest

from core import Line, LineError, Options, Task
from core.basics.message import AmbiguousError
from core.basics.numbers import parse_number, parse_whole, swap_marks, with_decimal_point
from core.basics.times import parse_time
from core.formats.reading import ImportOptions, read_text
from core.model.draft import Draft, Row, check
from core.rules import SETTINGS
from core.rules.sums import amount_of

MIX, MAX_SUM = (next(s for s in SETTINGS if s.name == name) for name in ("mix", "max_sum"))
SUMMED = ImportOptions(extras=("Weight",), summed=("Weight",))
READERS = [
    parse_number,
    lambda text: parse_time(text, None),
    lambda text: parse_time(f"{text} s", "s"),
    lambda text: amount_of(Task("A", 1, extra=(text,)), 0),
    lambda text: MIX.read(f"A={text},B=3")[0][1],
    lambda text: MAX_SUM.read(f"Weight={text}")[0][1],
]


@pytest.mark.parametrize("read", READERS)
def test_every_cell_and_flag_reads_a_number_alike(read):
    texts = {"1,2": "1.2", "1.200": "1.2", "0,125": "0.125", "1,2340": "1.234", "1 200": "1200"}
    texts |= {"1,200.5": "1200.5", "1.200,5": "1200.5", "1,200,000": "1200000", "１２": "12"}
    assert {text: read(text) for text in texts} == {t: Decimal(n) for t, n in texts.items()}
    with pytest.raises(ValueError, match=r"1,200 may be 1200 or 1\.2;"):
        read("1,200")


def test_a_whole_number_is_in_doubt_only_if_both_readings_fit():
    assert [parse_whole(text, 1, 12) for text in ("2,000", "2.0", "2,5", "2E0")] == [
        2,
        2,
        None,
        None,
    ]
    assert parse_whole("1,200", 1, 10_000) == 1200
    with pytest.raises(AmbiguousError):
        parse_whole("2,000", 1, 10_000)


def test_only_a_lone_mark_before_three_digits_is_translated():
    assert [with_decimal_point(text, ",") for text in ("1,250", "1.250 s")] == ["1.25", "1250 s"]
    assert [swap_marks(text) for text in ("1,250", "1.250")] == ["1.250", "1,250"]
    for text in ("0,250", "1234,250", "1 234,250", "1:30,250", "1'30,250", "1,250.5", "1,2500"):
        assert swap_marks(text) == with_decimal_point(text, ".") == text


def test_a_cell_with_two_readings_offers_a_text_for_each():
    draft = Draft((Row("A", time="1,234", extra=("1,200",)),), extra_columns=("Weight",))
    problems = check(draft, options=Options(max_sum={"Weight": 5})).problems
    assert [(p.column, p.readings) for p in problems] == [
        ("time", ("1234", "1.2340")),
        ("Weight", ("1200", "1.2")),
    ]


@pytest.mark.parametrize(
    ("cells", "warned"),
    [(["1.200", "2"], [0]), (["1.234", "900"], [0]), (["1.234", "2"], []), (["1.200", "0.5"], [])],
)
def test_a_sum_warns_of_a_point_that_may_group_thousands(cells, warned):
    tasks = [Task(str(row), 1, extra=(cell,)) for row, cell in enumerate(cells)]
    line = Line(tasks, extra_columns=("Weight",), options=Options(max_sum={"Weight": 1000}))
    assert [problem.row for problem in line.problems] == warned
    with pytest.raises(LineError, match="task B, column Weight: 1,200 may be"):
        Line([Task("B", 1, extra=("1,200",))], extra_columns=("Weight",), options=line.options)


def weights(imported):
    return [row.extra[0] for row in imported.draft.rows]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('id,time,Weight\n1,10.5,"1,200"\n2,10,900', ["1200", "900"]),
        ("id;time;Weight\n1;10,5;1.200\n2;10;900", ["1200", "900"]),
        ("id\ttime\tWeight\n1\t10\t1,200\n2\t10\t0,5", ["1.2", "0,5"]),
    ],
)
def test_a_files_other_numbers_settle_a_summed_column(text, expected):
    imported = read_text(text, SUMMED)
    assert weights(imported) == expected and not imported.questions
    assert read_text(text, imported.options).draft == imported.draft


@pytest.mark.parametrize("separator", ",\t")
def test_where_nothing_settles_a_summed_column_the_reader_asks(separator):
    text = 'id|time|Weight\n1|10|"1,200"\n2|10|9'.replace("|", separator)
    [question] = read_text(text, SUMMED).questions
    assert "C2 holds 1,200" in question.cause
    answered = [weights(read_text(text, choice.options)) for choice in question.choices]
    assert answered == [["1.2", "9"], ["1200", "9"]]


@pytest.mark.parametrize(("time", "is_asked"), [("4", False), ("4.5", False), ("4,5", True)])
def test_a_demand_is_thousands_unless_the_file_has_that_decimal_mark(time, is_asked):
    text = f"id\tEco\tLux\nDemand\t1,200\t300\n1\t{time}\t6\n2\t3\t5\n"
    imported = read_text(text)
    if is_asked:
        [question] = imported.questions
        assert read_text(text, question.choices[0].options).mix[0][1] == Decimal("1.2")
        imported = read_text(text, question.choices[1].options)
    assert imported.mix == (("Eco", 1200), ("Lux", 300)) and not imported.questions
