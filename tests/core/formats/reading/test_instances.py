"""The .IN2 and .alb formats, and the sample files."""

from decimal import Decimal

import pytest

from core.formats.reading import ReadError, read_file, read_text
from tests.lines import SHARED, needs_shared
from tests.reading import line_of, problems_of, read_bytes

ALB = (
    "<number of tasks>\n3\n\n<cycle time>\n9\n<task times>\n1 4\n2 5\n3 6\n"
    "<precedence relations>\n3,1\n<end>"
)


@pytest.mark.parametrize(
    "name, data",
    [
        ("a.IN2", b"3\r\n4\r\n5\r\n6\r\n3,1\r\n3,1\r\n-1,-1\r\n\x1a"),
        ("a.in2", b" 3\n\n4\n5\n6\n3 1\n-1,-1\n\nGr\x94\xe1e (1993)\n1,2"),
        ("a.txt", b"3\n4\n5\n6\n3,1\n-1,-1"),
        ("a.alb", ALB.encode()),
        ("a.alb", ALB.upper().encode("utf-16")),
    ],
)
def test_instances(tmp_path, name, data):
    tasks = line_of(read_bytes(tmp_path, data, name)).tasks
    assert [(t.id, t.time, t.predecessors) for t in tasks] == [
        ("1", 4, ("3",)),
        ("2", 5, ()),
        ("3", 6, ()),
    ]


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.in2", "", "empty"),
        ("a.in2", "three\n", "not the number of tasks"),
        ("a.in2", "3\n4\n5\n1,2\n-1,-1", "announces 3 tasks but lists 2"),
        ("a.in2", "2\n4\n5\n6\n1,2", 'Row 4: "6" is not a link'),
        ("a.in2", "2\n4\n5\n1,9", "Row 4.*9"),
        ("a.in2", "2000000\n4", "limit is 20,000"),
        ("a.alb", ALB.replace("3 6\n", ""), "announces 3 tasks but lists 2"),
        ("a.alb", "<number of tasks>\n3", "<task times> is missing"),
    ],
)
def test_faults(tmp_path, name, text, message):
    with pytest.raises(ReadError, match=message):
        read_bytes(tmp_path, text.encode(), name)


def test_what_is_skipped_or_missing_is_noted():
    notes = read_text(ALB.replace("<end>", "<linked tasks>\n1,2")).notes
    assert "<linked tasks>" in notes[0] and "<end> is missing" in notes[1]


@needs_shared
def test_the_public_instances():
    paths = [*SHARED.glob("benchmarks/scholl/*.IN2"), *SHARED.glob("benchmarks/otto/n100_*.alb")]
    sizes = {path.name: len(line_of(read_file(path)).tasks) for path in paths}
    assert (len(sizes), sizes["SCHOLL.IN2"], sizes["n100_17.alb"]) == (46, 297, 100)


@needs_shared
def test_one_line_in_thirteen_layouts():
    paths = [path for path in SHARED.glob("inputs/*.*") if path.suffix != ".md"]
    assert len(paths) == 13
    for path in paths:
        line = line_of(read_file(path))
        seconds = line.total_time * (60 if line.unit == "min" else 1)
        assert (len(line.tasks), line.link_count, seconds) == (14, 17, Decimal("369.6")), path.name


@needs_shared
@pytest.mark.parametrize(
    "name, words",
    [
        ("cycle", "5 → 6 → 9 → 10 → 11 → 5"),
        ("unknown-predecessor", "task 9, column predecessors: there is no task 88"),
        ("duplicate-id", "Row 14, task 13, column id: the id 13 is also used in row 15"),
        ("negative-time", "task 8, column time: the time -39.6"),
        ("text-time", 'task 8, column time: "tbd"'),
        ("missing-time", "task 8, column time: the time is missing"),
        ("header-only", "no tasks"),
    ],
)
def test_the_bad_samples(name, words):
    assert words in problems_of(read_file(SHARED / "inputs" / "bad" / f"{name}.csv"))[0]
